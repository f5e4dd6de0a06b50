import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { expiringAfter } from '../../lib/expiry.js';
import type { Session } from '../db/session.js';
import { integer, ownJson, sql } from '../db/sql.js';
import { limitsOf, OVERFLOW, type FacetCount } from './facets.js';

/** With this many values past its limit in one batch, a name's rows are worth reading once for all. */
const BUSY = 4;
const REMEMBERED_BYTES = 8_000_000;
/** Above this share of that, only one in so many quiet keys is remembered. */
const CROWDED = { share: 0.9, oneIn: 32 };

interface NameRows {
  /** Some of the values that have a row. */
  values: Set<string>;
  /** Set once those are all, and there is no room for more. */
  isClosed: boolean;
}

/** By name. Null where the key has no room for the name. */
type KeyRows = Map<string, NameRows | null>;

/**
 * The facet rows of recent keys. Where this is out of date, a value is counted with the overflow or
 * gets back a row that it lost, and no count is wrong.
 */
export type KnownFacets = Pick<Map<number, KeyRows>, 'get'> & {
  set(keyId: number, rows: KeyRows): unknown;
};

export function rememberFacets(): KnownFacets {
  const cache = new LRUCache<number, KeyRows>({
    ...expiringAfter(60_000),
    maxSize: REMEMBERED_BYTES,
    sizeCalculation(rows) {
      let size = 200;
      for (const [name, known] of rows) {
        size += name.length + 200;
        for (const value of known?.values ?? []) size += value.length + 40;
      }
      return size;
    },
  });
  let candidates = 0;
  // Where more keys recur than fit, each would be dropped before it came again. A busy one gets in.
  const isLetIn = (rows: KeyRows) =>
    cache.calculatedSize < REMEMBERED_BYTES * CROWDED.share ||
    [...rows.values()].some((known) => known?.isClosed) ||
    (candidates += 1) % CROWDED.oneIn === 0;
  return {
    get: (keyId) => cache.get(keyId),
    set: (keyId, rows) => (cache.has(keyId) || isLetIn(rows)) && cache.set(keyId, rows),
  };
}

/** The values of a facet that have a row, where it is known that no other can get one. */
export function closedValuesOf(
  known: KnownFacets | undefined,
  keyId: number,
  name: string,
): Set<string> | undefined {
  const rows = known?.get(keyId)?.get(name);
  return rows?.isClosed ? rows.values : undefined;
}

/** Redirects to the overflow rows each count that would need a row past the limits. */
export async function boundFacets(
  session: Session,
  counts: FacetCount[],
  known: KnownFacets = new Map(),
): Promise<FacetCount[]> {
  const byKey = new Map<number, KeyRows>();
  function rowsOf(keyId: number): KeyRows {
    let rows = byKey.get(keyId);
    if (!rows) byKey.set(keyId, (rows = known.get(keyId) ?? new Map()));
    return rows;
  }
  const unsure = counts.filter(({ keyId, name, value }) => {
    if (!limitsOf(name)) return false;
    const rows = rowsOf(keyId).get(name);
    return rows !== null && !rows?.isClosed && !rows?.values.has(value);
  });
  if (unsure.length > 0) {
    await admit(session, unsure, rowsOf);
    // A copy, so that the cache measures it again.
    for (const keyId of new Set(unsure.map((facet) => facet.keyId)))
      known.set(keyId, new Map(rowsOf(keyId)));
  }
  return counts.map((facet) => {
    const { keyId, name, value, count } = facet;
    const limits = limitsOf(name);
    const rows = limits && rowsOf(keyId).get(name);
    if (!limits || rows?.values.has(value)) return facet;
    return { keyId, name: rows ? name : limits.overflowName, value: OVERFLOW, count };
  });
}

type Name = Pick<FacetCount, 'keyId' | 'name'>;

/** Notes the values that have a row, and those that there is room for. */
async function admit(session: Session, counts: FacetCount[], rowsOf: (keyId: number) => KeyRows) {
  const sizeAt = await findMissing(session, counts);
  const hasRoomFor = await roomForNames(
    session,
    counts.filter((_facet, place) => sizeAt.get(place) === 0),
  );
  const added = new Map<NameRows, number>();
  const refused = new Map<NameRows, { name: Name; times: number }>();
  for (const [place, facet] of counts.entries()) {
    const { keyId, name, value } = facet;
    const stored = sizeAt.get(place);
    if (stored === 0 && !hasRoomFor(facet)) {
      rowsOf(keyId).set(name, null);
      continue;
    }
    const rows = rowsOf(keyId).get(name) ?? { values: new Set(), isClosed: false };
    rowsOf(keyId).set(name, rows);
    const more = added.get(rows) ?? 0;
    if (stored === undefined) rows.values.add(value);
    else if (stored + more < (limitsOf(name)?.mostValues ?? 0)) {
      rows.values.add(value);
      added.set(rows, more + 1);
    } else refused.set(rows, { name: { keyId, name }, times: (refused.get(rows)?.times ?? 0) + 1 });
  }

  const busy = [...refused].filter(([, { times }]) => times >= BUSY);
  if (busy.length === 0) return;
  const values = await session.all(
    sql`SELECT f."keyId", f.name, f.value FROM ${session.table(busy.map(([, { name }]) => name))} AS given
      CROSS JOIN "KeyFacet" f WHERE f."keyId" = given."keyId" AND f.name = given.name`,
    nameRow.extend({ value: z.string() }),
  );
  for (const { keyId, name, value } of values) rowsOf(keyId).get(name)?.values.add(value);
  for (const [rows] of busy) rows.isClosed = true;
}

const nameRow = z.object({ keyId: integer, name: z.string() });

/** For the place of each count that has no row: how many its name has. */
async function findMissing(session: Session, counts: FacetCount[]): Promise<Map<number, number>> {
  const given = counts.map(({ keyId, name, value }, id) => ({ id, keyId, name, value }));
  const ofName = sql`FROM "KeyFacet" f WHERE f."keyId" = given."keyId" AND f.name = given.name`;
  const missing = await session.all(
    sql`SELECT ${session.dialect.listOf(sql`id`)} AS places, (SELECT count(*) ${ofName}) AS size
      FROM ${session.table(given)} AS given
      WHERE NOT EXISTS (SELECT 1 ${ofName} AND f.value = given.value) GROUP BY given."keyId", given.name`,
    z.object({ places: ownJson<number[]>(), size: integer }),
  );
  return new Map(missing.flatMap(({ places, size }) => places.map((place) => [place, size])));
}

/** Gives a function that takes a place for a new name, if its key's tags or metadata have one left. */
async function roomForNames(session: Session, names: Name[]): Promise<(name: Name) => boolean> {
  const families = new Map<string, Set<string>>();
  function take({ keyId, name }: Name, most = limitsOf(name)?.mostNames ?? 0): boolean {
    const family = `${keyId} ${limitsOf(name)?.prefix}`;
    const taken = families.get(family) ?? new Set();
    families.set(family, taken);
    if (taken.size < most) taken.add(name);
    return taken.has(name);
  }
  if (names.length > 0) {
    const keyIds = session.list([...new Set(names.map(({ keyId }) => keyId))]);
    const stored = sql`SELECT DISTINCT "keyId", name FROM "KeyFacet" WHERE "keyId" IN ${keyIds}`;
    for (const row of await session.all(stored, nameRow)) take(row, Infinity);
  }
  return take;
}
