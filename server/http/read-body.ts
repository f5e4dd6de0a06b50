import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate } from 'node:zlib';
import { decodeText } from '../files/decode.js';
import { limitExceeded } from '../limits.js';
import { messageOf, Refusal } from '../refusal.js';

type Decompress = (body: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>;

const DECOMPRESSORS = new Map<string, Decompress>([
  ['gzip', promisify(gunzip)],
  ['x-gzip', promisify(gunzip)],
  ['deflate', promisify(inflate)],
  ['br', promisify(brotliDecompress)],
]);

/** Reads and decompresses a body. Neither form is ever held beyond `maxBytes`. */
export async function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const encoding = request.headers['content-encoding']?.trim().toLowerCase() || 'identity';
  const decompress = DECOMPRESSORS.get(encoding);
  if (!decompress && encoding !== 'identity') {
    const known = [...DECOMPRESSORS.keys()].join(', ');
    throw new Refusal('UNSUPPORTED_ENCODING', `Content-Encoding must be one of ${known}.`);
  }
  const body = await readBytes(request, maxBytes);
  try {
    return decompress ? await decompress(body, { maxOutputLength: maxBytes }) : body;
  } catch (error) {
    if (error instanceof RangeError) {
      throw limitExceeded('maxBodyBytes', maxBytes, 'The body is too large once decompressed');
    }
    throw new Refusal('BAD_INPUT', `The body is not valid ${encoding}: ${messageOf(error)}.`);
  }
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

function readBytes(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;

    // The rest is read and dropped: closing now could reset the connection before the client,
    // still sending, has seen the refusal.
    function refuse(): void {
      request.off('data', collect).resume();
      chunks.length = 0;
      reject(limitExceeded('maxBodyBytes', maxBytes, 'The body is too large'));
    }

    function collect(chunk: Buffer): void {
      size += chunk.length;
      if (size > maxBytes) refuse();
      else chunks.push(chunk);
    }

    request.on('data', collect);
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('error', () => reject(new Refusal('BAD_INPUT', 'The body was cut short.')));
    if (Number(request.headers['content-length']) > maxBytes) refuse();
  });
}
