import { z } from 'zod';
import type { Session } from '../db/session.js';
import { allOf, integer, quoted, sql, type Sql } from '../db/sql.js';

/** How many errors of the key `k` retention has left. */
export const STORED_COUNT = sql`(k.count - coalesce(k."prunedCount", 0))`;

/** Whether retention has pruned errors of the key `k` that may be of this period. */
export function isPrunedIn({ since, until }: { since?: Date | null; until?: Date | null }): Sql {
  return allOf([
    sql`coalesce(k."prunedCount", 0) > 0`,
    since && sql`k."prunedTo" >= ${since}`,
    until && sql`k."prunedFrom" < ${until}`,
  ]);
}

/** The stored errors of each of these keys, groups or projects. It reads no occurrence. */
export async function countStored(
  session: Session,
  owner: 'id' | 'groupId' | 'projectId',
  ids: readonly number[],
): Promise<Map<number, number>> {
  const column = sql`k.${quoted(owner)}`;
  const rows = await session.all(
    sql`SELECT ${column} AS id, CAST(sum(${STORED_COUNT}) AS BIGINT) AS count
      FROM "Key" k WHERE ${column} IN ${session.list(ids)} GROUP BY ${column}`,
    z.object({ id: integer, count: integer }),
  );
  return new Map(rows.map(({ id, count }) => [id, count]));
}

/** For each of a project's pruned keys, how many errors one of its stored errors stands for. */
export async function sampleWeights(session: Session, projectId: number) {
  const rows = await session.all(
    sql`SELECT id, count, ${STORED_COUNT} AS stored FROM "Key" k
      WHERE "projectId" = ${projectId} AND "prunedCount" > 0 AND ${STORED_COUNT} > 0`,
    z.object({ id: integer, count: integer, stored: integer }),
  );
  return new Map(rows.map(({ id, count, stored }) => [id, count / stored]));
}
