// What a preview reads of the past. It needs current tallies.
import type { Session } from '../db/session.js';
import { sql } from '../db/sql.js';
import { latestErrorOfGroup } from './causes.js';
import type { Period } from './recent-counts.js';
import {
  hasEnvironmentAndLevel,
  isFresh,
  passesFilter,
  type AlertFilter,
  type AlertRule,
} from './rule.js';

/** The groups that began since a time, less those whose latest error was old when it came. */
export function listNewGroups(
  session: Session,
  projectId: number,
  rule: AlertRule,
  since: Date,
  take: number,
): Promise<number[]> {
  const isStale = sql`SELECT NOT (${isFresh(session, rule)}) FROM "Occurrence" o
    WHERE o.id = ${latestErrorOfGroup(session)}`;
  return session.ids(sql`SELECT id FROM "Group" g
    WHERE "projectId" = ${projectId} AND "firstSeen" >= ${since} AND count <> 0
      AND "branchOfSplitId" IS NULL
      AND NOT ${rule.ignoreOlderThanHours > 0 ? sql`coalesce((${isStale}), FALSE)` : sql`FALSE`}
    ORDER BY "firstSeen" DESC LIMIT ${take}`);
}

/** For each regression since a time: its group, and the error that caused it. */
export function listRegressions(session: Session, projectId: number, since: Date, take: number) {
  return session.tuples<[groupId: number, errorId: number | null]>(
    [sql`id`, sql`"errorId"`],
    sql`FROM (SELECT g.id, coalesce(a."errorId", ${latestErrorOfGroup(session)}) AS "errorId"
      FROM "Group" g CROSS JOIN "Activity" a
      WHERE g."projectId" = ${projectId} AND g."lastReopenedAt" >= ${since}
        AND ${session.dialect.isLookedUp(sql`a."groupId"`, sql`g.id`)}
        AND a.kind = 'REGRESSED' AND a."createdAt" >= ${since} LIMIT ${take}) AS found`,
  );
}

/** Each group's errors by the hour, from `firstHour` on. The filter's tags are left out. */
export function readHours(
  session: Session,
  groupIds: number[],
  filter: AlertFilter,
  firstHour: number,
) {
  return session.tuples<[groupId: number, hour: number, count: number]>(
    [sql`"groupId"`, sql`hour`, sql`count`],
    sql`FROM (SELECT k."groupId", h.hour, sum(h.count) AS count FROM "Key" k CROSS JOIN "KeyHour" h
      WHERE k."groupId" IN ${session.list(groupIds)} AND ${session.dialect.isLookedUp(sql`h."keyId"`, sql`k.id`)}
        AND h.hour >= ${firstHour} AND ${hasEnvironmentAndLevel(sql`h`, filter)} GROUP BY 1, 2) AS hours`,
  );
}

/** The stored errors of some groups that pass a filter, in no order. */
export async function readErrorTimes(
  session: Session,
  groupIds: number[],
  filter: AlertFilter,
  { since, until }: Period,
) {
  if (groupIds.length === 0) return [];
  const { dialect } = session;
  return session.tuples<[groupId: number, timeMs: number, userId: string | null]>(
    [sql`k."groupId"`, dialect.millisecondsOf(sql`o.timestamp`), sql`o."userId"`],
    sql`FROM "Key" k CROSS JOIN "Occurrence" o
      WHERE k."groupId" IN ${session.list(groupIds)} AND ${dialect.isLookedUp(sql`o."keyId"`, sql`k.id`)}
        AND o.timestamp >= ${since} AND o.timestamp < ${until} AND ${passesFilter(session, filter)}`,
  );
}
