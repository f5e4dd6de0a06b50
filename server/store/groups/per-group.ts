import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, sql, type Sql } from '../db/sql.js';

export const groupCountRow = z.object({ groupId: integer, count: integer });

export interface PerGroupQuery<Item> {
  /** Selects the rows of all the groups, with a `groupId` column. */
  rows: Sql;
  order: Sql;
  take: number;
  row: z.ZodType<Item>;
}

/** Takes the first rows of each of many groups in one query. */
export async function firstPerGroup<Item extends { groupId: number }>(
  session: Session,
  { rows, order, take, row }: PerGroupQuery<Item>,
): Promise<Map<number, Item[]>> {
  const items = await session.all(
    sql`SELECT * FROM (
        SELECT *, row_number() OVER (PARTITION BY "groupId" ORDER BY ${order}) AS position
        FROM (${rows}) AS candidates
      ) AS ranked WHERE position <= ${take} ORDER BY position`,
    row,
  );
  const byGroup = new Map<number, Item[]>();
  for (const item of items) {
    const siblings = byGroup.get(item.groupId);
    if (siblings) siblings.push(item);
    else byGroup.set(item.groupId, [item]);
  }
  return byGroup;
}

/** `from` is a FROM clause and its conditions, in which `k` is a key. */
export async function countPerGroup(session: Session, from: Sql): Promise<Map<number, number>> {
  const rows = await session.all(
    sql`SELECT k."groupId", count(*) AS count ${from} GROUP BY k."groupId"`,
    groupCountRow,
  );
  return new Map(rows.map(({ groupId, count }) => [groupId, count]));
}
