import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, sql } from '../db/sql.js';
import type { KeyOwners } from '../keys/key-owner.js';
import { facetSums } from './facet-sums.js';
import { limitsOf, OVERFLOW } from './facets.js';

export interface FacetValue {
  value: string;
  count: number;
  share: number;
}

export interface Facet {
  name: string;
  count: number;
  share: number;
  values: FacetValue[];
  otherCount: number;
  isExact: boolean;
}

export interface FacetRequest {
  names?: string[] | null;
  mostFacets: number;
  mostValues: number;
}

const valueRow = z.object({
  ownerId: integer,
  name: z.string(),
  value: z.string(),
  count: integer,
  facetCount: integer,
  errorCount: integer,
});

type ValueRow = z.output<typeof valueRow>;

/** Each owner's facets, those with the most common value first, in the order of `owners.ids`. */
export async function listCommonFacets(
  session: Session,
  owners: KeyOwners,
  request: FacetRequest,
): Promise<Facet[][]> {
  const byOwner = new Map(owners.ids.map((id) => [id, new Map<string, ValueRow[]>()]));
  for (const row of await readValues(session, owners, request)) {
    const byName = byOwner.get(row.ownerId);
    const siblings = byName?.get(row.name);
    if (siblings) siblings.push(row);
    else byName?.set(row.name, [row]);
  }
  return owners.ids.map((id) => facetsFrom(byOwner.get(id) ?? new Map(), request.mostValues));
}

/** Overflow rows always come along. */
function readValues(session: Session, owners: KeyOwners, request: FacetRequest) {
  const { names, mostFacets, mostValues } = request;
  const { byteOrder } = session.dialect;
  const isMark = sql`substr(name, 1, 1) = ${OVERFLOW}`;
  const known = sql`CASE WHEN value = ${OVERFLOW} THEN 0 ELSE count END`;
  const tables = facetSums(session, owners, names ?? undefined);
  return session.all(
    sql`WITH ${tables}, placed AS (
        SELECT *, CAST(sum(count) OVER facet AS BIGINT) AS "facetCount",
          max(${known}) OVER facet AS top,
          row_number() OVER (facet ORDER BY ${known} DESC, value ${byteOrder}) AS "valuePlace"
        FROM sums WINDOW facet AS (PARTITION BY "ownerId", name)
      ), ranked AS (
        SELECT *, dense_rank() OVER (
          PARTITION BY "ownerId" ORDER BY top DESC, name ${byteOrder}) AS "facetPlace"
        FROM placed WHERE "valuePlace" <= ${Math.max(mostValues, 1)} OR value = ${OVERFLOW}
      )
      SELECT "ownerId", name, value, count, "facetCount", "errorCount"
      FROM ranked JOIN totals USING ("ownerId")
      WHERE "errorCount" > 0 AND ("facetPlace" <= ${mostFacets} OR ${isMark})
      ORDER BY "facetPlace", "valuePlace"`,
    valueRow,
  );
}

function facetsFrom(byName: Map<string, ValueRow[]>, mostValues: number): Facet[] {
  return [...byName].flatMap(([name, rows]) => {
    const [first] = rows;
    if (!first || name.startsWith(OVERFLOW)) return [];
    const known = rows.filter(({ value }) => value !== OVERFLOW);
    const values = known
      .slice(0, mostValues)
      .map(({ value, count, errorCount }) => ({ value, count, share: count / errorCount }));
    const { facetCount, errorCount } = first;
    // Where names overflowed, an error that seems to lack this one may have had it.
    const limits = limitsOf(name);
    const mayBeMissed = !!limits && byName.has(limits.overflowName) && facetCount < errorCount;
    return {
      name,
      count: facetCount,
      share: facetCount / errorCount,
      values,
      otherCount: values.reduce((rest, { count }) => rest - count, facetCount),
      isExact: known.length === rows.length && !mayBeMissed,
    };
  });
}
