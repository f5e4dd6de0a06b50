// A group that is new or regresses by an error that a rule leaves out is told of once one passes.
import { z } from 'zod';
import type { Database } from '../db/database.js';
import type { Session } from '../db/session.js';
import { flag, integer, sql } from '../db/sql.js';
import type { Recipient } from '../queues/deliveries.js';
import { GROUP_EVENTS, type GroupEvent } from './rule.js';

export interface Withheld {
  groupId: number;
  event: GroupEvent;
}

export async function hasWithheld(session: Session, webhookId: number): Promise<boolean> {
  const some = await session.ids(
    sql`SELECT "groupId" AS id FROM "WithheldAlert" WHERE "webhookId" = ${webhookId} LIMIT 1`,
  );
  return some.length > 0;
}

export function findWithheld(session: Session, webhookId: number, groupIds: number[]) {
  return session.all(
    sql`SELECT w."groupId", w.event, g.status = 'OPEN' AS "isOpen"
      FROM "WithheldAlert" w JOIN "Group" g ON g.id = w."groupId"
      WHERE w."webhookId" = ${webhookId} AND w."groupId" IN ${session.list(groupIds)} ORDER BY 1`,
    z.object({ groupId: integer, event: z.enum(GROUP_EVENTS), isOpen: flag }),
  );
}

/** A group has one at most, so those that are added must be among those that are settled. */
export async function replaceWithheld(
  session: Session,
  { id: webhookId, projectId }: Recipient,
  settledIds: number[],
  added: Withheld[],
): Promise<void> {
  if (settledIds.length === 0) return;
  await session.run(sql`DELETE FROM "WithheldAlert"
    WHERE "webhookId" = ${webhookId} AND "groupId" IN ${session.list(settledIds)}`);
  await session.insert(
    'WithheldAlert',
    added.map(({ groupId, event }) => ({ webhookId, projectId, groupId, event })),
  );
}

export async function forgetWithheld(session: Session, webhookId: number): Promise<void> {
  await session.run(sql`DELETE FROM "WithheldAlert" WHERE "webhookId" = ${webhookId}`);
}

/** Deletes those whose group is gone. */
export async function pruneWithheld(database: Database): Promise<void> {
  const orphans = sql`FROM "WithheldAlert"
    WHERE NOT EXISTS (SELECT 1 FROM "Group" g WHERE g.id = "WithheldAlert"."groupId")`;
  if ((await database.ids(sql`SELECT "groupId" AS id ${orphans} LIMIT 1`)).length === 0) return;
  await database.write((session) => session.run(sql`DELETE ${orphans}`));
}
