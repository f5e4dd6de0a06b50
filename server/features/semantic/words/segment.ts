import { hash } from 'node:crypto';
import { mapPaced } from '../../../lib/pace.js';
import type { KeyText } from '../../../store/keys/searched-keys.js';
import { TERM_BITS, termsOf, wordsOfKey } from './terms.js';

const PLACE_BITS = 32 - TERM_BITS;
export const KEYS_PER_SEGMENT = 2 ** PLACE_BITS;
/** A long text loses pieces of its last words, which come after all whole words. */
const MOST_TERMS_PER_KEY = 500;

export const digestOf = (keys: KeyText[]): string => hash('sha1', JSON.stringify(keys), 'base64');

/** The terms of a run of keys. It never changes, and holds no text. */
export class Segment {
  readonly digest: string;
  readonly keyIds: number[];
  readonly environments: (string | null)[];
  readonly termCounts: Uint16Array;
  /** Each is a term, and in its lowest bits the place of a key that has it. Sorted. */
  readonly #entries: Uint32Array;

  private constructor(keys: KeyText[], terms: number[][]) {
    this.digest = digestOf(keys);
    this.keyIds = keys.map(({ id }) => id);
    // Equal names share one string.
    const names = new Map(keys.map(({ environment }) => [environment, environment]));
    this.environments = keys.map(({ environment }) => names.get(environment) ?? null);
    this.termCounts = Uint16Array.from(terms, ({ length }) => length);
    const entries = new Uint32Array(this.termCounts.reduce((sum, count) => sum + count, 0));
    let filled = 0;
    for (const [place, own] of terms.entries())
      for (const term of own) entries[filled++] = (term << PLACE_BITS) | place;
    this.#entries = entries.sort();
  }

  static async of(keys: KeyText[]): Promise<Segment> {
    const terms = await mapPaced(keys, (key) =>
      [...termsOf(wordsOfKey(key))].slice(0, MOST_TERMS_PER_KEY),
    );
    return new Segment(keys, terms);
  }

  /** Tells of each term once for every key that has it. */
  forEachTerm(visit: (term: number) => void): void {
    for (const entry of this.#entries) visit(entry >>> PLACE_BITS);
  }

  /** Tells the place of each key that has a term. */
  forEachHolder(term: number, visit: (place: number) => void): void {
    const entries = this.#entries;
    let at = 0;
    for (let end = entries.length; at < end;) {
      const middle = (at + end) >>> 1;
      if ((entries[middle] ?? 0) >>> PLACE_BITS < term) at = middle + 1;
      else end = middle;
    }
    for (; at < entries.length; at++) {
      const entry = entries[at] ?? 0;
      if (entry >>> PLACE_BITS !== term) return;
      visit(entry & (KEYS_PER_SEGMENT - 1));
    }
  }
}
