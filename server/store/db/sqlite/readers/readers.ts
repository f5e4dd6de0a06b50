import { Thread } from '../../../../lib/thread.js';
import type { PreparedStatements } from '../prepared-statements.js';
import { resultOf, unopened, type Reply, type Setup } from '../protocol.js';
import type { Query } from './worker.js';

const WORKER = new URL('./worker.js', import.meta.url);
const MOST_THREADS = 4;
const IDLE_MS = 60_000;
/** Another thread takes about this long to start, and most statements end far sooner. */
const PATIENCE_MS = 30;
/** About 4 MB. Reading all of that takes less time than starting a thread. */
export const FEW_PAGES = 1000;

interface Reader {
  thread: Thread<Query, Reply>;
  idleTimer?: NodeJS.Timeout;
}

interface Waiting {
  query: Query;
  answer: (reply: Reply) => void;
}

/** Runs queries on threads, since SQLite holds the event loop for as long as it reads. */
export class SqliteReaders {
  readonly #file: string;
  readonly #local: PreparedStatements;
  readonly #all = new Set<Reader>();
  readonly #free: Reader[] = [];
  readonly #waiting: Waiting[] = [];
  #growthTimer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(file: string, local: PreparedStatements) {
    this.#file = file;
    this.#local = local;
  }

  async all(...query: Query): Promise<unknown[]> {
    if (this.#isClosed) throw new Error('The database is closed.');
    const pages = this.#local.first<{ page_count: number }>('PRAGMA page_count')?.page_count ?? 0;
    if (pages <= FEW_PAGES) return this.#local.all(...query);
    const reply = await new Promise<Reply>((answer) => {
      this.#waiting.push({ query, answer });
      this.#dispatch();
    });
    return resultOf(reply) as unknown[];
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#growthTimer);
    const closed = unopened(new Error('The database is closed.'));
    for (const { answer } of this.#waiting.splice(0)) answer(closed);
    await Promise.all([...this.#all].map((reader) => this.#retire(reader)));
  }

  #dispatch(mayGrow = this.#all.size === 0): void {
    if (this.#waiting.length === 0) return;
    const reader = this.#free.pop() ?? (mayGrow ? this.#start() : undefined);
    if (reader) void this.#serve(reader);
    if (this.#waiting.length === 0 || this.#all.size >= MOST_THREADS || this.#growthTimer) return;
    const [first] = this.#waiting;
    this.#growthTimer = setTimeout(() => {
      this.#growthTimer = undefined;
      this.#dispatch(this.#waiting[0] === first && this.#all.size < MOST_THREADS);
    }, PATIENCE_MS);
  }

  #start(): Reader {
    const setup: Setup = { file: this.#file };
    const resourceLimits = { maxYoungGenerationSizeMb: 4 };
    const reader = { thread: new Thread<Query, Reply>(WORKER, { setup, resourceLimits }) };
    this.#all.add(reader);
    return reader;
  }

  async #serve(reader: Reader): Promise<void> {
    clearTimeout(reader.idleTimer);
    for (let next; !reader.thread.hasEnded && (next = this.#waiting.shift());)
      next.answer(await reader.thread.ask(next.query).catch(unopened));
    if (reader.thread.hasEnded) {
      await this.#retire(reader);
      return this.#dispatch();
    }
    this.#free.push(reader);
    reader.idleTimer = setTimeout(() => void this.#retire(reader), IDLE_MS).unref();
  }

  #retire(reader: Reader): Promise<void> {
    clearTimeout(reader.idleTimer);
    this.#all.delete(reader);
    if (this.#free.includes(reader)) this.#free.splice(this.#free.indexOf(reader), 1);
    return reader.thread.stop();
  }
}
