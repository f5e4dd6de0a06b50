import { tagFacet } from '../tallies/facets.js';
import type { Labels } from './circumstances.js';
import { BUNDLE_MS, SLICE_BITS, USER_TERM, WORD_TERM, type TermRow } from './terms.js';

/** More would no longer fit beside the others in a page of SQLite's. */
const MOST_IN_A_BUNDLE = 48;

type Entry = { keyId: number; slice: number; time: number; id: number };

/** Gathers the terms of new occurrences, and makes rows of them. */
export class TermList {
  size = 0;
  readonly #byName = new Map<string, Map<string, Entry[]>>();

  add({ id, keyId, timestamp, release, userId, tags, words }: Labels, heading: string): void {
    const entry = { keyId, slice: Math.floor(id / 2 ** SLICE_BITS), time: timestamp.getTime(), id };
    if (release !== null) this.#add('release', release, entry);
    if (userId !== null) this.#add(USER_TERM, userId, entry);
    // Only the codec writes these columns.
    const values = JSON.parse(tags) as Record<string, string>;
    for (const name in values) this.#add(tagFacet(name), values[name] ?? '', entry);
    for (const word of JSON.parse(words ?? '[]') as string[])
      if (word.includes(':') || !heading.includes(word)) this.#add(WORD_TERM, word, entry);
  }

  /** About in the order of the index, so that a stretch of them changes few of its pages. */
  rows(): TermRow[] {
    const rows: TermRow[] = [];
    for (const [name, byValue] of this.#byName) {
      for (const value of [...byValue.keys()].sort()) {
        for (const { latest, members } of bundled(byValue.get(value) ?? [])) {
          const { keyId, time, id } = latest;
          const bundle = members.length > 1 ? `{${members.join()}}` : null;
          rows.push({ name, value, keyId, time, id, bundle });
        }
      }
    }
    return rows;
  }

  #add(name: string, value: string, entry: Entry): void {
    let byValue = this.#byName.get(name);
    if (!byValue) this.#byName.set(name, (byValue = new Map()));
    const entries = byValue.get(value);
    if (entries) entries.push(entry);
    else byValue.set(value, [entry]);
    this.size += 1;
  }
}

function bundled(entries: Entry[]) {
  const bundles: { latest: Entry; members: string[] }[] = [];
  entries.sort((a, b) => a.keyId - b.keyId || a.slice - b.slice || b.time - a.time || b.id - a.id);
  for (const entry of entries) {
    const last = bundles.at(-1);
    const fits =
      last?.latest.keyId === entry.keyId &&
      last.latest.slice === entry.slice &&
      last.latest.time - entry.time <= BUNDLE_MS &&
      last.members.length < MOST_IN_A_BUNDLE;
    if (fits) last.members.push(`"${last.latest.id - entry.id}":${last.latest.time - entry.time}`);
    else bundles.push({ latest: entry, members: ['"0":0'] });
  }
  return bundles;
}
