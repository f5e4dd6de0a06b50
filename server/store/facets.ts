import { z } from 'zod';
import type { Circumstances } from '../event/error-event.js';
import type { Session } from './session.js';
import { integer, sql } from './sql.js';

/** The facets that are columns of an occurrence. They keep every value. */
export const COLUMN_FACETS = ['app', 'release', 'environment'] as const;
export type ColumnFacet = (typeof COLUMN_FACETS)[number];

/** A tag such as a request id would otherwise add a row for each occurrence. */
const MOST_VALUES_PER_TAG = 100;
const MOST_TAGS_PER_KEY = 200;

/** Stands for the values, or the tags, past those limits. Unicode keeps U+FFFF for such uses. */
export const OVERFLOW = '\uFFFF';

export type FacetCount = { keyId: number; name: string; value: string; count: number };

export function tagFacet(name: string): string {
  return `tags.${name}`;
}

export function facetsOf(error: Circumstances): [name: string, value: string][] {
  const facets: [string, string][] = [];
  for (const name of COLUMN_FACETS) {
    const value = error[name];
    if (value !== undefined) facets.push([name, value]);
  }
  for (const [name, value] of Object.entries(error.tags)) facets.push([tagFacet(name), value]);
  return facets;
}

const facetRow = z.object({ keyId: integer, name: z.string(), value: z.string() });
const sizeRow = z.object({ keyId: integer, name: z.string(), size: integer });

/** Redirects to the overflow rows each count that would need a row past the limits. */
export async function boundFacets(session: Session, counts: FacetCount[]): Promise<FacetCount[]> {
  const unlimited = new Set<string>(COLUMN_FACETS);
  const limited = counts.filter(({ name }) => !unlimited.has(name));
  if (limited.length === 0) return counts;
  const missing = await session.all(
    sql`SELECT "keyId", name, value FROM ${session.table(limited)} AS given WHERE NOT EXISTS (
      SELECT 1 FROM "KeyFacet" f
      WHERE f."keyId" = given."keyId" AND f.name = given.name AND f.value = given.value)`,
    facetRow,
  );
  if (missing.length === 0) return counts;

  const sizes = new Map(missing.map(({ keyId }) => [keyId, new Map<string, number>()]));
  const stored = await session.all(
    sql`SELECT "keyId", name, count(*) AS size FROM "KeyFacet"
      WHERE "keyId" IN ${session.list([...sizes.keys()])} GROUP BY "keyId", name`,
    sizeRow,
  );
  for (const { keyId, name, size } of stored) sizes.get(keyId)?.set(name, size);

  const needsRow = new Set(missing.map(identityOf));
  return counts.map((count) => {
    const names = sizes.get(count.keyId);
    if (!names || !needsRow.has(identityOf(count))) return count;
    const size = names.get(count.name) ?? 0;
    if (size >= MOST_VALUES_PER_TAG) return { ...count, value: OVERFLOW };
    if (size === 0 && names.size >= MOST_TAGS_PER_KEY) {
      return { ...count, name: OVERFLOW, value: OVERFLOW };
    }
    names.set(count.name, size + 1);
    return count;
  });
}

export function identityOf({ keyId, name, value }: Omit<FacetCount, 'count'>): string {
  return `${keyId}\0${name}\0${value}`;
}
