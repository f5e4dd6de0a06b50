import { setImmediate } from 'node:timers/promises';
import { Matchers } from '../grouping/matchers.js';
import type { ConfiguredPlugin } from '../grouping/settings.js';
import type { Comparable } from '../grouping/vetoes.js';
import { listComparableKeys } from './keys.js';
import type { Session } from './session.js';

const KEYS_PER_READ = 1000;

/**
 * A project's match indexes, kept level with its stored keys. Replaying those in the order of their
 * ids gives the same indexes after a restart, and on every server.
 */
export class KeyIndex {
  readonly matchers: Matchers;
  readonly #projectId: number;
  #lastId = 0;

  constructor(projectId: number, plugins: ConfiguredPlugin[]) {
    this.#projectId = projectId;
    this.matchers = new Matchers(plugins);
  }

  /** Takes in the keys that it lacks. Make the first, long call outside the project's lock. */
  async catchUp(session: Session): Promise<void> {
    while (!this.matchers.isEmpty) {
      const keys = await listComparableKeys(session, this.#projectId, this.#lastId, KEYS_PER_READ);
      for (const key of keys) this.add(key.id, key, key.matchedKeyId ?? undefined);
      if (keys.length < KEYS_PER_READ) return;
      await setImmediate();
    }
  }

  /** A key added before its commit makes the index wrong if that commit fails: drop it then. */
  add(id: number, key: Comparable, matchedId: number | undefined): void {
    if (id <= this.#lastId) return;
    this.#lastId = id;
    this.matchers.add(id, key, matchedId);
  }
}
