// The figures that thresholds and spikes are judged on. They need current tallies.
import type { Session } from '../db/session.js';
import { allOf, literal, sql } from '../db/sql.js';
import type { GroupStatus } from '../groups/group-filter.js';
import { countMatches } from '../search/count-matches.js';
import { passesFilter, type AlertFilter, type Threshold } from './rule.js';

/** Users are counted among so many of a group's errors in the period. */
const MOST_READ_FOR_USERS = 100_000;

export interface Period {
  since: Date;
  until: Date;
}

export interface Wanted extends Pick<Threshold, 'count' | 'of'> {
  since: Date;
  statuses: GroupStatus[];
}

/** The groups with an error since a time, and enough errors or users in all. Gives when each was first seen. */
export async function listRecentGroups(session: Session, projectId: number, wanted: Wanted) {
  const { since, statuses, count, of } = wanted;
  const isWanted = allOf([
    sql`"projectId" = ${projectId} AND "lastSeen" >= ${since}`,
    // `+ 0` keeps the planner from the index on count.
    sql`count + 0 >= ${count} AND status IN ${session.list(statuses)}`,
    of === 'USERS' && sql`"userCount" >= ${count}`,
  ]);
  return new Map(
    await session.tuples<[id: number, firstSeenMs: number]>(
      [sql`id`, session.dialect.millisecondsOf(sql`"firstSeen"`)],
      sql`FROM "Group" WHERE ${isWanted}`,
    ),
  );
}

/** By group. Whole hours without tags come from the tallies alone. */
export async function countPassingErrors(
  session: Session,
  projectId: number,
  groupIds: number[],
  { environments, levels, tags }: AlertFilter,
  period: Partial<Period>,
): Promise<Map<number, number>> {
  const counts = new Map<number, number>();
  if (groupIds.length === 0) return counts;
  for (const environment of environments.length > 0 ? environments : [undefined]) {
    const filter = { ...period, environment, level: levels, tags };
    for (const [id, { count }] of await countMatches(session, { projectId, filter }, { groupIds }))
      counts.set(id, (counts.get(id) ?? 0) + count);
  }
  return counts;
}

/** By group. */
export async function countPassingUsers(
  session: Session,
  groupIds: number[],
  filter: AlertFilter,
  { since, until }: Period,
): Promise<Map<number, number>> {
  if (groupIds.length === 0) return new Map();
  const { dialect } = session;
  const errors = sql`SELECT o."userId", ${passesFilter(session, filter)} AS passes
    FROM "Key" k CROSS JOIN "Occurrence" o
    WHERE k."groupId" = g.id AND ${dialect.isLookedUp(sql`o."keyId"`, sql`k.id`)}
      AND o.timestamp >= ${since} AND o.timestamp < ${until} LIMIT ${literal(MOST_READ_FOR_USERS)}`;
  const users = sql`(SELECT count(DISTINCT "userId" ${dialect.byteOrder}) FROM (${errors}) AS seen WHERE passes)`;
  return new Map(
    await session.tuples<[number, number]>(
      [sql`g.id`, users],
      sql`FROM "Group" g WHERE g.id IN ${session.list(groupIds)}`,
    ),
  );
}
