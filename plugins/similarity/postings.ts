/** A term that more entries have than this says little, so only the latest are listed under it. */
export const LONGEST_LIST = 24;
const FIRST_SLOTS = 16;
const FULLEST = 0.75;

/** FNV-1a, cut to the integers that V8 stores without allocating. */
export function hashOf(text: string, seed = 0x811c9dc5): number {
  let hash = seed;
  for (let index = 0; index < text.length; index += 1) {
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  }
  return hash >> 1;
}

/**
 * An inverted index whose work for a look-up depends on the terms, never on the entries. A term is
 * a 32-bit integer. A project has millions, so they lie in typed arrays: a Map of arrays takes three
 * times the memory, and the garbage collector has to walk it.
 *
 * A list is a number. Below zero, it is the one entry `~list`. Above, it is a place in `#links`.
 */
export class Postings<Entry> {
  readonly #entries: Entry[] = [];
  /** A hash table of pairs: a term, and its list or 0. */
  #slots = new Int32Array(2 * FIRST_SLOTS);
  #terms = 0;
  /** Pairs: the latest entry of a list, and the list of those before it. */
  #links = new Int32Array(2 * FIRST_SLOTS);
  #linksEnd = 2;

  /** Gives the entry's number, by which `list` can put it under more terms. */
  add(entry: Entry, terms: number[]): number {
    const number = this.#entries.push(entry) - 1;
    this.list(number, terms);
    return number;
  }

  list(number: number, terms: number[]): void {
    for (const term of terms) {
      if (this.#terms >= (FULLEST * this.#slots.length) / 2) this.#growSlots();
      const slot = this.#slotOf(term);
      const list = this.#slots[slot + 1] ?? 0;
      if (list === 0) this.#terms += 1;
      this.#slots[slot] = term;
      this.#slots[slot + 1] = list === 0 ? ~number : this.#prepend(number, list);
    }
  }

  /** The entries of one term, oldest first. */
  under(term: number): Entry[] {
    const entries: Entry[] = [];
    let list = this.#slots[this.#slotOf(term) + 1] ?? 0;
    while (list !== 0) {
      entries.push(this.#entries[list < 0 ? ~list : (this.#links[list] ?? 0)] as Entry);
      list = list < 0 ? 0 : (this.#links[list + 1] ?? 0);
    }
    return entries.reverse();
  }

  /** The entries that share the most terms, and the rarest. */
  best(terms: number[], limit: number): Entry[] {
    const votes = new Map<Entry, number>();
    for (const term of terms) {
      const entries = this.under(term);
      const vote = 1 / Math.sqrt(entries.length);
      for (const entry of entries) votes.set(entry, (votes.get(entry) ?? 0) + vote);
    }
    const best: [Entry, number][] = [];
    for (const voted of votes) {
      if (voted[1] <= (best[limit - 1]?.[1] ?? 0)) continue;
      best.splice(best.findLastIndex(([, sum]) => sum >= voted[1]) + 1, 0, voted);
      if (best.length > limit) best.pop();
    }
    return best.map(([entry]) => entry);
  }

  #prepend(number: number, list: number): number {
    let [rest, last, length] = [list, 0, 1];
    for (; rest > 0; last = rest, rest = this.#links[rest + 1] ?? 0, length += 1)
      if (this.#links[rest] === number) return list;
    if (~rest === number) return list;
    const link = length < LONGEST_LIST ? this.#newLink() : this.#dropOldest(list, last);
    this.#links[link] = number;
    this.#links[link + 1] = list;
    return link;
  }

  /** The entry of the last link becomes the list's end, which frees that link. */
  #dropOldest(list: number, last: number): number {
    let before = list;
    while (this.#links[before + 1] !== last) before = this.#links[before + 1] ?? 0;
    this.#links[before + 1] = ~(this.#links[last] ?? 0);
    return last;
  }

  #newLink(): number {
    if (this.#linksEnd === this.#links.length) {
      const links = new Int32Array(2 * this.#links.length);
      links.set(this.#links);
      this.#links = links;
    }
    return (this.#linksEnd += 2) - 2;
  }

  /** Where the term is, or else where it would go. */
  #slotOf(term: number): number {
    const slots = this.#slots;
    // The top bits of the product are the well-mixed ones.
    let slot = (Math.imul(term, 0x9e3779b1) >>> (Math.clz32(slots.length) + 1)) & ~1;
    while (slots[slot + 1] !== 0 && slots[slot] !== term) slot = (slot + 2) % slots.length;
    return slot;
  }

  #growSlots(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += 2) {
      const [term = 0, list = 0] = [old[from], old[from + 1]];
      if (list === 0) continue;
      const slot = this.#slotOf(term);
      this.#slots[slot] = term;
      this.#slots[slot + 1] = list;
    }
  }
}
