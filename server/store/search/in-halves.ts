// Only a speed-up: a long read is made in two halves at once, each on a connection of its own.
import { literal, sql, type Sql } from '../db/sql.js';

/** Fewer are read sooner than a second connection helps. */
const LEAST = 40;

async function both<Result>(read: (half: number) => Promise<Result[]>): Promise<Result[]> {
  return (await Promise.all([0, 1].map(read))).flat();
}

/** The items are often in the order of their size, so they are dealt as 0, 1, 1, 0. */
export function inHalves<Item, Result>(
  items: Item[],
  read: (some: Item[]) => Promise<Result[]>,
  least = LEAST,
) {
  if (items.length < least) return read(items);
  return both((half) => read(items.filter((_item, at) => ((at + 1) >> 1) % 2 === half)));
}

/** `read` is given a condition on the key `k`. */
export function inHalvesOfKeys<Result>(read: (isInHalf: Sql) => Promise<Result[]>) {
  return both((half) => read(sql`k.id % 2 = ${literal(half)}`));
}
