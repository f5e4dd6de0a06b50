import { z } from 'zod';
import type { Json } from '../../engine/event/json.js';
import { levelAt } from '../../engine/event/level.js';
import type { Session } from '../db/session.js';
import { allOf, integer, ownJson, quoted, raw, sql, time } from '../db/sql.js';
import { groupCondition, type GroupFilter } from './group-filter.js';
import { basicGroupRow, titleOf } from './group-states.js';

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

export async function listGroups(session: Session, request: GroupPageRequest): Promise<Group[]> {
  const { projectId, filter, sort, direction, after, take } = request;
  const column = sql`g.${quoted(sort)}`;
  const isTime = sort === 'lastSeen' || sort === 'firstSeen';
  const where = allOf([
    sql`g."projectId" = ${projectId}`,
    after &&
      sql`(${column}, g.id) ${raw(direction === 'ASC' ? '>' : '<')}
        (${isTime ? new Date(after[0]) : sql`CAST(${after[0]} AS BIGINT)`}, CAST(${after[1]} AS BIGINT))`,
  ]);
  const order = sql`${column} ${raw(direction)}, g.id ${raw(direction)}`;
  const condition = groupCondition(session, filter, { projectId, isWhole: false });
  return session.all(
    sql`SELECT * FROM "Group" g WHERE ${where} AND ${condition} ORDER BY ${order} LIMIT ${take}`,
    groupRow,
  );
}

export async function countGroups(
  session: Session,
  projectId: number,
  filter: GroupFilter,
): Promise<number> {
  const condition = groupCondition(session, filter, { projectId, isWhole: true });
  return session.count(sql`FROM "Group" g WHERE g."projectId" = ${projectId} AND ${condition}`);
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

/** An id that no stored group is past. */
export async function lastGroupId(session: Session): Promise<number> {
  const [lastId = 0] = await session.ids(sql`SELECT id FROM "Group" ORDER BY id DESC LIMIT 1`);
  return lastId;
}

/** Those of these groups that have no key left. */
export function findKeylessGroupIds(session: Session, ids: number[]): Promise<number[]> {
  return session.ids(sql`SELECT id FROM "Group" g
    WHERE id IN ${session.list(ids)} AND NOT EXISTS (SELECT 1 FROM "Key" k WHERE k."groupId" = g.id)`);
}
