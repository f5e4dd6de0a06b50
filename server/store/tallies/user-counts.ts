import { z } from 'zod';
import type { ProjectTransaction } from '../db/database.js';
import type { Session } from '../db/session.js';
import { empty, integer, literal, sql } from '../db/sql.js';
import { enqueueJob } from '../queues/jobs.js';

/** About how many tallies one step of a recount reads while it holds the project's lock. */
const USERS_PER_STEP = 10_000;

export type Visit = { groupId: number; userId: string };

const userCountRow = z.object({ id: integer, count: integer });
export type UserCount = z.output<typeof userCountRow>;

/**
 * Counts, for each group, the given users that none of its keys has. Call it before adding users to
 * keys, and after removing them.
 */
export async function countAbsentUsers(session: Session, visits: Visit[]): Promise<UserCount[]> {
  if (visits.length === 0) return [];
  return session.all(
    sql`SELECT g.id, count(DISTINCT given."userId") AS count
      FROM ${session.table(visits)} AS given JOIN "Group" g ON g.id = given."groupId"
      WHERE (g."usersCountedTo" IS NULL OR given."userId" <= g."usersCountedTo") AND (
        SELECT 1 FROM "Key" k JOIN "KeyUser" u ON u."keyId" = k.id
        WHERE k."groupId" = given."groupId" AND u."userId" = given."userId" LIMIT 1) IS NULL
      GROUP BY g.id`,
    userCountRow,
  );
}

export async function addToUserCounts(session: Session, counts: UserCount[], sign: 1 | -1) {
  if (counts.length === 0) return;
  await session.send(sql`UPDATE "Group" AS t SET "userCount" = t."userCount" + ${literal(sign)} * given.count
    FROM ${session.table(counts)} AS given WHERE t.id = given.id`);
}

/** For groups whose keys changed. A large count is finished by a job, so that intake is not held up. */
export async function recountUsers(
  transaction: ProjectTransaction,
  groupIds: number[],
): Promise<void> {
  await transaction.update('Group', groupIds, { userCount: 0, usersCountedTo: null });
  // A merge empties all of its groups but one, and those need no counting.
  const keyedIds = await transaction.ids(sql`UPDATE "Group" AS g SET "usersCountedTo" = ''
    WHERE g.id IN ${transaction.list(groupIds)}
      AND EXISTS (SELECT 1 FROM "Key" k WHERE k."groupId" = g.id) RETURNING id`);
  const started = performance.now();
  const unfinished: number[] = [];
  for (const groupId of keyedIds) {
    const hasTime = performance.now() - started < 50;
    if (!hasTime || !(await countMoreUsers(transaction, groupId))) unfinished.push(groupId);
  }
  if (unfinished.length > 0) await enqueueJob(transaction, 'RECOUNT', { groupIds: unfinished });
}

/** Counts the next range of a group's user ids, and gives true when that was the last. */
export async function countMoreUsers(
  transaction: ProjectTransaction,
  groupId: number,
): Promise<boolean> {
  const [group] = await transaction.all(
    sql`SELECT "usersCountedTo" AS start, (SELECT count(*) FROM "Key" WHERE "groupId" = g.id) AS keys
      FROM "Group" g WHERE id = ${groupId} AND "usersCountedTo" IS NOT NULL`,
    z.object({ start: z.string(), keys: integer }),
  );
  if (!group) return true;
  const perKey = Math.ceil(USERS_PER_STEP / (group.keys + 1));
  const [range] = await transaction.all(
    sql`SELECT min((SELECT u."userId" FROM "KeyUser" u WHERE u."keyId" = k.id AND u."userId" > ${group.start}
        ORDER BY u."userId" LIMIT 1 OFFSET ${perKey})) AS stop
      FROM "Key" k WHERE k."groupId" = ${groupId}`,
    z.object({ stop: z.string().nullable() }),
  );
  const stop = range?.stop ?? null;
  await transaction.run(sql`UPDATE "Group" SET "usersCountedTo" = ${stop}, "userCount" = "userCount" + (
      SELECT count(DISTINCT u."userId") FROM "Key" k JOIN "KeyUser" u ON u."keyId" = k.id
      WHERE k."groupId" = ${groupId} AND u."userId" > ${group.start}
        ${stop === null ? empty : sql`AND u."userId" <= ${stop}`})
    WHERE id = ${groupId}`);
  return stop === null;
}
