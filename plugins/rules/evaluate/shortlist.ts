import type { ErrorEvent } from 'sheaf/plugin';
import { chainOf } from '../fields.js';
import type { Condition, Field } from '../model.js';
import { longestOf } from '../patterns/pieces.js';
import { LiteralIndex, searchable } from './literal-index.js';

/** Narrows many rules down to the few whose literals an error holds, and those that have none. */
export class Shortlist<Entry extends { conditions: Condition[] }> {
  readonly #entries: Entry[];
  readonly #unindexed: number[] = [];
  readonly #indexes: { field: Field; index: LiteralIndex<number> }[];

  constructor(entries: Entry[]) {
    this.#entries = entries;
    const byField = new Map<string, { field: Field; literals: [string, number][] }>();
    for (const [place, { conditions }] of entries.entries()) {
      const guard = guardOf(conditions);
      if (!guard) {
        this.#unindexed.push(place);
        continue;
      }
      const filed = byField.get(guard.field.name) ?? { field: guard.field, literals: [] };
      for (const literal of guard.literals) filed.literals.push([literal, place]);
      byField.set(guard.field.name, filed);
    }
    this.#indexes = [...byField.values()].map(({ field, literals }) => ({
      field,
      index: new LiteralIndex(literals),
    }));
  }

  /** In the order that they were given. */
  for(error: ErrorEvent): Entry[] {
    const found = new Set(this.#unindexed);
    const chain = chainOf(error);
    for (const { field, index } of this.#indexes) {
      let searched = '';
      const search = (spellings: string[]) => {
        // Most spellings are a part of the longest, and neighbouring frames share their file.
        for (const text of spellings.length > 1 ? [longestOf(spellings), ...spellings] : spellings)
          if (!searched.endsWith(text)) index.search((searched = text), found);
      };
      for (const exception of field.scope === 'error' ? [error] : chain) {
        if (field.scope !== 'frame') search(field.read(error, exception, {}));
        else for (const frame of exception.frames) search(field.read(error, exception, frame));
      }
    }
    return [...found].sort((a, b) => a - b).flatMap((place) => this.#entries[place] ?? []);
  }
}

/** The condition whose shortest literal is longest, as the fewest errors will hold it. */
function guardOf(conditions: Condition[]): { field: Field; literals: string[] } | undefined {
  return conditions
    .filter(({ isNegated, pattern }) => !isNegated && pattern.literals.length > 0)
    .map(({ field, pattern }) => {
      const literals = pattern.literals.map((literal) => searchable(literal) ?? '');
      return { field, literals, shortest: Math.min(...literals.map(({ length }) => length)) };
    })
    .filter(({ shortest }) => shortest > 0)
    .sort((a, b) => b.shortest - a.shortest)[0];
}
