import { Matchers } from '../engine/grouping/matchers.js';
import type { ConfiguredPlugin } from '../engine/grouping/settings.js';
import type { Comparable } from '../engine/grouping/vetoes.js';
import { pace } from '../lib/pace.js';
import type { Session } from '../store/db/session.js';
import { listComparableKeys } from '../store/keys/keys.js';
import type { FillValues } from './fill-values.js';

/** Requests wait for one read to be taken in. */
const KEYS_PER_READ = 250;

/**
 * A project's match indexes, kept level with its stored keys. Replaying those in the order of their
 * ids gives the same indexes after a restart, and on every server.
 */
export class KeyIndex {
  readonly matchers: Matchers;
  readonly #projectId: number;
  readonly #fillValues: FillValues;
  readonly #onGrowth: (() => void) | undefined;
  #lastId = 0;
  #isWarm = false;
  #warming?: Promise<void>;
  readonly #dropping = new AbortController();

  /** `onGrowth` is called for about each megabyte that it gains. */
  constructor(
    projectId: number,
    plugins: ConfiguredPlugin[],
    fillValues: FillValues,
    onGrowth?: () => void,
  ) {
    this.#fillValues = fillValues;
    this.#onGrowth = onGrowth;
    this.#projectId = projectId;
    this.matchers = new Matchers(plugins);
  }

  /** It has been level once, so what it lacks now is little. */
  get isWarm(): boolean {
    return this.#isWarm;
  }

  /** The first, long catching up, for all callers. Never wait for it under the project's lock. */
  warm(session: Session): Promise<void> {
    return (this.#warming ??= this.#replay(session, this.#dropping.signal).catch(
      (error: unknown) => {
        this.#warming = undefined;
        throw error;
      },
    ));
  }

  /** Cuts `warm` short. Whoever still holds the index can use it, as matching catches up first. */
  async drop(): Promise<void> {
    this.#dropping.abort();
    await this.#warming?.catch(() => undefined);
  }

  /** Takes in the keys that it lacks. Make the first, long call outside the project's lock. */
  catchUp(session: Session): Promise<void> {
    return this.#replay(session);
  }

  async #replay(session: Session, signal?: AbortSignal): Promise<void> {
    while (!this.matchers.isEmpty) {
      if (signal?.aborted) return;
      const keys = await listComparableKeys(session, this.#projectId, this.#lastId, KEYS_PER_READ);
      const filled = await this.#fillValues(session, keys);
      for (const key of keys) {
        key.values = filled.get(key.id) ?? key.values;
        this.add(key.id, key, key.matchedKeyId ?? undefined);
      }
      if (keys.length === 0) break;
      await pace();
    }
    this.#isWarm = true;
  }

  /** A key added before its commit makes the index wrong if that commit fails: drop it then. */
  add(id: number, key: Comparable, matchedId: number | undefined): void {
    if (id <= this.#lastId) return;
    this.#lastId = id;
    const megabytes = () => Math.floor(this.matchers.bytes / 2 ** 20);
    const before = megabytes();
    this.matchers.add(id, key, matchedId);
    if (megabytes() > before) this.#onGrowth?.();
  }
}
