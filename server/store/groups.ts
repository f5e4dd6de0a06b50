import { z } from 'zod';
import { levelAt } from '../event/level.js';
import { GROUP_STATUSES, groupCondition, type GroupFilter } from './group-filter.js';
import type { Session } from './session.js';
import { allOf, integer, quoted, raw, sql, time } from './sql.js';

const groupRow = z.object({
  id: integer,
  projectId: integer,
  title: z.string(),
  culprit: z.string().nullable(),
  environment: z.string().nullable(),
  status: z.enum(GROUP_STATUSES),
  count: integer,
  userCount: integer,
  level: integer.transform(levelAt),
  firstSeen: time,
  lastSeen: time,
});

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
