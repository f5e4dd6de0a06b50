import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, ownJson, sql } from '../db/sql.js';
import { limitsOf, OVERFLOW, type FacetCount } from './facets.js';

/** For each key, how many rows each of its names has. */
type Sizes = Map<number, Map<string, number>>;

/** Redirects to the overflow rows each count that would need a row past the limits. */
export async function boundFacets(session: Session, counts: FacetCount[]): Promise<FacetCount[]> {
  const limited = counts.filter(({ name }) => limitsOf(name));
  if (limited.length === 0) return counts;
  const stored = await readSizes(session, [...new Set(limited.map(({ keyId }) => keyId))]);
  const sizes = withRoomForNames(stored, limited);
  const unsure = withoutSureRoom(sizes, limited);
  const redirected = new Map<FacetCount, string>();
  for (const facet of await withoutRows(session, unsure)) {
    const { keyId, name } = facet;
    const limits = limitsOf(name);
    const size = sizes.get(keyId)?.get(name);
    if (!limits) continue;
    if (size === undefined) redirected.set(facet, limits.overflowName);
    else if (size >= limits.mostValues) redirected.set(facet, name);
    else sizes.get(keyId)?.set(name, size + 1);
  }
  return counts.map((facet) => {
    const name = redirected.get(facet);
    return name ? { keyId: facet.keyId, name, value: OVERFLOW, count: facet.count } : facet;
  });
}

async function readSizes(session: Session, keyIds: number[]): Promise<Sizes> {
  const rows = await session.all(
    sql`SELECT given.id, (SELECT ${session.dialect.listOf(sql`name`, sql`size`)} FROM (
        SELECT name, count(*) AS size FROM "KeyFacet" WHERE "keyId" = given.id GROUP BY name) AS named) AS sizes
      FROM ${session.table(keyIds.map((id) => ({ id })))} AS given`,
    z.object({ id: integer, sizes: ownJson<[name: string, size: number][]>().nullable() }),
  );
  return new Map(rows.map(({ id, sizes }) => [id, new Map(sizes)]));
}

/** Adds the new names, in order, while their key's tags or metadata have a place left. */
function withRoomForNames(sizes: Sizes, counts: FacetCount[]): Sizes {
  const taken = new Map<string, number>();
  for (const { keyId, name } of counts) {
    const names = sizes.get(keyId);
    const limits = !names?.has(name) && limitsOf(name);
    if (!names || !limits) continue;
    const family = `${keyId} ${limits.prefix}`;
    const count =
      taken.get(family) ?? [...names.keys()].filter((one) => limitsOf(one) === limits).length;
    if (count < limits.mostNames) names.set(name, 0);
    taken.set(family, count + 1);
  }
  return sizes;
}

/** Leaves out the names that have room for all their values here, be those new or not. */
function withoutSureRoom(sizes: Sizes, counts: FacetCount[]): FacetCount[] {
  const most: Sizes = new Map([...sizes].map(([keyId, names]) => [keyId, new Map(names)]));
  const sizeOf = ({ keyId, name }: FacetCount) => most.get(keyId)?.get(name) ?? Infinity;
  for (const facet of counts) most.get(facet.keyId)?.set(facet.name, sizeOf(facet) + 1);
  return counts.filter((facet) => sizeOf(facet) > (limitsOf(facet.name)?.mostValues ?? 0));
}

async function withoutRows(session: Session, counts: FacetCount[]): Promise<FacetCount[]> {
  if (counts.length === 0) return [];
  const given = counts.map(({ keyId, name, value }, id) => ({ id, keyId, name, value }));
  const [found] = await session.all(
    sql`SELECT ${session.dialect.listOf(sql`id`)} AS places FROM ${session.table(given)} AS given
      WHERE (SELECT 1 FROM "KeyFacet" f
        WHERE f."keyId" = given."keyId" AND f.name = given.name AND f.value = given.value) = 1`,
    z.object({ places: ownJson<number[]>().nullable() }),
  );
  const places = new Set(found?.places);
  return counts.filter((_facet, place) => !places.has(place));
}
