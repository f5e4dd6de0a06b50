import { Generation, type Attributed } from './generation.js';
import type { Matching } from './key.js';
import type { Observer } from './key-draft.js';
import type { Candidate } from './matcher.js';
import type { ConfiguredPlugin } from './settings.js';
import type { Comparable } from './vetoes.js';

export type { Attributed };

const GENERATION_BYTES = 40e6;
const MOST_GENERATIONS = 3;

/**
 * One project's match indexes. An index cannot drop a key, so a full one is followed by a new one, and
 * the oldest goes whole. Its keys keep their groups; only no new key is matched to them any more.
 */
export class Matchers {
  readonly #plugins: ConfiguredPlugin[];
  /** The latest first. */
  readonly #generations: Generation[] = [];

  constructor(plugins: ConfiguredPlugin[]) {
    this.#plugins = plugins.filter(
      ({ plugin, enabled }) => enabled && plugin.matcher !== undefined,
    );
  }

  get isEmpty(): boolean {
    return this.#plugins.length === 0;
  }

  /** An estimate. */
  get bytes(): number {
    return this.#generations.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  forgetOldest(): void {
    this.#generations.pop();
  }

  add(id: number, key: Comparable, matchedId?: number): void {
    if (this.isEmpty) return;
    if (this.#latest().bytes >= GENERATION_BYTES) {
      this.#generations.unshift(new Generation(this.#plugins));
      this.#generations.splice(MOST_GENERATIONS);
    }
    this.#latest().add(id, key, matchedId);
  }

  /** Asks the matchers in order for a known key that this unknown one belongs with. */
  match(key: Comparable, observe?: Observer): Matching {
    if (!key.isMatchable || this.isEmpty) return { steps: [] };
    const latest = this.#latest().match(key, observe);
    for (const older of latest.match ? [] : this.#generations.slice(1)) {
      const matching = older.match(key);
      if (matching.match) return matching;
    }
    return latest;
  }

  /** The keys that each matcher finds nearest, best first. */
  near(given: Comparable & { id?: number }, limit: number): Attributed<Candidate>[] {
    // A stored key may have been read before the index gave it its values.
    const [values = given.values] = this.#generations.flatMap(
      (generation) => generation.valuesOf(given.id ?? -1) ?? [],
    );
    const key = { ...given, values };
    return this.#generations
      .flatMap((generation) => generation.near(key, limit))
      .toSorted((a, b) => b.score - a.score);
  }

  #latest(): Generation {
    return (this.#generations[0] ??= new Generation(this.#plugins));
  }
}
