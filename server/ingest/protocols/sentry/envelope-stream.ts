import { enforceLimit, LIMITS, limitExceeded } from '../../../lib/limits.js';
import { parseItem, type Fields } from '../loose.js';

const LINE_FEED = 0x0a;
const EMPTY: Buffer = Buffer.alloc(0);

export interface StreamedItem {
  /** Its header, as it was sent and as it reads. */
  line: Buffer;
  header: Fields;
  /** What the taker leaves unread is skipped. */
  payload: AsyncIterable<Buffer>;
}

/** Reads an envelope as it arrives, and holds no more of it than one piece. */
export class EnvelopeStream {
  readonly #pieces: AsyncIterator<Buffer> | Iterator<Buffer>;
  #unread = EMPTY;
  /** Of the payload or the line under way: its bytes still to come, or that it runs to a line feed. */
  #left: number | 'line' = 0;

  constructor(body: AsyncIterable<Buffer> | Iterable<Buffer>) {
    this.#pieces =
      Symbol.asyncIterator in body ? body[Symbol.asyncIterator]() : body[Symbol.iterator]();
  }

  /** Call this first, for the envelope's own header. */
  async nextLine(): Promise<Buffer> {
    const pieces: Buffer[] = [];
    let size = 0;
    this.#left = 'line';
    for await (const piece of this.#rest()) {
      if ((size += piece.length) > LIMITS.anonymousBytes)
        throw limitExceeded(
          'anonymousBytes',
          LIMITS.anonymousBytes,
          "The envelope's header is too long",
        );
      pieces.push(piece);
    }
    return Buffer.concat(pieces);
  }

  async *items(): AsyncGenerator<StreamedItem> {
    // The line feed after a payload of stated length reads as an empty line.
    for (let lines = 1; await this.#hasMore(); lines += 1) {
      enforceLimit('envelopeItems', Math.floor(lines / 2), 'The envelope has too many items');
      const line = await this.nextLine();
      const text = line.toString().trim();
      if (text === '') continue;
      const header = parseItem(text);
      const { length } = header;
      this.#left = typeof length === 'number' ? Math.max(Math.floor(length), 0) : 'line';
      yield { line, header, payload: this.#rest() };
      for await (const _ of this.#rest());
    }
  }

  /** Lets go of the body, wherever it has got to. */
  async close(): Promise<void> {
    await this.#pieces.return?.();
  }

  async *#rest(): AsyncGenerator<Buffer> {
    while (this.#left !== 0 && (await this.#hasMore())) {
      const [unread, left] = [this.#unread, this.#left];
      const lineEnd = left === 'line' ? unread.indexOf(LINE_FEED) : -1;
      const end =
        left === 'line' ? (lineEnd < 0 ? unread.length : lineEnd) : Math.min(left, unread.length);
      this.#unread = unread.subarray(lineEnd < 0 ? end : end + 1);
      this.#left = left === 'line' ? (lineEnd < 0 ? 'line' : 0) : left - end;
      yield unread.subarray(0, end);
    }
  }

  async #hasMore(): Promise<boolean> {
    while (this.#unread.length === 0) {
      const next = await this.#pieces.next();
      if (next.done) return false;
      this.#unread = next.value;
    }
    return true;
  }
}
