import { LRUCache } from 'lru-cache';
import {
  CHUNK_BYTES,
  readArtifact,
  type StoredFile,
} from '../../store/artifacts/artifact-content.js';
import type { Session } from '../../store/db/session.js';

/** Stored files, read as one from any place. */
export class JoinedFile {
  readonly size: number;
  readonly #session: Session;
  readonly #parts: StoredFile[];
  /** An archive is read a few bytes at a time, and the store gives a mebibyte. */
  readonly #recent = new LRUCache<string, Buffer>({ max: 4 });

  constructor(session: Session, parts: StoredFile[]) {
    this.#session = session;
    this.#parts = parts;
    this.size = parts.reduce((sum, { size }) => sum + size, 0);
  }

  async *read(start = 0, end = this.size): AsyncGenerator<Buffer> {
    let partStart = 0;
    for (const part of this.#parts) {
      const last = Math.min(end - partStart, part.size);
      for (let at = Math.max(start - partStart, 0); at < last;) {
        const pieceStart = at - (at % CHUNK_BYTES);
        const piece = await this.#pieceAt(part, pieceStart);
        yield piece.subarray(at - pieceStart, last - pieceStart);
        at = pieceStart + CHUNK_BYTES;
      }
      partStart += part.size;
    }
  }

  async #pieceAt(part: StoredFile, start: number): Promise<Buffer> {
    const name = `${part.id} ${start}`;
    const piece =
      this.#recent.get(name) ??
      ((await readArtifact(this.#session, part, start).next()).value as Buffer);
    this.#recent.set(name, piece);
    return piece;
  }
}
