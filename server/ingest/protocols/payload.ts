import { saysNothing } from '../../engine/event/clean-error.js';
import type { ErrorInput } from '../../engine/event/error-input.js';
import { translateBacktrace } from './backtrace/translate.js';
import { translateFaro } from './faro/translate.js';
import { parseObject } from './loose.js';
import type { Passage } from './otlp/passages.js';
import { decodeRequest } from './otlp/protobuf.js';
import { translateOtlp } from './otlp/translate.js';
import type { ClientDrops } from './sentry/client-report.js';
import { errorsInEnvelope, errorsInEvent } from './sentry/errors.js';
import { errorsInReports, type Reporter } from './sentry/security-reports.js';

/** The body of an SDK's request, not yet parsed. It is plain data, so that a thread can be given it. */
export type Payload =
  | { format: 'sentry-envelope' | 'otlp-protobuf-logs' | 'otlp-protobuf-traces'; bytes: Buffer }
  | { format: 'sentry-event' | 'otlp-json'; text: string }
  | { format: 'security-reports'; text: string; reporter: Reporter }
  | { format: 'faro'; text: string; idempotencyKey: string | undefined }
  | { format: 'backtrace'; text: string; breadcrumbs: string | undefined };

/** What a body says beside its errors. */
export interface Receipt {
  /** The sender's id of the first error. */
  firstId: string | null | undefined;
  /** How many errors were left out, because they say nothing. */
  unreadable: number;
  /** How many were past the most that one request may have. */
  leftOut?: number;
  clientDrops?: ClientDrops;
  /** One for each error that was read. */
  passages?: (Passage | undefined)[];
}

export function sizeOf(payload: Payload): number {
  if ('bytes' in payload) return payload.bytes.length;
  return (
    payload.text.length + (payload.format === 'backtrace' ? (payload.breadcrumbs?.length ?? 0) : 0)
  );
}

/** A buffer reaches a thread as a plain array of bytes. */
export function revived(payload: Payload): Payload {
  if (!('bytes' in payload)) return payload;
  const { buffer, byteOffset, byteLength } = payload.bytes;
  return { format: payload.format, bytes: Buffer.from(buffer, byteOffset, byteLength) };
}

/** Of an OTLP batch, it takes the first `most` errors. Other senders' batches are small. */
export function readPayload(
  payload: Payload,
  most?: number,
): { receipt: Receipt; inputs: ErrorInput[] } {
  const { errors, passages, leftOut, clientDrops } = translate(payload, most);
  const isReadable = errors.map((input) => !saysNothing(input));
  const inputs = errors.filter((_, at) => isReadable[at]);
  const receipt = {
    firstId: errors[0]?.id,
    unreadable: errors.length - inputs.length,
    leftOut,
    clientDrops,
    passages: passages?.filter((_, at) => isReadable[at]),
  };
  return { receipt, inputs };
}

type Translated = { errors: ErrorInput[] } & Pick<Receipt, 'leftOut' | 'clientDrops' | 'passages'>;

function translate(payload: Payload, most: number | undefined): Translated {
  switch (payload.format) {
    case 'sentry-envelope':
      return errorsInEnvelope(payload.bytes);
    case 'sentry-event':
      return { errors: errorsInEvent(payload.text) };
    case 'security-reports':
      return { errors: errorsInReports(payload.text, payload.reporter) };
    case 'otlp-protobuf-logs':
      return translateOtlp(decodeRequest(payload.bytes, 'logs'), most);
    case 'otlp-protobuf-traces':
      return translateOtlp(decodeRequest(payload.bytes, 'traces'), most);
    case 'otlp-json':
      return translateOtlp(parseObject(payload.text, 'The body'), most);
    case 'faro':
      return {
        errors: translateFaro(parseObject(payload.text, 'The body'), payload.idempotencyKey),
      };
    case 'backtrace':
      return {
        errors: [translateBacktrace(parseObject(payload.text, 'The report'), payload.breadcrumbs)],
      };
  }
}
