import { LEVELS } from '../../engine/event/level.js';
import type { ProjectSession } from '../db/project-transaction.js';
import type { Session } from '../db/session.js';
import { join, literal, quoted, sql } from '../db/sql.js';
import { addCounts, summed, takeCounts } from './counts.js';
import { boundFacets } from './facet-bounds.js';
import { identityOf, LEVEL_FACET, OVERFLOW, overflowOf, type FacetCount } from './facets.js';
import { addToTotals, emptyTotals, KeySums, type PlacedError, type Totals } from './key-sums.js';
import { withRoutesNoted } from './routes.js';
import { addToUserCounts, countAbsentUsers, type UserCount } from './user-counts.js';

export function addToGroupTotals(
  session: Session,
  errors: { groupId: number; timestamp: Date; level: number }[],
): Promise<void> {
  const byGroup = new Map<number, Totals>();
  for (const { groupId, timestamp, level } of errors) {
    let totals = byGroup.get(groupId);
    if (!totals) byGroup.set(groupId, (totals = emptyTotals(groupId, timestamp)));
    addToTotals(totals, timestamp, level);
  }
  return addTotals(session, 'Group', [...byGroup.values()]);
}

/** Of the groups' own figures, this and its opposite keep up only the number of users. */
export async function addToKeyTallies(session: ProjectSession, sums: KeySums): Promise<void> {
  await addToUserCounts(session, await addToKeysOnly(session, sums), 1);
}

/** It changes no row that intake does. Gives the users that the groups are to gain. */
export async function addToKeysOnly(session: ProjectSession, sums: KeySums): Promise<UserCount[]> {
  if (sums.errors === 0) return [];
  // Reads come first, as they would wait for all that was sent before them.
  const bounded = await boundFacets(session, sums.facets);
  const newUsers = await countAbsentUsers(session, sums.visits);
  const routes = await withRoutesNoted(session, sums.routes);
  await addTotals(session, 'Key', sums.totals);
  await session.updateEach('Key', routes);
  await addCounts(session, 'KeyUser', sums.users);
  await addCounts(session, 'KeyHour', sums.hours);
  await addCounts(session, 'KeyDay', sums.days);
  await addBoundedFacets(session, bounded);
  return newUsers;
}

export async function addFacetCounts(session: ProjectSession, counts: FacetCount[]): Promise<void> {
  await addBoundedFacets(session, await boundFacets(session, counts));
}

async function addBoundedFacets(session: ProjectSession, bounded: FacetCount[]): Promise<void> {
  // Only the overflow rows can be named twice.
  const overflows = bounded.filter(({ value }) => value === OVERFLOW);
  const others = bounded.filter(({ value }) => value !== OVERFLOW);
  await addCounts(session, 'KeyFacet', [...others, ...summed(overflows, identityOf)]);
}

/** What a value's own row lacks was counted with the overflow. */
export async function takeFacetCounts(session: Session, counts: FacetCount[]): Promise<void> {
  for (let left = counts; left.length > 0;) {
    const short = await takeCounts(session, 'KeyFacet', left);
    left = summed(
      short.flatMap((count) => overflowOf(count) ?? []),
      identityOf,
    );
  }
}

/** Moves counts from rows that have them to others, whatever the limits on facets. */
export async function moveFacetCounts(
  session: ProjectSession,
  moves: [from: FacetCount, to: FacetCount][],
): Promise<void> {
  const [taken, given] = [moves.map(([from]) => from), moves.map(([, to]) => to)];
  await takeCounts(session, 'KeyFacet', taken);
  await addCounts(session, 'KeyFacet', summed(given, identityOf));
}

/** Call it once the occurrences have left their keys. */
export async function takeFromKeyTallies(session: Session, placed: PlacedError[]): Promise<void> {
  const sums = new KeySums(placed);
  await takeCounts(session, 'KeyUser', sums.users);
  await addToUserCounts(session, await countAbsentUsers(session, sums.visits), -1);
  await takeCounts(session, 'KeyHour', sums.hours);
  await takeCounts(session, 'KeyDay', sums.days);
  await takeFacetCounts(session, sums.facets);
  const levels = LEVELS.map((level, rank) => sql`WHEN ${level} THEN ${literal(rank)}`);
  const ofKey = sql`FROM "Occurrence" o WHERE o."keyId" = t.id`;
  await session.run(sql`UPDATE "Key" AS t SET
      count = t.count - given.count,
      level = coalesce((SELECT max(CASE f.value ${join(levels, ' ')} END)
        FROM "KeyFacet" f WHERE f."keyId" = t.id AND f.name = ${LEVEL_FACET}), 0),
      "firstSeen" = coalesce((SELECT min(o.timestamp) ${ofKey}), t."firstSeen"),
      "lastSeen" = coalesce((SELECT max(o.timestamp) ${ofKey}), t."lastSeen")
    FROM ${session.table(sums.totals)} AS given WHERE t.id = given.id`);
}

async function addTotals(
  session: Session,
  table: 'Key' | 'Group',
  totals: Totals[],
): Promise<void> {
  await session.send(sql`UPDATE ${quoted(table)} AS t SET
      count = t.count + given.count,
      level = CASE WHEN t.count = 0 OR given.level > t.level THEN given.level ELSE t.level END,
      "firstSeen" = CASE WHEN t.count = 0 OR given."firstSeen" < t."firstSeen"
        THEN given."firstSeen" ELSE t."firstSeen" END,
      "lastSeen" = CASE WHEN t.count = 0 OR given."lastSeen" > t."lastSeen"
        THEN given."lastSeen" ELSE t."lastSeen" END
    FROM ${session.table(totals)} AS given WHERE t.id = given.id`);
}
