// When groups began.
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, literal, sql, time, type Sql } from '../db/sql.js';
import { DAY_MS } from '../tallies/hours.js';

/** An older time most likely comes from a clock that was not set. */
const BELIEVED_MS = 5 * 365 * DAY_MS;
/** It bounds the search for the neighbours of a group whose environment is rare. */
const MOST_PASSED = 200;
const LATEST_GROUPS = 1000;

/** For each group, the `take` of its environment that began just before it and just after it, if within `withinMs`. */
export async function findBegunNear(
  session: Session,
  groupIds: number[],
  { take, withinMs }: { take: number; withinMs: number },
): Promise<Map<number, number[]>> {
  const side = (comparison: Sql, order: Sql) =>
    sql`SELECT g.id AS "groupId", n.id, g."firstSeen" AS own, n."firstSeen" AS other
      FROM "Group" g JOIN "Group" n ON n.id ${session.dialect.among(sql`SELECT id FROM (
          SELECT o.id, o."firstSeen", o.environment FROM "Group" o
          WHERE o."projectId" = g."projectId" AND (o."firstSeen", o.id) ${comparison} (g."firstSeen", g.id)
            AND o.count > 0 ORDER BY o."firstSeen" ${order}, o.id ${order} LIMIT ${literal(MOST_PASSED)}
        ) AS o WHERE coalesce(o.environment, 'production') = coalesce(g.environment, 'production')
        ORDER BY o."firstSeen" ${order}, o.id ${order} LIMIT ${take}`)}
      WHERE g.id IN ${session.list(groupIds)}`;
  const rows = await session.all(
    sql`${side(sql`<`, sql`DESC`)} UNION ALL ${side(sql`>`, sql`ASC`)}`,
    z
      .object({ groupId: integer, id: integer, own: time, other: time })
      .transform(({ own, other, ...ids }) => ({ ...ids, gap: Math.abs(+own - +other) })),
  );
  const near = new Map(groupIds.map((id): [number, number[]] => [id, []]));
  for (const { groupId, id, gap } of rows.sort((a, b) => a.gap - b.gap || a.id - b.id))
    if (gap <= withinMs) near.get(groupId)?.push(id);
  return near;
}

/**
 * When an environment's first group began, and how often its latest have, up to its last error.
 * `environment` is as `comparedEnvironment` gives it.
 */
export async function readPace(session: Session, projectId: number, environment?: string) {
  const timesOf = (column: Sql, order: Sql, take: number) =>
    session.all(
      sql`SELECT ${column} AS at FROM "Group" WHERE "projectId" = ${projectId} AND count > 0
        AND coalesce(environment, 'production') = ${environment ?? 'production'}
        AND ${column} > ${new Date(Date.now() - BELIEVED_MS)}
        ORDER BY ${column} ${order} LIMIT ${take}`,
      z.object({ at: time }).transform(({ at }) => at),
    );
  const [firstSeen = new Date()] = await timesOf(sql`"firstSeen"`, sql`ASC`, 1);
  const [lastSeen = firstSeen] = await timesOf(sql`"lastSeen"`, sql`DESC`, 1);
  const latest = await timesOf(sql`"firstSeen"`, sql`DESC`, LATEST_GROUPS);
  const spanMs = Math.max(1, +lastSeen - +(latest.at(-1) ?? firstSeen));
  return { firstSeen, newGroupsPerDay: (latest.length * DAY_MS) / spanMs };
}
