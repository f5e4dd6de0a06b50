import type { Session } from '../db/session.js';
import { allOf, sql, type Sql } from '../db/sql.js';
import { ownership, type KeyOwners } from '../keys/key-owner.js';
import { CALLER_FACET, limitsOf } from './facets.js';

/**
 * Two tables for a WITH clause: `sums`, the count of each value of each owner, and `totals`, each
 * owner's errors. Callers have a field of their own, and are summed only when named.
 */
export function facetSums(session: Session, owners: KeyOwners, names: string[] | undefined): Sql {
  const { owner, isOwned } = ownership(session, owners);
  const marks = names?.flatMap((name) => limitsOf(name)?.overflowName ?? []) ?? [];
  const isWanted = names
    ? sql`t.name IN ${session.list([...names, ...marks])}`
    : sql`t.name <> ${CALLER_FACET}`;
  // SQLite sorts to group, and does that faster if the first column is the one that differs most.
  return sql`totals AS (
      SELECT ${owner} AS "ownerId", CAST(sum(k.count) AS BIGINT) AS "errorCount"
      FROM "Key" k WHERE ${isOwned} GROUP BY 1
    ), sums AS (
      SELECT ${owner} AS "ownerId", t.name, t.value, CAST(sum(t.count) AS BIGINT) AS count
      FROM "Key" k CROSS JOIN "KeyFacet" t
      WHERE t."keyId" = k.id AND t.count > 0 AND ${allOf([isOwned, isWanted])} GROUP BY 3, 2, 1
    )`;
}
