import { saysNothing } from '../../engine/event/clean-error.js';
import type { ErrorInput } from '../../engine/event/error-input.js';
import { translateBacktrace } from './backtrace/translate.js';
import { translateFaro } from './faro/translate.js';
import { parseObject } from './loose.js';
import { decodeRequest } from './otlp/protobuf.js';
import { translateOtlp } from './otlp/translate.js';
import { errorsInEnvelope, errorsInEvent } from './sentry/errors.js';

/** The body of an SDK's request, not yet parsed. It is plain data, so that a thread can be given it. */
export type Payload =
  | { format: 'sentry-envelope' | 'otlp-protobuf-logs' | 'otlp-protobuf-traces'; bytes: Buffer }
  | { format: 'sentry-event' | 'otlp-json'; text: string }
  | { format: 'faro'; text: string; idempotencyKey: string | undefined }
  | { format: 'backtrace'; text: string; breadcrumbs: string | undefined };

/** What an answer tells the sender. */
export interface Receipt {
  /** The sender's id of the first error. */
  firstId: string | null | undefined;
  /** How many errors were left out, because they say nothing. */
  unreadable: number;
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

export function readPayload(payload: Payload): { receipt: Receipt; inputs: ErrorInput[] } {
  const all = translate(payload);
  const inputs = all.filter((input) => !saysNothing(input));
  return { receipt: { firstId: all[0]?.id, unreadable: all.length - inputs.length }, inputs };
}

function translate(payload: Payload): ErrorInput[] {
  switch (payload.format) {
    case 'sentry-envelope':
      return errorsInEnvelope(payload.bytes);
    case 'sentry-event':
      return errorsInEvent(payload.text);
    case 'otlp-protobuf-logs':
      return translateOtlp(decodeRequest(payload.bytes, 'logs'));
    case 'otlp-protobuf-traces':
      return translateOtlp(decodeRequest(payload.bytes, 'traces'));
    case 'otlp-json':
      return translateOtlp(parseObject(payload.text, 'The body'));
    case 'faro':
      return translateFaro(parseObject(payload.text, 'The body'), payload.idempotencyKey);
    case 'backtrace':
      return [translateBacktrace(parseObject(payload.text, 'The report'), payload.breadcrumbs)];
  }
}
