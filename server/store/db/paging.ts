import { raw, sql, type Sql } from './sql.js';

export type Direction = 'ASC' | 'DESC';

/** A stretch of a list that is sorted by a value, and then by id. */
export interface Paging {
  direction: Direction;
  /** The value and id of the item that comes before it, in that direction. */
  after?: [value: number, id: number];
  take: number;
}

const bigint = (value: number) => sql`CAST(${value} AS BIGINT)`;
const beyond = (direction: Direction) => raw(direction === 'ASC' ? '>' : '<');

export function isPast({ after, direction }: Paging, value: Sql, id: Sql, kind?: 'time'): Sql {
  if (!after) return sql`TRUE`;
  const start = kind === 'time' ? new Date(after[0]) : bigint(after[0]);
  return sql`(${value}, ${id}) ${beyond(direction)} (${start}, ${bigint(after[1])})`;
}

/** For a list that is sorted by id alone. */
export function byId({ after, direction }: Paging, id: Sql) {
  return {
    isPast: after ? sql`${id} ${beyond(direction)} ${bigint(after[1])}` : sql`TRUE`,
    direction: raw(direction),
  };
}

/** Sorts in memory as a page's query would, and leaves out what is not past the cursor. */
export function sortedBy<Item extends { id: number }>(
  items: Item[],
  valueOf: (item: Item) => number,
  { after, direction }: Paging,
): Item[] {
  const sign = direction === 'ASC' ? 1 : -1;
  const compare = (item: Item, value: number, id: number) =>
    sign * (valueOf(item) - value || item.id - id);
  return items
    .filter((item) => !after || compare(item, ...after) > 0)
    .sort((a, b) => compare(a, valueOf(b), b.id));
}
