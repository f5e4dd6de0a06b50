import { z } from 'zod';
import type { Json } from '../event/json.js';
import { levelAt } from '../event/level.js';
import { groupCondition, type GroupFilter } from './group-filter.js';
import { basicGroupRow, titleOf } from './group-states.js';
import type { Session } from './session.js';
import { allOf, integer, ownJson, quoted, raw, sql, time } from './sql.js';

const groupRow = basicGroupRow
  .extend({
    userCount: integer,
    level: integer.transform(levelAt),
    firstSeen: time,
    lastSeen: time,
    invariants: ownJson<Json>().nullable(),
    reopenCount: integer,
    lastReopenedAt: time.nullable(),
    lastViolatedInvariant: ownJson<Json>().nullable(),
    predecessorId: integer.nullable(),
  })
  .transform((row) => ({ ...row, title: titleOf(row) }));

export type Group = z.output<typeof groupRow>;
export type GroupSort = 'count' | 'lastSeen' | 'firstSeen' | 'level';

export interface GroupPageRequest {
  projectId: number;
  filter: GroupFilter;
  sort: GroupSort;
  direction: 'ASC' | 'DESC';
  /** The sort value and id of the group before the page. */
  after?: [number, number];
  take: number;
}

export function listGroups(session: Session, request: GroupPageRequest): Promise<Group[]> {
  const { projectId, filter, sort, direction, after, take } = request;
  const column = sql`g.${quoted(sort)}`;
  const isTime = sort === 'lastSeen' || sort === 'firstSeen';
  const where = allOf([
    sql`g."projectId" = ${projectId}`,
    groupCondition(session, filter),
    after &&
      sql`(${column}, g.id) ${raw(direction === 'ASC' ? '>' : '<')}
        (${isTime ? new Date(after[0]) : sql`CAST(${after[0]} AS BIGINT)`}, CAST(${after[1]} AS BIGINT))`,
  ]);
  return session.all(
    sql`SELECT * FROM "Group" g WHERE ${where}
      ORDER BY ${column} ${raw(direction)}, g.id ${raw(direction)} LIMIT ${take}`,
    groupRow,
  );
}

export function countGroups(
  session: Session,
  projectId: number,
  filter: GroupFilter,
): Promise<number> {
  return session.count(sql`FROM "Group" g
    WHERE g."projectId" = ${projectId} AND ${groupCondition(session, filter)}`);
}

/** Gives those of the groups that exist and pass the filter, by id. */
export async function findGroups(
  session: Session,
  ids: readonly number[],
  filter: GroupFilter = {},
): Promise<Map<number, Group>> {
  const groups = await session.all(
    sql`SELECT * FROM "Group" g WHERE g.id IN ${session.list(ids)} AND ${groupCondition(session, filter)}`,
    groupRow,
  );
  return new Map(groups.map((group) => [group.id, group]));
}

/** Gives, for each id, the group that it stands for now: itself, or the one that it is merged into. */
export async function resolveGroups(
  session: Session,
  ids: readonly number[],
): Promise<Map<number, Group>> {
  const rows = await session.all(
    sql`SELECT named.id AS asked, g.* FROM "Group" named JOIN "Group" g ON g.id = coalesce(named."rootId", named.id)
      WHERE named.id IN ${session.list(ids)}`,
    z.looseObject({ asked: integer }),
  );
  return new Map(rows.map((row) => [row.asked, groupRow.parse(row)]));
}
