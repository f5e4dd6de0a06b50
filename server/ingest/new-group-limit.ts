import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Key } from '../engine/grouping/key.js';
import type { Budgets } from '../projects/budgets.js';
import type { Session } from '../store/db/session.js';
import { readProject } from '../store/projects/projects.js';
import type { KeyedError } from './keyed-error.js';
import { withUnknownKeys } from './place-errors.js';

const DAY_MS = 86_400_000;
const MAKER = { plugin: 'new-group-limit', version: 1 };
const TITLE = 'Errors past the limit on new groups';
const REASON =
  'The project had too many new groups, or no room for more. A regrouping sorts these errors.';

/** The key of all errors that would have got new ones. */
export const OVERFLOW_KEY: Key = {
  hash: hash('sha256', MAKER.plugin).slice(0, 32),
  title: TITLE,
  features: { type: '', template: '', frames: [], causes: [] },
  isMatchable: false,
  explanation: {
    ...MAKER,
    parts: [TITLE],
    ignoredFrames: [],
    steps: [{ ...MAKER, outcome: 'keyed', reason: REASON }],
  },
};

/** What a project has used of a day's new keys. It drains evenly. */
interface Bucket {
  perDay: number;
  used: number;
  at: number;
}

/** It counts keys, as one that joins a group takes as much room. Each server counts its own. */
export class NewGroupLimit {
  readonly #session: Session;
  readonly #budgets: Budgets;
  readonly #paid = new LRUCache<string, true>({ max: 10_000 });
  readonly #buckets = new Map<number, Bucket>();

  constructor(session: Session, budgets: Budgets) {
    this.#session = session;
    this.#budgets = budgets;
  }

  /** Gives the same list, unless some of the errors must have the overflow's key. */
  async admit(projectId: number, errors: KeyedError[]): Promise<KeyedError[]> {
    const bucket = await this.#bucketOf(projectId);
    const isFull = this.#budgets.full.has(projectId);
    if (bucket.perDay === 0 && !isFull) return errors;
    const unknown = (await withUnknownKeys(this.#session, projectId, errors)).map(
      ({ keyHash }) => keyHash,
    );

    // Requests that bring the same new bug at once pay for it once.
    const unpaid = unknown.filter((one) => !this.#paid.has(`${projectId} ${one}`));
    const now = performance.now();
    bucket.used = Math.max(0, bucket.used - ((now - bucket.at) * bucket.perDay) / DAY_MS);
    bucket.at = now;
    const refused = new Set(unpaid.splice(isFull ? 0 : Math.floor(bucket.perDay - bucket.used)));
    bucket.used += unpaid.length;
    for (const one of unpaid) this.#paid.set(`${projectId} ${one}`, true);
    if (refused.size === 0) return errors;
    return errors.map((error) =>
      refused.has(error.keyHash)
        ? {
            ...error,
            keyHash: OVERFLOW_KEY.hash,
            whole: () => ({ ...error.whole(), key: OVERFLOW_KEY }),
          }
        : error,
    );
  }

  async #bucketOf(projectId: number): Promise<Bucket> {
    const known = this.#buckets.get(projectId);
    if (known) return known;
    const perDay = this.#budgets.of(await readProject(this.#session, projectId)).newGroupsPerDay;
    const bucket = this.#buckets.get(projectId) ?? { perDay, used: 0, at: performance.now() };
    this.#buckets.set(projectId, bucket);
    return bucket;
  }
}
