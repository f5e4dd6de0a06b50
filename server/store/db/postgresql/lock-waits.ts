import { setTimeout } from 'node:timers/promises';
import type { Connection } from '../dialect.js';
import { CONNECTIONS } from './pool.js';
import type { Transactions } from './transactions.js';

export const LOCK_TIMED_OUT = '55P03';

const MOST_BLOCKING = CONNECTIONS.main - 4;
const FIRST_PAUSE_MS = 10;
const LONGEST_PAUSE_MS = 500;

type Work<Result> = (connection: Connection, onLocked?: () => void) => Promise<Result>;

/**
 * Keeps projects whose locks are held elsewhere from filling the pool. Only some may wait at the
 * database. A further writer takes its lock only if that is free, and else pauses with no connection.
 */
export class LockWaits {
  readonly #transactions: Transactions;
  readonly #timeoutMs: number;
  readonly #blocking = new Set<symbol>();

  constructor(transactions: Transactions, timeoutMs: number) {
    this.#transactions = transactions;
    this.#timeoutMs = timeoutMs;
  }

  async run<Result>(projectId: number, work: Work<Result>): Promise<Result> {
    const deadline = performance.now() + this.#timeoutMs;
    for (let pauseMs = FIRST_PAUSE_MS; this.#blocking.size >= MOST_BLOCKING; pauseMs *= 2) {
      const done = await this.#transactions.run(async (connection) =>
        (await lockIfFree(connection, projectId)) ? { result: await work(connection) } : undefined,
      );
      if (done) return done.result;
      if (performance.now() > deadline)
        throw Object.assign(new Error('The project stayed locked'), { code: LOCK_TIMED_OUT });
      await setTimeout(Math.min(pauseMs, LONGEST_PAUSE_MS));
    }
    return this.#block((onLocked) =>
      this.#transactions.run((connection) => work(connection, onLocked)),
    );
  }

  /** For work that waits for a lock by itself. It is not started if too many wait already. */
  async runIfRoom<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    return this.#blocking.size < MOST_BLOCKING ? this.#block(work) : undefined;
  }

  #block<Result>(work: (onLocked: () => void) => Promise<Result>): Promise<Result> {
    const writer = Symbol();
    const stopWaiting = () => this.#blocking.delete(writer);
    this.#blocking.add(writer);
    return work(stopWaiting).finally(stopWaiting);
  }
}

/** A project that is gone counts as free, so that the work finds out. */
async function lockIfFree({ statements }: Connection, projectId: number): Promise<boolean> {
  const held = await statements.all(
    `SELECT id FROM "Project" WHERE id = $1
      AND NOT EXISTS (SELECT 1 FROM "Project" WHERE id = $1 FOR NO KEY UPDATE SKIP LOCKED)`,
    [projectId],
  );
  return held.length === 0;
}
