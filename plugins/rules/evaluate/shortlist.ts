import type { ErrorEvent, Exception } from 'sheaf/plugin';
import { chainOf } from '../fields.js';
import type { Condition, Field } from '../model.js';
import { longestOf } from '../patterns/pieces.js';
import { LiteralIndex, searchable } from './literal-index.js';

const NO_FRAME = [{}];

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
    for (const { field, index } of this.#indexes) index.search(textOf(field, error, chain), found);
    return [...found]
      .sort((a, b) => a - b)
      .map((place) => this.#entries[place])
      .filter((entry) => entry !== undefined);
  }
}

/** All of a field's values as one text. */
function textOf(field: Field, error: ErrorEvent, chain: Exception[]): string {
  let [text, previous] = ['', ''];
  for (const exception of field.scope === 'error' ? [error] : chain) {
    for (const frame of field.scope === 'frame' ? exception.frames : NO_FRAME) {
      const spellings = field.read(error, exception, frame);
      // Neighbouring frames share their file, and most spellings are a part of the longest.
      const longest = longestOf(spellings);
      if (longest !== previous) text += previous = longest;
      for (const other of spellings)
        if (other !== longest && !longest.includes(other)) text += other;
    }
  }
  return text;
}

/** The condition whose shortest literal is longest, as the fewest errors will hold it. */
function guardOf(conditions: Condition[]): { field: Field; literals: string[] } | undefined {
  return conditions
    .filter(({ isNegated, pattern }) => !isNegated && pattern.literals.length > 0)
    .map(({ field, pattern }) => {
      const literals = pattern.literals.map(
        (literal) =>
          searchable(field.derivedFrom ? longestOf(literal.split(/[.:/]/)) : literal) ?? '',
      );
      return {
        field: field.derivedFrom ?? field,
        literals,
        shortest: Math.min(...literals.map(({ length }) => length)),
      };
    })
    .filter(({ shortest }) => shortest > 0)
    .sort((a, b) => b.shortest - a.shortest)[0];
}
