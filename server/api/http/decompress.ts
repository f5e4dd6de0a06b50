import type { IncomingMessage } from 'node:http';
import type { Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { zstdDecompress } from '../../engine/files/zstd.js';
import { limitExceeded } from '../../lib/limits.js';
import { messageOf, Refusal } from '../../lib/refusal.js';
import { asRequest } from './request.js';

/** `onOutput` hears of each piece as it is made, and throws to stop the work. */
type Decompress = (
  body: Buffer,
  options: { maxOutputLength: number; onOutput: (bytes: number) => void },
) => Promise<Buffer>;

export const STREAMS = new Map<string, () => Transform>([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);
const DECOMPRESSORS = new Map<string, Decompress>([
  ...[...STREAMS].map(([encoding, create]) => [encoding, through(create)] as const),
  ['zstd', zstdDecompress],
]);
export const ENCODINGS = [...DECOMPRESSORS.keys()];

/** The output counts as the request's while it grows, so many small bodies cannot fill the memory. */
export async function decompress(
  body: Buffer,
  encoding: string,
  maxBytes: number,
  request?: IncomingMessage,
): Promise<Buffer> {
  let size = 0;
  function onOutput(bytes: number): void {
    if ((size += bytes) > maxBytes) throw new RangeError('The output is too large.');
    const refusal = request && asRequest(request).hold(bytes);
    if (refusal) throw refusal;
  }

  try {
    const options = { maxOutputLength: maxBytes, onOutput };
    return (await DECOMPRESSORS.get(encoding)?.(body, options)) ?? body;
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(maxBytes, ' once decompressed');
    throw error instanceof Refusal ? error : notValid(encoding, error);
  }
}

function through(create: () => Transform): Decompress {
  return (body, { onOutput }) =>
    new Promise((resolve, reject) => {
      const pieces: Buffer[] = [];
      const stream = create().on('error', reject);
      stream.on('data', (piece: Buffer) => {
        try {
          onOutput(piece.length);
          pieces.push(piece);
        } catch (error) {
          stream.destroy();
          reject(error);
        }
      });
      stream.on('end', () => resolve(joined(pieces))).end(body);
    });
}

/** Empties the list, which a listener may keep alive for as long as the request. */
export function joined(pieces: Buffer[]): Buffer {
  return (pieces.length === 1 && pieces.pop()) || Buffer.concat(pieces.splice(0));
}

export function tooLarge(maxBytes: number, when = ''): Refusal {
  return limitExceeded('maxBodyBytes', maxBytes, `The body is too large${when}`);
}

export function notValid(encoding: string, error: unknown): Refusal {
  return new Refusal('BAD_INPUT', `The body is not valid ${encoding}: ${messageOf(error)}.`);
}
