import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import { PassThrough } from 'node:stream';
import { decodeText } from '../../engine/files/decode.js';
import { Refusal } from '../../lib/refusal.js';
import { decompress, ENCODINGS, joined, notValid, STREAMS, tooLarge } from './decompress.js';
import { asRequest, type Request } from './request.js';

/** A file on its way to the store is in memory one chunk at a time, plain and compressed. */
const STREAMED_BYTES_HELD = 2 * 2 ** 20;
const SMALL_BODY = 2 ** 20;

/** Reads and decompresses a body. Neither form is ever held beyond `maxBytes`. */
export async function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const encoding = encodingOf(request);
  const body = await readBytes(asRequest(request), maxBytes);
  return encoding === 'identity' ? body : decompress(body, encoding, maxBytes, request);
}

/** As `readBody`, for a small body. A larger one is given in pieces, up to `maxStreamed` bytes. */
export async function readOrStream(
  message: IncomingMessage,
  maxBytes: number,
  maxStreamed: number,
): Promise<Buffer | AsyncIterable<Buffer>> {
  const [request, encoding] = [asRequest(message), encodingOf(message)];
  if (encoding !== 'identity' && !STREAMS.has(encoding)) return readBody(request, maxBytes);
  const small = Math.min(maxBytes, SMALL_BODY);
  const start = await readBytes(request, Infinity, small);
  const stream = () => streamBody(request, maxStreamed, { start });
  if (start.length > small) return stream();
  if (encoding === 'identity') return start;
  return decompress(start, encoding, small, request).catch((error: unknown) => {
    if (error instanceof Refusal && error.code === 'LIMIT_EXCEEDED') return stream();
    throw error;
  });
}

interface Streaming {
  knownEncoding?: 'gzip';
  /** Whether the reader keeps the pieces in memory. */
  isKept?: boolean;
  /** What has been read of it already. */
  start?: Buffer;
}

/** As `readBody`, in pieces. A body in zstd is one piece, since Node 20 cannot stream that. */
export async function* streamBody(
  message: IncomingMessage,
  maxBytes: number,
  { knownEncoding, isKept = false, start }: Streaming = {},
): AsyncGenerator<Buffer> {
  const request = asRequest(message);
  const encoding = knownEncoding ?? encodingOf(request);
  const decompressor = STREAMS.get(encoding)?.();
  if (!decompressor && encoding !== 'identity') return yield await readBody(request, maxBytes);
  if (request.destroyed && !(start && request.readableEnded)) throw cutShort();
  // Not `request` itself, which would be destroyed, and its socket with it, if the reader stopped early.
  const output = decompressor ?? new PassThrough();
  if (start) output.write(start);
  let received = 0;
  let size = 0;
  const measure = (chunk: Buffer) => {
    if ((received += chunk.length) > maxBytes) output.destroy(tooLarge(maxBytes));
  };
  request
    .on('data', measure)
    .on('error', () => output.destroy(cutShort()))
    .pipe(output);
  request.stopReading = (refusal) => {
    if (!request.complete) output.destroy(refusal);
  };
  try {
    for await (const chunk of output as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > maxBytes) throw tooLarge(maxBytes, ' once decompressed');
      const refusal = (isKept || size <= STREAMED_BYTES_HELD) && request.hold(chunk.length);
      if (refusal) throw refusal;
      yield chunk;
      if (!isKept) request.noteProgress();
    }
  } catch (error) {
    throw error instanceof Refusal ? error : notValid(encoding, error);
  } finally {
    request.stopReading = undefined;
    request.off('data', measure).unpipe(output).resume();
  }
}

/** A file of any size, which its reader has to bound. So only what can be streamed is taken. */
export async function* streamFile(
  request: IncomingMessage,
  isArchive = false,
): AsyncGenerator<Buffer> {
  encodingOf(request, ['gzip']);
  yield* streamBody(request, Infinity, { knownEncoding: isArchive ? 'gzip' : undefined });
}

function encodingOf({ headers }: IncomingMessage, allowed = ENCODINGS): string {
  const encoding = headers['content-encoding']?.trim().toLowerCase() || 'identity';
  if (encoding === 'identity' || allowed.includes(encoding)) return encoding;
  const known = allowed.length > 1 ? `one of ${allowed.join(', ')}` : `${allowed[0]}, or absent`;
  throw new Refusal('UNSUPPORTED_ENCODING', `Content-Encoding must be ${known}.`);
}

function cutShort(): Refusal {
  return new Refusal('BAD_INPUT', 'The body was cut short.');
}

/** A body is often a file sent as it was saved, so it may have a byte-order mark or be UTF-16. */
export function decodeBody({ headers }: IncomingMessage, body: Buffer): string {
  const encoding = /charset="?([\w-]+)/i.exec(headers['content-type'] ?? '')?.[1];
  if (!encoding && body[0] === 0x7b && body[1] !== 0 && isUtf8(body)) return body.toString();
  return decodeText(body, {
    encoding,
    onGuess() {
      throw new Refusal('BAD_INPUT', 'The body is not UTF-8. Name its charset in Content-Type.');
    },
  });
}

/** Once it has more than `enough`, it gives those and leaves the rest unread. */
function readBytes(request: Request, maxBytes: number, enough = Infinity): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;

    // The rest is read and dropped: closing now could reset the connection before the client,
    // still sending, has seen the refusal.
    function refuse(refusal: Refusal): void {
      request.off('data', collect).resume();
      request.stopReading = undefined;
      chunks.length = 0;
      reject(refusal);
    }

    function collect(chunk: Buffer): void {
      size += chunk.length;
      const refusal = size > maxBytes ? tooLarge(maxBytes) : request.hold(chunk.length);
      if (refusal) return refuse(refusal);
      chunks.push(chunk);
      if (size <= enough) return;
      request.off('data', collect).off('end', finish).pause();
      finish();
    }

    function finish(): void {
      request.stopReading = undefined;
      resolve(joined(chunks));
    }

    // It may have been cut while its key was checked, and then no event is still to come.
    if (request.destroyed) return reject(cutShort());
    request.stopReading = refuse;
    request.on('data', collect);
    request.on('end', finish);
    request.on('error', () => reject(cutShort()));
    if (Number(request.headers['content-length']) > maxBytes) refuse(tooLarge(maxBytes));
  });
}
