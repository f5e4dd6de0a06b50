import { rankOf, type Level } from '../../engine/event/level.js';
import type { Session } from '../db/session.js';
import { allOf, sql, type Sql } from '../db/sql.js';
import { occurrenceHasTag, type TagFilter } from '../occurrences/tag-filter.js';
import { COLUMN_FACETS, OVERFLOW, tagFacet } from '../tallies/facets.js';
import { HOUR_MS, hourOf } from '../tallies/hours.js';
import { foldForSearch } from './search-text.js';

export const GROUP_STATUSES = ['OPEN', 'RESOLVED', 'MUTED', 'ARCHIVED'] as const;
export type GroupStatus = (typeof GROUP_STATUSES)[number];

/** What groups and occurrences can both be filtered by. */
export interface CommonFilter {
  level?: Level[] | null;
  environment?: string | null;
  release?: string | null;
  app?: string | null;
  groupedUrl?: string | null;
  tags?: TagFilter[] | null;
  since?: Date | null;
  until?: Date | null;
}

export interface GroupFilter extends CommonFilter {
  status?: GroupStatus[] | null;
  text?: string | null;
}

/** The condition on the group `g`. */
export function groupCondition(session: Session, filter: GroupFilter): Sql {
  const { status, level, tags, since, until, text } = filter;
  const words = foldForSearch(text ?? '')
    .split(/\s+/)
    .filter(Boolean);
  return allOf([
    // With `> 0`, SQLite takes the index on count for every order, and then sorts all groups.
    sql`g.count <> 0`,
    !!status?.length && sql`g.status IN ${session.list(status)}`,
    !!level?.length && sql`g.level IN ${session.list(level.map(rankOf))}`,
    ...COLUMN_FACETS.map((name) => {
      const value = filter[name];
      return typeof value === 'string' && someKey(keyHasFacet(name, value));
    }),
    ...(tags ?? []).map((tag) => someKey(keyHasTag(session, tag))),
    since && sql`g."lastSeen" >= ${since}`,
    until && sql`g."firstSeen" < ${until}`,
    // A group seen before and after the period may have been silent during it.
    since && until && someKey(keySeenIn(since, until)),
    words.length > 0 &&
      someKey(allOf(words.map((word) => session.dialect.contains(sql`k."searchText"`, word)))),
  ]);
}

function someKey(condition: Sql): Sql {
  return sql`EXISTS (SELECT 1 FROM "Key" k WHERE k."groupId" = g.id AND ${condition})`;
}

/** Has PostgreSQL look up each key in the index. It would otherwise scan the rows of all projects. */
const KEY_BY_KEY = sql`LIMIT 1 OFFSET 0`;

function someOccurrence(condition: Sql): Sql {
  return sql`EXISTS (SELECT 1 FROM "Occurrence" o WHERE o."keyId" = k.id AND ${condition} ${KEY_BY_KEY})`;
}

/** Of a pruned key's errors only the hours are known. */
function keySeenIn(since: Date, until: Date): Sql {
  const [first, end] = [hourOf(since), Math.ceil(until.getTime() / HOUR_MS)];
  return sql`(${someOccurrence(sql`o.timestamp >= ${since} AND o.timestamp < ${until}`)}
    OR (k."prunedCount" > 0 AND k."prunedFrom" < ${until} AND k."prunedTo" >= ${since} AND EXISTS (
      SELECT 1 FROM "KeyHour" h WHERE h."keyId" = k.id AND h.hour >= ${first} AND h.hour < ${end} ${KEY_BY_KEY})))`;
}

function keyHasFacet(name: string, value: string): Sql {
  return sql`EXISTS (SELECT 1 FROM "KeyFacet" f
    WHERE f."keyId" = k.id AND f.name = ${name} AND f.value = ${value} ${KEY_BY_KEY})`;
}

/** Occurrences are searched only for a key whose tallies overflowed. */
function keyHasTag(session: Session, tag: TagFilter): Sql {
  return sql`CASE
    WHEN ${keyHasFacet(tagFacet(tag.name), tag.value)} THEN TRUE
    WHEN ${keyOverflowed(tag)} THEN ${someOccurrence(occurrenceHasTag(session, tag))}
    ELSE FALSE END`;
}

function keyOverflowed({ name }: TagFilter): Sql {
  return sql`(${keyHasFacet(tagFacet(name), OVERFLOW)} OR ${keyHasFacet(OVERFLOW, OVERFLOW)})`;
}
