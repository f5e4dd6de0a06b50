import { setImmediate as nextTurn, setTimeout } from 'node:timers/promises';
import { Refusal } from '../lib/refusal.js';
import { isOutage } from '../store/db/outage.js';

/** More would hold the lock, and the event loop, for too long. */
const ERRORS_PER_BATCH = 1000;
/** So many are worth a commit at once. */
const ENOUGH_REQUESTS = 16;
const LONGEST_GATHERING_MS = 20;
/** A failed batch may cost its project's match indexes, so a full disk is not tried in a tight loop. */
const REST_AFTER_OUTAGE_MS = 500;

interface Sized {
  projectId: number;
  errors: readonly unknown[];
}

interface Waiting<Request, Result> {
  request: Request;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** Gives a result for each request. Where it turns a fault into a refusal, the fault is the `cause`. */
type Write<Request, Result> = (requests: Request[]) => Promise<Result[]>;

/**
 * Lets concurrent requests share a commit. A queue has one batch under way; whatever arrives
 * meanwhile forms the next. A request is never divided between batches.
 */
export class BatchWriter<Request extends Sized, Result> {
  readonly #scope: 'all projects' | 'one project';
  readonly #write: Write<Request, Result>;
  readonly #queues = new Map<number, Waiting<Request, Result>[]>();

  /** `scope` says whose requests may be in one batch. */
  constructor(scope: 'all projects' | 'one project', write: Write<Request, Result>) {
    this.#scope = scope;
    this.#write = write;
  }

  submit(request: Request): Promise<Result> {
    const queueId = this.#scope === 'one project' ? request.projectId : 0;
    const queue = this.#queues.get(queueId) ?? this.#startQueue(queueId);
    return new Promise((resolve, reject) => queue.push({ request, resolve, reject }));
  }

  #startQueue(queueId: number): Waiting<Request, Result>[] {
    const queue: Waiting<Request, Result>[] = [];
    this.#queues.set(queueId, queue);
    void this.#run(queueId, queue);
    return queue;
  }

  async #run(queueId: number, queue: Waiting<Request, Result>[]): Promise<void> {
    do {
      // By then, requests that are worked on together have all got here.
      await new Promise((resolve) => process.nextTick(resolve));
      if (queue.length < ENOUGH_REQUESTS) await gather(queue);
      const batch = takeBatch(queue);
      try {
        await this.#commit(batch, queue);
      } catch (outage) {
        // Those behind it would only wait their turn to fail in the same way.
        for (const waiting of [...batch, ...queue.splice(0)]) waiting.reject(outage);
        await setTimeout(REST_AFTER_OUTAGE_MS);
      }
    } while (queue.length > 0);
    this.#queues.delete(queueId);
  }

  /** Throws only for an outage. Nothing is tried again then, as the commit may have gone through. */
  async #commit(batch: Waiting<Request, Result>[], queue: readonly unknown[]): Promise<void> {
    try {
      const results = await this.#write(batch.map(({ request }) => request));
      const answer = () => results.forEach((result, at) => batch[at]?.resolve(result));
      // Answering takes a while, so the database is first given the next batch to work on.
      if (queue.length >= ENOUGH_REQUESTS) setImmediate(answer);
      else answer();
    } catch (error) {
      if (isOutage(error)) throw error;
      if (batch.length === 1 || (error instanceof Refusal && !error.cause)) {
        for (const waiting of batch) waiting.reject(error);
        return;
      }
      // One request may be at fault. Halving finds it, and the others are stored.
      await this.#commit(batch.slice(0, batch.length >> 1), queue);
      await this.#commit(batch.slice(batch.length >> 1), queue);
    }
  }
}

/** Node accepts one connection in each turn of its loop, so requests are let in while more keep coming. */
async function gather(requests: unknown[]): Promise<void> {
  const deadline = performance.now() + LONGEST_GATHERING_MS;
  let idleTurns = 0;
  while (idleTurns < 2 && requests.length < ENOUGH_REQUESTS && performance.now() < deadline) {
    const before = requests.length;
    await nextTurn();
    idleTurns = requests.length > before ? 0 : idleTurns + 1;
  }
}

/** Where not all fit, projects take turns, so that a flood in one does not keep the others waiting. */
function takeBatch<Item extends { request: Sized }>(queue: Item[]): Item[] {
  const endOfBatch = () => {
    let size = 0;
    return queue.findIndex(({ request }) => (size += request.errors.length) > ERRORS_PER_BATCH);
  };
  if (endOfBatch() < 0) return queue.splice(0);
  const ahead = new Map<number, number>();
  const ranked = queue.map((item) => {
    const { projectId, errors } = item.request;
    const rank = ahead.get(projectId) ?? 0;
    ahead.set(projectId, rank + errors.length);
    return { item, rank };
  });
  for (const [at, { item }] of ranked.toSorted((a, b) => a.rank - b.rank).entries())
    queue[at] = item;
  return queue.splice(0, Math.max(endOfBatch(), 1));
}
