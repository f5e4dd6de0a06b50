import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, ownJson, sql } from '../db/sql.js';
import { isOnPage, keyPages } from '../keys/key-pages.js';
import { isOfTerm, MEMBER, membersOf, slicesOf, USER_TERM } from './terms.js';

const hitRow = z.object({
  projectId: integer,
  keyId: integer,
  groupId: integer,
  count: integer,
  /** Their errors that are counted here have no later id. */
  lastId: integer,
  isPruned: integer.transform(Boolean),
});

/** A key that counts errors of the user, whether or not those are still stored. */
export type Hit = z.output<typeof hitRow>;

/** It reads the tallies of users, because the index of terms lacks pruned errors. */
export async function findHits(session: Session, projectId: number, userId: string) {
  const hits: Hit[] = [];
  for await (const keys of keyPages(session, projectId)) {
    const page = await session.all(
      sql`SELECT k."projectId", k.id AS "keyId", k."groupId", u.count, coalesce(k."prunedCount", 0) AS "isPruned",
          coalesce((SELECT CASE WHEN k."groupId" <= "talliedGroupId" THEN "tallyingTo" ELSE "untalliedFrom" - 1 END
              FROM "Project" WHERE id = ${projectId}),
            (SELECT max(id) FROM "Occurrence"), 0) AS "lastId"
        FROM "Key" k CROSS JOIN "KeyUser" u WHERE u."keyId" = k.id AND u."userId" = ${userId} AND ${isOnPage(keys)}`,
      hitRow,
    );
    hits.push(...page);
  }
  return hits;
}

const sliceRow = z.object({ entries: ownJson<[time: number, id: number][]>().nullable() });

/** The ids of the user's stored errors of one key, oldest first. */
export async function storedIdsOf(session: Session, hit: Hit, userId: string): Promise<number[]> {
  // SQLite reads without yielding.
  await setImmediate();
  const { projectId, keyId, lastId } = hit;
  const ofSlice = sql`SELECT ${session.dialect.listOf(MEMBER.time, MEMBER.id)}
    FROM "Term" t CROSS JOIN ${membersOf(session)} WHERE ${isOfTerm(projectId, { name: USER_TERM, value: userId })}
    AND t."keyId" = ${keyId} AND ${MEMBER.id} <= ${lastId}`;
  const slices = await session.all(
    sql`SELECT (${ofSlice}) AS entries FROM ${slicesOf(projectId)} AS s`,
    sliceRow,
  );
  const entries = slices.flatMap((slice) => slice.entries ?? []);
  return entries.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]).map(([, id]) => id);
}
