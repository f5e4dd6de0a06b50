import { setImmediate } from 'node:timers/promises';
import { Refusal } from '../refusal.js';

/** More would hold the lock, and the event loop, for too long. */
const ITEMS_PER_BATCH = 1000;
const MOST_WAITING_ITEMS = 20_000;
const LONGEST_GATHERING_MS = 20;

interface Waiting<Item, Result> {
  items: Item[];
  resolve(results: Result[]): void;
  reject(error: unknown): void;
}

/**
 * Lets concurrent requests share a commit. Each project has its own queue and one batch under way;
 * whatever arrives meanwhile forms the next. A request is never divided between batches.
 */
export class BatchWriter<Item, Result> {
  readonly #write: (projectId: number, items: Item[]) => Promise<Result[]>;
  readonly #queues = new Map<number, Waiting<Item, Result>[]>();
  readonly #running = new Set<Promise<void>>();

  constructor(write: (projectId: number, items: Item[]) => Promise<Result[]>) {
    this.#write = write;
  }

  /** Resolves, with a result for each item, once they are committed. */
  submit(projectId: number, items: Item[]): Promise<Result[]> {
    const queue = this.#queues.get(projectId) ?? this.#startQueue(projectId);
    if (queue.reduce((sum, waiting) => sum + waiting.items.length, 0) >= MOST_WAITING_ITEMS) {
      const message = 'Too many errors are waiting to be stored. Send these again shortly.';
      return Promise.reject(new Refusal('UNAVAILABLE', message, { retryAfterSeconds: 1 }));
    }
    return new Promise((resolve, reject) => queue.push({ items, resolve, reject }));
  }

  async drain(): Promise<void> {
    while (this.#running.size > 0) await Promise.all(this.#running);
  }

  #startQueue(projectId: number): Waiting<Item, Result>[] {
    const queue: Waiting<Item, Result>[] = [];
    this.#queues.set(projectId, queue);
    const run = this.#run(projectId, queue).finally(() => this.#running.delete(run));
    this.#running.add(run);
    return queue;
  }

  async #run(projectId: number, queue: Waiting<Item, Result>[]): Promise<void> {
    do {
      await gather(queue);
      const batch = takeBatch(queue);
      try {
        const results = await this.#write(
          projectId,
          batch.flatMap(({ items }) => items),
        );
        for (const waiting of batch) waiting.resolve(results.splice(0, waiting.items.length));
      } catch (error) {
        for (const waiting of batch) waiting.reject(error);
      }
    } while (queue.length > 0);
    this.#queues.delete(projectId);
  }
}

/**
 * SQLite commits without yielding, and Node accepts one connection in each turn of its loop. So the
 * requests that came during the last commit are let in for as long as more keep coming.
 */
async function gather(queue: unknown[]): Promise<void> {
  const deadline = performance.now() + LONGEST_GATHERING_MS;
  for (let idleTurns = 0; idleTurns < 2 && performance.now() < deadline;) {
    const before = queue.length;
    await setImmediate();
    idleTurns = queue.length > before ? 0 : idleTurns + 1;
  }
}

function takeBatch<Request extends { items: unknown[] }>(queue: Request[]): Request[] {
  let size = 0;
  const end = queue.findIndex(({ items }) => (size += items.length) > ITEMS_PER_BATCH);
  return queue.splice(0, end < 0 ? queue.length : Math.max(end, 1));
}
