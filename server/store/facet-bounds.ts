import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { limitsOf, OVERFLOW, type FacetCount } from './facets.js';
import type { Session } from './session.js';
import { integer, sql } from './sql.js';

/** For each name that has been looked up, the values that have a row. Null where none may be added. */
type Rows = Map<string, Set<string> | null>;

/**
 * The facet rows of recent keys. Where this is out of date, a value is counted with the overflow or
 * gets back a row that it lost, and no count is wrong.
 */
export type KnownFacets = Pick<Map<number, Rows>, 'get'> & {
  set(keyId: number, rows: Rows): unknown;
};

export function rememberFacets(): KnownFacets {
  return new LRUCache<number, Rows>({
    ttl: 60_000,
    maxSize: 8_000_000,
    sizeCalculation(rows) {
      let size = 200;
      for (const [name, values] of rows) {
        size += name.length + 200;
        for (const value of values ?? []) size += value.length + 40;
      }
      return size;
    },
  });
}

/** Redirects to the overflow rows each count that would need a row past the limits. */
export async function boundFacets(
  session: Session,
  counts: FacetCount[],
  known: KnownFacets = new Map(),
): Promise<FacetCount[]> {
  const byKey = new Map<number, Rows>();
  function rowsOf(keyId: number): Rows {
    let rows = byKey.get(keyId);
    if (!rows) byKey.set(keyId, (rows = known.get(keyId) ?? new Map()));
    return rows;
  }
  const unsure = counts.filter(({ keyId, name, value }) => {
    const limits = limitsOf(name);
    const values = limits && rowsOf(keyId).get(name);
    if (!limits || values === null) return false;
    return !values || (values.size < limits.mostValues && !values.has(value));
  });
  if (unsure.length > 0) {
    // A copy, so that a failure leaves nothing half read, and the cache measures it again.
    const keyIds = new Set(unsure.map(({ keyId }) => keyId));
    for (const keyId of keyIds) byKey.set(keyId, new Map(rowsOf(keyId)));
    await admit(session, unsure, rowsOf);
    for (const keyId of keyIds) known.set(keyId, rowsOf(keyId));
  }
  return counts.map((facet) => {
    const { keyId, name, value, count } = facet;
    const limits = limitsOf(name);
    const values = limits && rowsOf(keyId).get(name);
    if (!limits || values?.has(value)) return facet;
    return { keyId, name: values ? name : limits.overflowName, value: OVERFLOW, count };
  });
}

const nameRow = z.object({ keyId: integer, name: z.string() });
const valueRow = nameRow.extend({ value: z.string() });

/** Reads the stored values of these names, and adds the new ones that there is room for. */
async function admit(session: Session, counts: FacetCount[], rowsOf: (keyId: number) => Rows) {
  const keyIds = [...new Set(counts.map(({ keyId }) => keyId))];
  const stored = await session.all(
    sql`SELECT DISTINCT "keyId", name FROM "KeyFacet" WHERE "keyId" IN ${session.list(keyIds)}`,
    nameRow,
  );
  // For each key's tags, and for its metadata: the names that have rows.
  const families = new Map<string, Set<string>>();
  function namesBeside({ keyId, name }: z.output<typeof nameRow>): Set<string> {
    const family = `${keyId} ${limitsOf(name)?.prefix}`;
    let names = families.get(family);
    if (!names) families.set(family, (names = new Set()));
    return names;
  }
  for (const row of stored) namesBeside(row).add(row.name);

  const asked = counts.filter((facet) => namesBeside(facet).has(facet.name));
  for (const { keyId, name } of counts) rowsOf(keyId).set(name, new Set());
  if (asked.length > 0) {
    const names = session.table(asked.map(({ keyId, name }) => ({ keyId, name })));
    const values = await session.all(
      sql`SELECT f."keyId", f.name, f.value FROM (SELECT DISTINCT * FROM ${names} AS every) AS given
        CROSS JOIN "KeyFacet" f WHERE f."keyId" = given."keyId" AND f.name = given.name`,
      valueRow,
    );
    for (const { keyId, name, value } of values) rowsOf(keyId).get(name)?.add(value);
  }

  for (const facet of counts) {
    const { mostNames = 0, mostValues = 0 } = limitsOf(facet.name) ?? {};
    const names = namesBeside(facet);
    const rows = rowsOf(facet.keyId);
    if (names.size < mostNames) names.add(facet.name);
    const values = rows.get(facet.name);
    if (!names.has(facet.name)) rows.set(facet.name, null);
    else if (values && values.size < mostValues) values.add(facet.value);
  }
}
