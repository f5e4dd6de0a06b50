import type { IncomingMessage } from 'node:http';
import { textIn } from '../../ingest/protocols/loose.js';
import { EnvelopeStream } from '../../ingest/protocols/sentry/envelope-stream.js';
import { isReadItem } from '../../ingest/protocols/sentry/envelope.js';
import { LIMITS } from '../../lib/limits.js';
import { Refusal } from '../../lib/refusal.js';
import { tooLarge } from './decompress.js';
import type { DumpReceiver } from './dump-receiver.js';
import { readOrStream } from './read-body.js';
import { asRequest } from './request.js';
import type { SdkGate } from './sdk-gate.js';

const MINIDUMP = 'event.minidump';
const MINIDUMP_MARK = Buffer.from(MINIDUMP);
const LINE_FEED = Buffer.from('\n');

/** An envelope from its first byte: all of it, or its header with the `rest` still to be read. */
export interface OpenEnvelope {
  bytes: Buffer;
  rest?: EnvelopeStream;
}

/** Nearly all envelopes are small, and are read whole. One with attachments may be of any size. */
export async function openEnvelope(request: IncomingMessage, gate: SdkGate): Promise<OpenEnvelope> {
  const { maxBodyBytes, maxDumpBytes } = gate;
  const maxStreamed = Math.max(LIMITS.envelopeBytes, maxBodyBytes + maxDumpBytes);
  const body = await readOrStream(request, maxBodyBytes, maxStreamed);
  if (Buffer.isBuffer(body) && !body.includes(MINIDUMP_MARK)) return { bytes: body };
  const rest = new EnvelopeStream(Buffer.isBuffer(body) ? [body] : body);
  try {
    return { bytes: await rest.nextLine(), rest };
  } catch (error) {
    await rest.close();
    throw error;
  }
}

/**
 * Gives an envelope of only the items that Sheaf reads, and hands a minidump to `dumps`. What goes wrong
 * after an event is given as `problem`, since it must not cost that event.
 */
export async function siftEnvelope(
  request: IncomingMessage,
  { bytes: header, rest }: Required<OpenEnvelope>,
  dumps: DumpReceiver,
  maxBytes: number,
): Promise<{ bytes: Buffer; problem?: Refusal }> {
  let kept = [header];
  let size = 0;
  let hasEvent = false;
  let problem: Refusal | undefined;

  async function hold(payload: AsyncIterable<Buffer>): Promise<Buffer[]> {
    const pieces: Buffer[] = [];
    for await (const piece of payload) {
      const refusal =
        (size += piece.length) > maxBytes
          ? tooLarge(maxBytes)
          : asRequest(request).hold(piece.length);
      if (refusal) throw refusal;
      // A slice would keep all that arrived with it.
      pieces.push(Buffer.from(piece));
    }
    return pieces;
  }

  try {
    for await (const { line, header: item, payload } of rest.items()) {
      if (isReadItem(item.type)) {
        if ((size += line.length) > maxBytes) throw tooLarge(maxBytes);
        kept = kept.concat(LINE_FEED, line, LINE_FEED, await hold(payload));
        hasEvent ||= item.type === 'event';
      } else if (item.attachment_type === MINIDUMP && !dumps.hasDump && !problem) {
        problem = await dumps.take(textIn(item.filename) ?? 'minidump.dmp', payload).then(
          () => undefined,
          (error: unknown) => {
            if (error instanceof Refusal) return error;
            throw error;
          },
        );
      }
    }
  } catch (error) {
    const isOfBody =
      error instanceof Refusal && ['LIMIT_EXCEEDED', 'BAD_INPUT'].includes(error.code);
    if (!isOfBody || !(hasEvent || dumps.hasDump)) throw error;
    problem ??= error;
  }
  return { bytes: Buffer.concat(kept), problem };
}
