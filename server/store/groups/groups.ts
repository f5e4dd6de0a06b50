import { z } from 'zod';
import type { Json } from '../../engine/event/json.js';
import { levelAt } from '../../engine/event/level.js';
import type { Session } from '../db/session.js';
import { integer, ownJson, sql, time, type Sql } from '../db/sql.js';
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

/** `where` is a condition on the group `g`, and any order and limit. */
export function selectGroups(session: Session, where: Sql): Promise<Group[]> {
  return session.all(sql`SELECT * FROM "Group" g WHERE ${where}`, groupRow);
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
