/** A term that more entries have than this says little, so only the latest are listed under it. */
const LONGEST_LIST = 24;

/** FNV-1a, cut to the integers that V8 stores without allocating. */
export function hashOf(text: string, seed = 0x811c9dc5): number {
  let hash = seed;
  for (let index = 0; index < text.length; index += 1) {
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  }
  return hash >> 1;
}

/** An inverted index whose work for a look-up depends on the terms, never on the entries. */
export class Postings<Entry extends object> {
  // Most terms have one entry, which needs no array.
  readonly #lists = new Map<number, Entry | Entry[]>();

  add(entry: Entry, terms: Iterable<number>): void {
    for (const term of terms) {
      const listed = this.#lists.get(term);
      if (!listed) this.#lists.set(term, entry);
      else if (!Array.isArray(listed)) {
        if (listed !== entry) this.#lists.set(term, [listed, entry]);
      } else if (!listed.includes(entry) && listed.push(entry) > LONGEST_LIST) listed.shift();
    }
  }

  /** The entries that share the most terms, and the rarest. */
  best(terms: Iterable<number>, limit: number): Entry[] {
    const votes = new Map<Entry, number>();
    for (const term of terms) {
      const listed = this.#lists.get(term) ?? [];
      const entries = Array.isArray(listed) ? listed : [listed];
      const vote = 1 / Math.sqrt(entries.length);
      for (const entry of entries) votes.set(entry, (votes.get(entry) ?? 0) + vote);
    }
    return [...votes]
      .toSorted((a, b) => b[1] - a[1])
      .slice(0, limit)
      .map(([entry]) => entry);
  }
}
