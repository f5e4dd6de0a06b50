// Finds the errors that alerts are judged on, and tell of.
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, literal, sql, type Sql } from '../db/sql.js';
import { passesFilter, passesRule, type AlertFilter, type AlertRule } from './rule.js';

/** Of a larger group, only so many errors are asked whether they passed. */
const MOST_READ_FOR_PAST = 100_000;

/** A place in a project's feed, with the last occurrence up to there. */
export interface FeedPlace {
  commit: number;
  errorId: number;
}

/** It is one statement, so that the two belong together. */
export async function readFeedEnd(session: Session, projectId: number): Promise<FeedPlace> {
  const [end] = await session.all(
    sql`SELECT "feedHead" AS "commit", coalesce((SELECT id FROM "Occurrence"
        WHERE "projectId" = ${projectId} ORDER BY "projectId" DESC, id DESC LIMIT 1), 0) AS "errorId"
      FROM "Project" WHERE id = ${projectId}`,
    z.object({ commit: integer, errorId: integer }),
  );
  return end ?? { commit: 0, errorId: 0 };
}

/** By group, the first and the last error of a stretch of arrivals that pass a rule. */
export async function findPassingArrivals(
  session: Session,
  projectId: number,
  rule: AlertRule,
  { afterId, lastId }: { afterId: number; lastId: number },
): Promise<Map<number, [first: number, last: number]>> {
  const rows = await session.tuples<[number, number, number]>(
    [sql`"groupId"`, sql`earliest`, sql`latest`],
    sql`FROM (SELECT k."groupId", min(a.earliest) AS earliest, max(a.latest) AS latest FROM (
        SELECT o."keyId" + 0 AS "keyId", min(o.id) AS earliest, max(o.id) AS latest FROM "Occurrence" o
        WHERE o."projectId" = ${projectId} AND o.id > ${afterId} AND o.id <= ${lastId}
          AND ${passesRule(session, rule)} GROUP BY 1
      ) AS a CROSS JOIN "Key" k WHERE ${session.dialect.isLookedUp(sql`k.id`, sql`a."keyId"`)}
      GROUP BY 1) AS found`,
  );
  return new Map(rows.map(([groupId, first, last]) => [groupId, [first, last]]));
}

/** Those of these occurrences that pass a rule. */
export async function keepPassing(session: Session, ids: number[], rule: AlertRule) {
  if (ids.length === 0) return new Set<number>();
  return new Set(
    await session.ids(sql`SELECT o.id FROM "Occurrence" o
      WHERE o.id ${session.dialect.among(sql`SELECT * FROM ${session.list(ids)} AS given`)}
        AND ${passesRule(session, rule)}`),
  );
}

/** Those of these groups that have an error up to `lastId` which passes a rule. */
export async function keepPassedBefore(
  session: Session,
  groupIds: number[],
  rule: AlertRule,
  lastId: number,
): Promise<Set<number>> {
  if (groupIds.length === 0) return new Set();
  const errors = sql`SELECT o.id, ${passesRule(session, rule)} AS passes
    FROM "Key" k CROSS JOIN "Occurrence" o
    WHERE k."groupId" = g.id AND ${session.dialect.isLookedUp(sql`o."keyId"`, sql`k.id`)}
    LIMIT ${literal(MOST_READ_FOR_PAST)}`;
  return new Set(
    await session.ids(sql`SELECT g.id FROM "Group" g WHERE g.id IN ${session.list(groupIds)}
      AND EXISTS (SELECT 1 FROM (${errors}) AS seen WHERE passes AND seen.id <= ${lastId})`),
  );
}

/** The id of the latest error of the group `g` that meets a condition on the occurrence `o`. */
export function latestErrorOfGroup({ dialect }: Session, condition: Sql = sql`TRUE`): Sql {
  const ofKey = sql`SELECT o.id FROM "Occurrence" o WHERE o."keyId" = k.id AND ${condition}
    ORDER BY o.timestamp DESC, o.id DESC LIMIT 1`;
  return sql`(SELECT latest.id FROM "Key" k CROSS JOIN "Occurrence" latest
    WHERE k."groupId" = g.id AND latest.id ${dialect.among(ofKey)}
    ORDER BY latest.timestamp DESC, latest.id DESC LIMIT 1)`;
}

/** By group, its latest error since a time that passes a filter. */
export async function findLatestPassing(
  session: Session,
  groupIds: number[],
  filter: AlertFilter,
  since: Date,
): Promise<Map<number, number | null>> {
  const passes = sql`o.timestamp >= ${since} AND ${passesFilter(session, filter)}`;
  return new Map(
    await session.tuples<[number, number | null]>(
      [sql`g.id`, latestErrorOfGroup(session, passes)],
      sql`FROM "Group" g WHERE g.id IN ${session.list(groupIds)}`,
    ),
  );
}

export interface Regression {
  groupId: number;
  commit: number;
}

/**
 * For each in turn, the error that reopened the group. Where a regrouping did that with known
 * errors, the group's latest stands in.
 */
export async function findReopeningErrors(session: Session, regressions: Regression[]) {
  if (regressions.length === 0) return [];
  const noted = sql`(SELECT max(a."errorId") FROM "Activity" a
    WHERE a."groupId" = g.id AND a."commitNumber" = given.number)`;
  const given = regressions.map(({ groupId, commit }, place) => ({
    groupId,
    number: commit,
    place,
  }));
  const found = new Map(
    await session.tuples<[number, number | null]>(
      [sql`given.place`, sql`coalesce(${noted}, ${latestErrorOfGroup(session)})`],
      sql`FROM ${session.table(given)} AS given CROSS JOIN "Group" g WHERE g.id = given."groupId"`,
    ),
  );
  return given.map(({ place }) => found.get(place) ?? null);
}
