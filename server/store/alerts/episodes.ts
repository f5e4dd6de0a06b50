// An episode is the time for which a group stays over a threshold, or in a spike. It is told of once.
import { z } from 'zod';
import type { Database } from '../db/database.js';
import type { Session } from '../db/session.js';
import { integer, sql, time } from '../db/sql.js';
import type { Webhook } from '../generated/sqlite/client.js';
import { Lease, type LeasedTable } from '../queues/lease.js';
import { queueAlerts, type Outgoing } from './digests.js';
import type { GroupEvent } from './rule.js';

export const CHECKS: LeasedTable = { table: 'Webhook', until: 'checkDueAt', isNew: sql`FALSE` };

/** False if another server has checked the webhook's triggers within this time. */
export function claimCheck(database: Database, id: number, everyMs: number): Promise<boolean> {
  const terms = { ...CHECKS, lengthMs: everyMs, row: sql`id = ${id}`, fence: {} };
  return database.write((session) => new Lease(database, terms).take(session));
}

/** By group, when it was last seen to be high. */
export async function listEpisodes(session: Session, webhookId: number, event: GroupEvent) {
  const rows = await session.all(
    sql`SELECT "groupId", "lastHighAt" FROM "AlertEpisode"
      WHERE "webhookId" = ${webhookId} AND event = ${event}`,
    z.object({ groupId: integer, lastHighAt: time }),
  );
  return new Map(rows.map(({ groupId, lastHighAt }) => [groupId, lastHighAt]));
}

export interface Check {
  event: GroupEvent;
  at: Date;
  /** The groups in an episode that are still high. */
  lastingIds: number[];
  /** The others' episodes end if they were last high before this. */
  endBefore: Date;
  beginning: Outgoing[];
}

/** An alert is queued only together with the row of its episode, and so exactly once. */
export async function recordCheck(session: Session, webhook: Webhook, check: Check): Promise<void> {
  const { id: webhookId, projectId, rule } = webhook;
  const { event, at, lastingIds, endBefore } = check;
  // This locks the row, and drops a check whose rule has been changed meanwhile.
  const where = { id: webhookId, enabled: true, rule };
  if ((await session.prisma.webhook.updateMany({ where, data: { rule } })).count === 0) return;
  const isOwn = sql`"webhookId" = ${webhookId} AND event = ${event}`;
  if (lastingIds.length > 0) {
    await session.run(sql`UPDATE "AlertEpisode" SET "lastHighAt" = ${at}
      WHERE ${isOwn} AND "groupId" IN ${session.list(lastingIds)}`);
  }
  await session.run(sql`DELETE FROM "AlertEpisode" WHERE ${isOwn} AND "lastHighAt" < ${endBefore}`);
  if (check.beginning.length === 0) return;
  const known = await listEpisodes(session, webhookId, event);
  const beginning = check.beginning.filter(({ groupId }) => !known.has(groupId));
  await session.insert(
    'AlertEpisode',
    beginning.map(({ groupId }) => ({ webhookId, event, groupId, projectId, lastHighAt: at })),
  );
  await queueAlerts(session, webhook, beginning);
}

export async function forgetEpisodes(session: Session, webhookId: number, event: GroupEvent) {
  await session.run(
    sql`DELETE FROM "AlertEpisode" WHERE "webhookId" = ${webhookId} AND event = ${event}`,
  );
}
