// A key's pruned share is the part of its tallies whose occurrences retention has deleted.
import { z } from 'zod';
import type { ProjectTransaction } from '../db/database.js';
import type { Session } from '../db/session.js';
import { integer, quoted, sql, time } from '../db/sql.js';
import { recountGroups, retotalGroups } from '../groups/group-totals.js';
import { STORED_COUNT } from '../occurrences/stored-counts.js';
import { takeCounts } from './counts.js';
import { noteUnknownRoutes } from './routes.js';
import { addFacetCounts } from './tally.js';
import { addToUserCounts, countAbsentUsers } from './user-counts.js';

/** `id` is that of the key. */
export type PrunedShare = { id: number; count: number; earliest: Date; latest: Date };

export async function addPrunedShares(session: Session, shares: PrunedShare[]): Promise<void> {
  if (shares.length === 0) return;
  await session.run(sql`UPDATE "Key" AS t SET
      "prunedCount" = coalesce(t."prunedCount", 0) + given.count,
      "prunedFrom" = CASE WHEN t."prunedFrom" < given.earliest THEN t."prunedFrom" ELSE given.earliest END,
      "prunedTo" = CASE WHEN t."prunedTo" > given.latest THEN t."prunedTo" ELSE given.latest END
    FROM ${session.table(shares)} AS given WHERE t.id = given.id`);
}

const shareRow = z.object({
  id: integer,
  groupId: integer,
  count: integer,
  earliest: time,
  latest: time,
  stored: integer,
});

export type KeyShare = z.output<typeof shareRow>;

/**
 * Call it once occurrences have left these keys, whose first and last times then cover only those that
 * are still stored. Gives the shares of the keys that have one.
 */
export async function restorePrunedSpans(session: Session, keyIds: number[]): Promise<KeyShare[]> {
  const stored = sql`count - "prunedCount"`;
  return session.all(
    sql`UPDATE "Key" SET
        "firstSeen" = CASE WHEN ${stored} > 0 AND "firstSeen" < "prunedFrom" THEN "firstSeen" ELSE "prunedFrom" END,
        "lastSeen" = CASE WHEN ${stored} > 0 AND "lastSeen" > "prunedTo" THEN "lastSeen" ELSE "prunedTo" END
      WHERE id IN ${session.list([...new Set(keyIds)])} AND "prunedCount" > 0
      RETURNING id, "groupId", "prunedCount" AS count, "prunedFrom" AS earliest, "prunedTo" AS latest,
        ${stored} AS stored`,
    shareRow,
  );
}

/** Leaves keys that have no stored errors with no errors at all. */
export async function emptyKeys(session: Session, keyIds: number[]): Promise<void> {
  for (const table of ['KeyHour', 'KeyDay', 'KeyUser', 'KeyFacet'])
    await session.run(sql`DELETE FROM ${quoted(table)} WHERE "keyId" IN ${session.list(keyIds)}`);
  const none = { count: 0, level: 0, prunedCount: null, prunedFrom: null, prunedTo: null };
  await session.update('Key', keyIds, { ...none, routes: null });
}

/**
 * Hands the share of a key with no stored errors to the first of these keys that has some. All that
 * is left in its tallies is that share.
 */
export async function bequeathShare(
  transaction: ProjectTransaction,
  { id, groupId, count, earliest, latest }: KeyShare,
  heirIds: number[],
): Promise<void> {
  const living = await transaction.all(
    sql`SELECT id, "groupId" FROM "Key" k WHERE id IN ${transaction.list(heirIds)} AND ${STORED_COUNT} > 0`,
    z.object({ id: integer, groupId: integer }),
  );
  const [heir] = living.toSorted((a, b) => heirIds.indexOf(a.id) - heirIds.indexOf(b.id));
  if (!heir) return;
  await addPrunedShares(transaction, [{ id: heir.id, count, earliest, latest }]);
  await transaction.run(sql`UPDATE "Key" AS t SET count = t.count + k.count,
      level = CASE WHEN k.level > t.level THEN k.level ELSE t.level END
    FROM "Key" k WHERE t.id = ${heir.id} AND k.id = ${id}`);
  await restorePrunedSpans(transaction, [heir.id]);
  await copyTallies(transaction, id, heir.id);
  await emptyKeys(transaction, [id]);
  if (heir.groupId === groupId) await retotalGroups(transaction, [groupId]);
  else await recountGroups(transaction, [groupId, heir.groupId]);
}

/** Takes this many of a user's errors off a key's tally of users. Gives the key, unless fewer are pruned. */
export async function takePrunedUser(
  session: Session,
  keyId: number,
  userId: string,
  count: number,
) {
  const [key] = await session.all(
    sql`SELECT k."groupId", k.count FROM "Key" k JOIN "KeyUser" u ON u."keyId" = k.id
      WHERE k.id = ${keyId} AND u."userId" = ${userId} AND u.count >= ${count}
        AND k."prunedCount" >= ${count}`,
    z.object({ groupId: integer, count: integer }),
  );
  if (!key) return undefined;
  await takeCounts(session, 'KeyUser', [{ keyId, userId, count }]);
  const gone = await countAbsentUsers(session, [{ groupId: key.groupId, userId }]);
  await addToUserCounts(session, gone, -1);
  return key;
}

/** Forgets a key's grouped URLs that were seen at most this often, and only in pruned errors. */
export async function deletePrunedUrls(
  session: Session,
  keyId: number,
  most: number,
): Promise<void> {
  await session.run(sql`DELETE FROM "KeyFacet" AS f
    WHERE f."keyId" = ${keyId} AND f.name = 'groupedUrl' AND f.count <= ${most}
      AND NOT EXISTS (SELECT 1 FROM "Occurrence" o WHERE o."keyId" = f."keyId" AND o."groupedUrl" = f.value)`);
}

export function readFacets(session: Session, keyId: number) {
  return session.all(
    sql`SELECT "keyId", name, value, count FROM "KeyFacet" WHERE "keyId" = ${keyId} ORDER BY count DESC`,
    z.object({ keyId: integer, name: z.string(), value: z.string(), count: integer }),
  );
}

async function copyTallies(
  session: ProjectTransaction,
  fromId: number,
  toId: number,
): Promise<void> {
  for (const [table, column] of [
    [quoted('KeyHour'), sql`hour, release, environment, app, level`],
    [quoted('KeyDay'), sql`day, release, environment, app, level`],
    [quoted('KeyUser'), quoted('userId')],
  ]) {
    await session.run(sql`INSERT INTO ${table} ("keyId", ${column}, "projectId", count)
      SELECT CAST(${toId} AS INTEGER), ${column}, "projectId", count FROM ${table} WHERE "keyId" = ${fromId}
      ON CONFLICT ("keyId", ${column}) DO UPDATE SET count = ${table}.count + excluded.count`);
  }
  const facets = (await readFacets(session, fromId)).map((facet) => ({ ...facet, keyId: toId }));
  await addFacetCounts(session, facets);
  await noteUnknownRoutes(session, [toId]);
}
