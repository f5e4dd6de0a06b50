import { LRUCache } from 'lru-cache';
import { expiringAfter } from '../lib/expiry.js';
import { Refusal } from '../lib/refusal.js';
import type { Session } from '../store/db/session.js';
import { findRateLimit, type Project } from '../store/projects/projects.js';

/** How long another server may go on with a limit that has changed. */
const TRUSTED_FOR_MS = 1000;
const MINUTE_MS = 60_000;
/** The longest that one large batch shuts a project. The rest of its debt is forgiven. */
const LONGEST_DEBT_MINUTES = 5;

export interface RateLimit {
  /** 0 is no limit. */
  errorsPerMinute: number;
  burst: number;
}

export interface RateDefaults {
  errorsPerMinute?: number;
  errorBurst?: number;
}

/** What a project has used of its burst. It drains at the project's rate. */
interface Bucket {
  used: number;
  at: number;
}

/** Each server keeps its own buckets: sharing them would cost a write for every refusal. */
export class RateLimiter {
  readonly #defaults: RateDefaults;
  readonly #limits: LRUCache<number, RateLimit>;
  readonly #buckets = new Map<number, Bucket>();

  constructor(session: Session, defaults: RateDefaults) {
    this.#defaults = defaults;
    this.#limits = new LRUCache({
      max: 10_000,
      ...expiringAfter(TRUSTED_FOR_MS),
      ignoreFetchAbort: true,
      fetchMethod: async (id) => {
        const own = await findRateLimit(session, id);
        return own && this.limitOf(own);
      },
    });
  }

  limitOf(project: Pick<Project, 'errorsPerMinute' | 'errorBurst'>): RateLimit {
    const { errorsPerMinute, errorBurst } =
      project.errorsPerMinute === null ? this.#defaults : project;
    return { errorsPerMinute: errorsPerMinute ?? 0, burst: errorBurst ?? errorsPerMinute ?? 0 };
  }

  /** Takes all the errors or refuses them all. */
  async admit(projectId: number, count: number): Promise<void> {
    const limit = this.#limits.get(projectId) ?? (await this.#limits.fetch(projectId));
    if (!limit?.errorsPerMinute) return;
    const { errorsPerMinute, burst } = limit;
    const now = performance.now();
    const used = this.#usedAt(now, projectId, limit);
    // A batch larger than the burst would never fit. It passes when nothing is used, and is paid off after.
    const excess = used + Math.min(count, burst) - burst;
    if (excess > 0) {
      throw new Refusal('RATE_LIMITED', `The project takes ${errorsPerMinute} errors a minute.`, {
        limit: 'errorsPerMinute',
        maximum: errorsPerMinute,
        retryAfterSeconds: Math.ceil((excess * 60) / errorsPerMinute),
      });
    }
    this.#buckets.set(projectId, { used: used + count, at: now });
  }

  /** Whether it would refuse even one error, as far as it knows without a query. */
  isSpent(projectId: number): boolean {
    const limit = this.#buckets.has(projectId) ? this.#limits.get(projectId) : undefined;
    if (!limit?.errorsPerMinute) return false;
    return this.#usedAt(performance.now(), projectId, limit) + 1 > limit.burst;
  }

  /** When it will take an error again, if it would refuse one now. */
  spentUntil(project: Pick<Project, 'id' | 'errorsPerMinute' | 'errorBurst'>): Date | undefined {
    const limit = this.limitOf(project);
    if (!limit.errorsPerMinute) return undefined;
    const excess = this.#usedAt(performance.now(), project.id, limit) + 1 - limit.burst;
    if (excess <= 0) return undefined;
    return new Date(Date.now() + (excess * MINUTE_MS) / limit.errorsPerMinute);
  }

  /** Makes a new limit take effect on this server at once, with its whole burst. */
  forget(projectId: number): void {
    this.#limits.delete(projectId);
    this.#buckets.delete(projectId);
  }

  #usedAt(now: number, projectId: number, { errorsPerMinute, burst }: RateLimit): number {
    const { used, at } = this.#buckets.get(projectId) ?? { used: 0, at: now };
    const most = burst - 1 + LONGEST_DEBT_MINUTES * errorsPerMinute;
    return Math.max(0, Math.min(used, most) - ((now - at) * errorsPerMinute) / MINUTE_MS);
  }
}
