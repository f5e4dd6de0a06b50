import { pace } from '../../../lib/pace.js';
import type { Hit } from '../vector-index.js';
import { KEYS_PER_SEGMENT, type Segment } from './segment.js';

/** Terms share this many counters. That blurs only the counts of the rarest, which weigh alike. */
const COUNTERS = 2 ** 18;

/** Which keys have which terms, in segments. Each goes by the id that its keys come after. */
export class WordIndex {
  readonly #segments = new Map<number, Segment>();
  readonly #counts = new Uint32Array(COUNTERS);
  #size = 0;

  /** How many keys it holds. */
  get size(): number {
    return this.#size;
  }

  /** Oldest first. */
  get segments(): ReadonlyMap<number, Segment> {
    return this.#segments;
  }

  set(afterId: number, segment: Segment): void {
    this.#tally(this.#segments.get(afterId), -1);
    this.#segments.set(afterId, segment);
    this.#tally(segment, 1);
  }

  delete(afterId: number): void {
    this.#tally(this.#segments.get(afterId), -1);
    this.#segments.delete(afterId);
  }

  /** The square of a term's inverse document frequency: what it adds to a TF-IDF product. */
  weightOf(term: number): number {
    return (1 + Math.log((1 + this.#size) / (1 + (this.#counts[term % COUNTERS] ?? 0)))) ** 2;
  }

  /** How many keys have a term, and the first few of them. */
  holdersOf(term: number, take: number): { count: number; keyIds: number[] } {
    const holders = { count: 0, keyIds: [] as number[] };
    for (const segment of this.#segments.values())
      segment.forEachHolder(term, (place) => {
        if (holders.count++ < take) holders.keyIds.push(segment.keyIds[place] ?? 0);
      });
    return holders;
  }

  /** The keys that share most with these terms, roughly best first: a key's terms count alike in its length. */
  async search(terms: Set<number>, limit: number, environment?: string): Promise<number[]> {
    const weighted = [...terms].map((term) => ({ term, weight: this.weightOf(term) }));
    const sums = new Float64Array(KEYS_PER_SEGMENT);
    const best: Hit[] = [];
    let least = 0;
    const keepBest = () => {
      best.sort((a, b) => b.score - a.score).splice(limit);
      least = best[limit - 1]?.score ?? 0;
    };
    for (const segment of this.#segments.values()) {
      sums.fill(0);
      for (const { term, weight } of weighted)
        segment.forEachHolder(term, (place) => (sums[place] = (sums[place] ?? 0) + weight));
      segment.keyIds.forEach((id, place) => {
        const score = (sums[place] ?? 0) / Math.sqrt(segment.termCounts[place] || 1);
        const isWanted = environment === undefined || segment.environments[place] === environment;
        if (score > least && isWanted) best.push({ id, score });
      });
      if (best.length > 2 * limit) keepBest();
      await pace();
    }
    keepBest();
    return best.map(({ id }) => id);
  }

  #tally(segment: Segment | undefined, sign: 1 | -1): void {
    const counts = this.#counts;
    this.#size += sign * (segment?.keyIds.length ?? 0);
    segment?.forEachTerm((term) => {
      counts[term % COUNTERS] = (counts[term % COUNTERS] ?? 0) + sign;
    });
  }
}
