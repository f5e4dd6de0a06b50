import { EventEmitter } from 'node:events';
import type { Logger } from 'pino';
import { Refusal, type RefusalCode } from '../lib/refusal.js';
import type { Database } from '../store/db/database.js';
import {
  countDrops,
  DROP_REASONS,
  sumDrops,
  type DropReason,
  type Drops,
} from '../store/projects/drops.js';

const FLUSH_MS = 1000;

const REASONS: Partial<Record<RefusalCode, DropReason>> = {
  BAD_INPUT: 'REFUSED',
  UNSUPPORTED_ENCODING: 'REFUSED',
  LIMIT_EXCEEDED: 'TOO_LARGE',
  RATE_LIMITED: 'RATE_LIMITED',
};

/**
 * Counts errors that never reach a transaction. A flood of them costs one write a second for each
 * project; the price is that a crash loses the last second's counts.
 */
export class DropCounter {
  readonly events = new EventEmitter<{
    counted: [projectId: number, reason: DropReason, count: number];
  }>();
  readonly #database: Database;
  readonly #log: Logger;
  #pending = new Map<number, Map<string, Drops>>();
  #timer: NodeJS.Timeout | undefined;
  #writing = Promise.resolve();

  constructor(database: Database, log: Logger) {
    this.#database = database;
    this.#log = log;
  }

  count(projectId: number, reason: DropReason, count = 1): void {
    if (count === 0) return;
    this.#hold(projectId, { reason, count, at: new Date() });
    this.events.emit('counted', projectId, reason, count);
  }

  countAll(projectId: number, counts: Partial<Record<DropReason, number>>): void {
    for (const reason of DROP_REASONS) this.count(projectId, reason, counts[reason] ?? 0);
  }

  /** Counts errors by what was thrown at them. Where their number is unknown, they count as one. */
  countRefusal(projectId: number, thrown: unknown, count = 1): void {
    const reason = thrown instanceof Refusal ? REASONS[thrown.code] : undefined;
    this.count(projectId, reason ?? 'UNAVAILABLE', count);
  }

  /** Writes what is held. What cannot be written is held for the next time. */
  flush(): Promise<void> {
    return (this.#writing = this.#writing.then(() => this.#write()));
  }

  #hold(projectId: number, drops: Drops): void {
    const sums = this.#pending.get(projectId) ?? new Map<string, Drops>();
    this.#pending.set(projectId, sums);
    sumDrops(sums, drops);
    this.#timer ??= setTimeout(() => void this.flush(), FLUSH_MS).unref();
  }

  async #write(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const pending = this.#pending;
    this.#pending = new Map();
    for (const [projectId, sums] of pending) {
      try {
        await this.#database.addToProject(projectId, (transaction) =>
          countDrops(transaction, sums.values()),
        );
      } catch (err) {
        if (err instanceof Refusal && err.code === 'NOT_FOUND') continue;
        this.#log.warn({ err, projectId }, 'Counts of dropped errors could not be stored yet');
        for (const drops of sums.values()) this.#hold(projectId, drops);
      }
    }
  }
}
