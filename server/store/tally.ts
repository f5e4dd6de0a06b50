import type { Circumstances } from '../event/error-event.js';
import { LEVELS, rankOf } from '../event/level.js';
import { addCounts, takeCounts } from './counts.js';
import { boundFacets, type KnownFacets } from './facet-bounds.js';
import {
  facetsOf,
  identityOf,
  LEVEL_FACET,
  OVERFLOW,
  overflowOf,
  type FacetCount,
} from './facets.js';
import type { StoredMarks } from './occurrence-codec.js';
import type { Session } from './session.js';
import { join, quoted, raw, sql } from './sql.js';
import { countAbsentUsers, type Visit } from './user-counts.js';

export const HOUR_MS = 3_600_000;

export interface PlacedError {
  keyId: number;
  groupId: number;
  error: Circumstances & StoredMarks;
  /** Set where it only changes keys: looking for its user in every key of the group is then waste. */
  staysInGroup?: boolean;
}

type Totals = { id: number; count: number; level: number; firstSeen: Date; lastSeen: Date };

/** What tallies need of an error. It lets go of the rest, for one that has to wait. */
export function talliedPartOf({ keyId, groupId, error }: PlacedError): PlacedError {
  const { timestamp, level, app, release, environment, groupedUrl, userId, tags, metadata } = error;
  return {
    keyId,
    groupId,
    error: { timestamp, level, app, release, environment, groupedUrl, userId, tags, metadata },
  };
}

export function addToGroupTotals(session: Session, placed: PlacedError[]): Promise<void> {
  return addTotals(session, 'Group', totalsBy(placed, 'groupId'));
}

/** Of the groups' own figures, this and its opposite keep up only the number of users. */
export async function addToKeyTallies(
  session: Session,
  placed: PlacedError[],
  known?: KnownFacets,
): Promise<void> {
  await addTotals(session, 'Key', totalsBy(placed, 'keyId'));
  await countAbsentUsers(session, visitsOf(placed), 1);
  await addCounts(session, 'KeyUser', userCounts(placed));
  await addCounts(session, 'KeyHour', hourCounts(placed));
  const bounded = await boundFacets(session, facetCounts(placed), known);
  // Only the overflow rows can be named twice.
  const overflows = bounded.filter(({ value }) => value === OVERFLOW);
  const others = bounded.filter(({ value }) => value !== OVERFLOW);
  await addCounts(session, 'KeyFacet', [...others, ...summed(overflows, identityOf)]);
}

/** Call it once the occurrences have left their keys. */
export async function takeFromKeyTallies(session: Session, placed: PlacedError[]): Promise<void> {
  await takeCounts(session, 'KeyUser', userCounts(placed));
  await countAbsentUsers(session, visitsOf(placed), -1);
  await takeCounts(session, 'KeyHour', hourCounts(placed));
  let facets = facetCounts(placed);
  while (facets.length > 0) {
    const short = await takeCounts(session, 'KeyFacet', facets);
    facets = summed(
      short.flatMap((count) => overflowOf(count) ?? []),
      identityOf,
    );
  }
  const levels = LEVELS.map((level, rank) => sql`WHEN ${level} THEN ${raw(String(rank))}`);
  const ofKey = sql`FROM "Occurrence" o WHERE o."keyId" = t.id`;
  await session.run(sql`UPDATE "Key" AS t SET
      count = t.count - given.count,
      level = coalesce((SELECT max(CASE f.value ${join(levels, ' ')} END)
        FROM "KeyFacet" f WHERE f."keyId" = t.id AND f.name = ${LEVEL_FACET}), 0),
      "firstSeen" = coalesce((SELECT min(o.timestamp) ${ofKey}), t."firstSeen"),
      "lastSeen" = coalesce((SELECT max(o.timestamp) ${ofKey}), t."lastSeen")
    FROM ${session.table(totalsBy(placed, 'keyId'))} AS given WHERE t.id = given.id`);
}

function visitsOf(placed: PlacedError[]): Visit[] {
  return placed.flatMap(({ groupId, staysInGroup, error: { userId } }) =>
    userId === undefined || staysInGroup ? [] : { groupId, userId },
  );
}

function totalsBy(placed: PlacedError[], owner: 'keyId' | 'groupId'): Totals[] {
  const totals = new Map<number, Totals>();
  for (const one of placed) {
    const { error } = one;
    const id = one[owner];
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
    if (timestamp.getTime() < total.firstSeen.getTime()) total.firstSeen = timestamp;
    if (timestamp.getTime() > total.lastSeen.getTime()) total.lastSeen = timestamp;
    totals.set(id, total);
  }
  return [...totals.values()];
}

export function summed<Count extends { count: number }>(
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
    userId === undefined ? [] : { keyId, userId, count: 1 },
  );
  return summed(counts, ({ keyId, userId }) => `${keyId} ${userId}`);
}

function facetCounts(placed: PlacedError[]): FacetCount[] {
  const counts: FacetCount[] = [];
  // Intake spends more time here than on any other tally, and joined strings are slow to look up.
  const byKey = new Map<number, Map<string, Map<string, FacetCount>>>();
  for (const { keyId, error } of placed) {
    let byName = byKey.get(keyId);
    if (!byName) byKey.set(keyId, (byName = new Map()));
    for (const [name, value] of facetsOf(error)) {
      let byValue = byName.get(name);
      if (!byValue) byName.set(name, (byValue = new Map()));
      let facet = byValue.get(value);
      if (!facet) {
        facet = { keyId, name, value, count: 0 };
        byValue.set(value, facet);
        counts.push(facet);
      }
      facet.count += 1;
    }
  }
  return counts;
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
