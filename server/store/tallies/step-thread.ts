import { TaskThread } from '../../lib/task-thread.js';
import type { ReaderAddress } from '../db/dialect.js';
import type { Piece } from '../db/piece.js';
import type { Backlog } from './untallied.js';
import type { Question } from './worker.js';

const WORKER = new URL('./worker.js', import.meta.url);

/** Reads the aggregator's steps off the main thread. It is only a speed-up. */
export class StepThread {
  readonly #address: ReaderAddress;
  readonly #thread = new TaskThread<Question, Piece | undefined>(WORKER, {
    heapMb: 512,
    idleMs: 60_000,
  });

  constructor(address: ReaderAddress) {
    this.#address = address;
  }

  get isRunning(): boolean {
    return this.#thread.isRunning;
  }

  /** As `readStep`, one piece ahead of its caller. It ends early if the thread fails or is closed. */
  async *read(backlog: Backlog): AsyncGenerator<Piece, void> {
    const projectId = backlog.id;
    let piece = await this.#ask({ kind: 'first', address: this.#address, backlog });
    try {
      while (piece) {
        const next = this.#ask({ kind: 'next', projectId });
        yield piece;
        piece = await next;
      }
    } finally {
      if (piece) await this.#ask({ kind: 'drop', projectId });
    }
  }

  close(): Promise<void> {
    return this.#thread.close();
  }

  async #ask(question: Question): Promise<Piece | undefined> {
    const asking = this.#thread.inTurn(() => this.#thread.exchange(question));
    const outcome = await asking.catch(() => undefined);
    return outcome && 'answer' in outcome ? outcome.answer : undefined;
  }
}
