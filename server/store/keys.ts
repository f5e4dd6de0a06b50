import { z } from 'zod';
import type { Explanation } from '../grouping/key.js';
import { countPerGroup, firstPerGroup } from './per-group.js';
import type { Session } from './session.js';
import { integer, sql, time } from './sql.js';

const keyRow = z.object({
  id: integer,
  projectId: integer,
  groupId: integer,
  hash: z.string(),
  title: z.string(),
  // Only placeKeys writes this column.
  explanation: z.string().transform((json) => JSON.parse(json) as Explanation),
  count: integer,
  firstSeen: time,
  lastSeen: time,
});

export type StoredKey = z.output<typeof keyRow>;

export async function findKeys(
  session: Session,
  ids: readonly number[],
): Promise<Map<number, StoredKey>> {
  const keys = await session.all(sql`SELECT * FROM "Key" WHERE id IN ${session.list(ids)}`, keyRow);
  return new Map(keys.map((key) => [key.id, key]));
}

/** Each group's keys, oldest first. */
export function listKeys(session: Session, groupIds: number[], afterId: number, take: number) {
  return firstPerGroup(session, {
    rows: sql`SELECT * FROM "Key"
      WHERE "groupId" IN ${session.list(groupIds)} AND id > CAST(${afterId} AS BIGINT)`,
    order: sql`id`,
    take,
    row: keyRow,
  });
}

export function countKeys(session: Session, groupIds: readonly number[]) {
  return countPerGroup(session, sql`FROM "Key" k WHERE k."groupId" IN ${session.list(groupIds)}`);
}
