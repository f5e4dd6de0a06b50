import { z } from 'zod';
import type { Circumstances } from '../event/error-event.js';
import { rankOf } from '../event/level.js';
import type { Row } from './dialect.js';
import { boundFacets, facetsOf, identityOf, type FacetCount } from './facets.js';
import type { Placement } from './place-keys.js';
import type { Session } from './session.js';
import { integer, join, quoted, sql } from './sql.js';

export const HOUR_MS = 3_600_000;

export interface PlacedError extends Placement {
  error: Circumstances;
}

type Totals = { id: number; count: number; level: number; firstSeen: Date; lastSeen: Date };

/** Adds a batch of errors to every counter, with one statement for each table. */
export async function addToTallies(session: Session, placed: PlacedError[]): Promise<void> {
  if (placed.length === 0) return;
  await addTotals(session, 'Key', totalsBy(placed, 'keyId'));
  await addTotals(session, 'Group', totalsBy(placed, 'groupId'));
  await addNewUsersToGroups(session, placed);
  await addCounts(session, 'KeyUser', userCounts(placed));
  await addCounts(session, 'KeyHour', hourCounts(placed));
  const facets = await boundFacets(session, facetCounts(placed));
  await addCounts(session, 'KeyFacet', summed(facets, identityOf));
}

function totalsBy(placed: PlacedError[], owner: keyof Placement): Totals[] {
  const totals = new Map<number, Totals>();
  for (const { error, [owner]: id } of placed) {
    const { timestamp } = error;
    const total = totals.get(id) ?? {
      id,
      count: 0,
      level: 0,
      firstSeen: timestamp,
      lastSeen: timestamp,
    };
    total.count += 1;
    total.level = Math.max(total.level, rankOf(error.level));
    if (timestamp < total.firstSeen) total.firstSeen = timestamp;
    if (timestamp > total.lastSeen) total.lastSeen = timestamp;
    totals.set(id, total);
  }
  return [...totals.values()];
}

function summed<Count extends { count: number }>(
  counts: Count[],
  identify: (count: Count) => string,
): Count[] {
  const sums = new Map<string, Count>();
  for (const count of counts) {
    const identity = identify(count);
    const sum = sums.get(identity);
    if (sum) sum.count += count.count;
    else sums.set(identity, { ...count });
  }
  return [...sums.values()];
}

function hourCounts(placed: PlacedError[]) {
  const counts = placed.map(({ keyId, error }) => ({
    keyId,
    hour: Math.floor(error.timestamp.getTime() / HOUR_MS),
    count: 1,
  }));
  return summed(counts, ({ keyId, hour }) => `${keyId} ${hour}`);
}

function userCounts(placed: PlacedError[]) {
  const counts = placed.flatMap(({ keyId, error: { userId } }) =>
    userId === undefined ? [] : [{ keyId, userId, count: 1 }],
  );
  return summed(counts, ({ keyId, userId }) => `${keyId} ${userId}`);
}

function facetCounts(placed: PlacedError[]): FacetCount[] {
  const counts = placed.flatMap(({ keyId, error }) =>
    facetsOf(error).map(([name, value]) => ({ keyId, name, value, count: 1 })),
  );
  return summed(counts, identityOf);
}

async function addTotals(
  session: Session,
  table: 'Key' | 'Group',
  totals: Totals[],
): Promise<void> {
  await session.run(sql`UPDATE ${quoted(table)} AS t SET
      count = t.count + given.count,
      level = CASE WHEN given.level > t.level THEN given.level ELSE t.level END,
      "firstSeen" = CASE WHEN given."firstSeen" < t."firstSeen"
        THEN given."firstSeen" ELSE t."firstSeen" END,
      "lastSeen" = CASE WHEN given."lastSeen" > t."lastSeen"
        THEN given."lastSeen" ELSE t."lastSeen" END
    FROM ${session.table(totals)} AS given WHERE t.id = given.id`);
}

/** Must run before the users are added to their keys. */
async function addNewUsersToGroups(session: Session, placed: PlacedError[]): Promise<void> {
  const visits = placed.flatMap(({ groupId, error: { userId } }) =>
    userId === undefined ? [] : [{ groupId, userId }],
  );
  if (visits.length === 0) return;
  const newcomers = await session.all(
    sql`SELECT "groupId" AS id, count(DISTINCT "userId") AS count
      FROM ${session.table(visits)} AS given WHERE NOT EXISTS (
        SELECT 1 FROM "Key" k JOIN "KeyUser" u ON u."keyId" = k.id
        WHERE k."groupId" = given."groupId" AND u."userId" = given."userId")
      GROUP BY "groupId"`,
    z.object({ id: integer, count: integer }),
  );
  if (newcomers.length === 0) return;
  await session.run(sql`UPDATE "Group" AS t SET "userCount" = t."userCount" + given.count
    FROM ${session.table(newcomers)} AS given WHERE t.id = given.id`);
}

function addCounts(
  session: Session,
  table: 'KeyHour' | 'KeyFacet' | 'KeyUser',
  counts: Row[],
): Promise<void> {
  const identity = Object.keys(counts[0] ?? {}).filter((column) => column !== 'count');
  if (identity.length === 0) return Promise.resolve();
  return session.insert(
    table,
    counts,
    sql`ON CONFLICT (${join(identity.map(quoted))})
      DO UPDATE SET count = ${quoted(table)}.count + excluded.count`,
  );
}
