import { z } from 'zod';
import type { Database } from '../db/database.js';
import type { Session } from '../db/session.js';
import { integer, sql, time } from '../db/sql.js';
import type { Delivery, Webhook } from '../generated/sqlite/client.js';
import type { ChangeKind } from '../projects/change-text.js';
import { databaseTime, isFree, Lease, type LeasedTable } from './lease.js';

export type { Delivery };

export const DELIVERY_STATES = ['PENDING', 'DELIVERED', 'FAILED'] as const;
export type DeliveryState = (typeof DELIVERY_STATES)[number];

/** The changes in the feed that can become deliveries. */
export const ALERT_KINDS: ChangeKind[] = ['groupCreated', 'groupRegressed'];

export type NewDelivery = Pick<Delivery, 'event' | 'body'>;

/** A delivery that this server has claimed. `attempts` includes this one. */
export type Attempt = Delivery & { webhook: Webhook; lease: Lease };

export interface AttemptResult extends Pick<
  Delivery,
  'nextAttemptAt' | 'lastStatus' | 'lastError'
> {
  state: DeliveryState;
  disablesWebhook?: boolean;
}

const DELIVERIES: LeasedTable = {
  table: 'Delivery',
  until: 'nextAttemptAt',
  // A new one is due at once, whatever the clock of the server that queued it said.
  isNew: sql`attempts = 0`,
};
const IS_PENDING = sql`state = 'PENDING'`;

function isDue(session: Session) {
  return sql`${IS_PENDING} AND ${isFree(session, DELIVERIES)}`;
}

type Recipient = Pick<Webhook, 'id' | 'projectId'>;

function pendingDelivery({ id: webhookId, projectId }: Recipient, { event, body }: NewDelivery) {
  const now = new Date();
  const times = { nextAttemptAt: now, createdAt: now };
  return { projectId, webhookId, event, body, state: 'PENDING', ...times };
}

export function enqueueDelivery(
  session: Session,
  webhook: Recipient,
  delivery: NewDelivery,
): Promise<Delivery> {
  session.queued.add('alerts');
  return session.prisma.delivery.create({ data: pendingDelivery(webhook, delivery) });
}

export async function enqueueDeliveries(
  session: Session,
  webhook: Recipient,
  deliveries: NewDelivery[],
): Promise<void> {
  if (deliveries.length === 0) return;
  session.queued.add('alerts');
  const rows = deliveries.map((delivery) => pendingDelivery(webhook, delivery));
  await session.insert('Delivery', rows);
}

/** The one that has waited longest is first. */
export function listWebhooksDue(session: Session): Promise<number[]> {
  return session.ids(sql`SELECT w.id FROM "Delivery" d JOIN "Webhook" w ON w.id = d."webhookId"
    WHERE ${isDue(session)} AND w.enabled
    GROUP BY w.id ORDER BY min(d."nextAttemptAt")`);
}

/** Leases the webhook's next due delivery, unless there is none or another server gets it first. */
export async function claimDelivery(
  database: Database,
  webhookId: number,
  leaseMs: number,
): Promise<Attempt | undefined> {
  const [due] = await database.all(
    sql`SELECT * FROM "Delivery" WHERE "webhookId" = ${webhookId} AND ${isDue(database)}
      ORDER BY "nextAttemptAt", id LIMIT 1`,
    deliveryRow,
  );
  if (!due) return undefined;
  const where = { id: webhookId, enabled: true };
  const webhook = await database.prisma.webhook.findFirst({ where });
  if (!webhook) return undefined;
  const attempts = due.attempts + 1;
  const row = sql`id = ${due.id}`;
  const lease = new Lease(database, { ...DELIVERIES, lengthMs: leaseMs, row, fence: { attempts } });
  const isTaken = await database.write((session) =>
    lease.take(session, {}, sql`${IS_PENDING} AND attempts = ${due.attempts}`),
  );
  return isTaken ? { ...due, attempts, webhook, lease } : undefined;
}

/** Records how an attempt went, unless a later one has begun. */
export async function recordAttempt(
  session: Session,
  { webhook, lease }: Attempt,
  { disablesWebhook, nextAttemptAt, ...data }: AttemptResult,
): Promise<void> {
  if (disablesWebhook) {
    const where = { id: webhook.id, url: webhook.url };
    await session.prisma.webhook.updateMany({ where, data: { enabled: false } });
  }
  await lease.end(session, data, nextAttemptAt.getTime() - Date.now());
}

export async function retryDelivery(session: Session, id: number): Promise<Delivery> {
  await session.run(sql`UPDATE "Delivery"
    SET state = 'PENDING', "nextAttemptAt" = ${databaseTime(session)} WHERE id = ${id}`);
  session.queued.add('alerts');
  return session.prisma.delivery.findUniqueOrThrow({ where: { id } });
}

export async function deleteDeliveries(session: Session, ids: number[]): Promise<void> {
  await session.run(sql`DELETE FROM "Delivery" WHERE id IN ${session.list(ids)}`);
}

/** Deletes the record of deliveries that ended before this time. Pending ones stay. */
export async function pruneDeliveries(database: Database, before: Date): Promise<void> {
  const ended = sql`FROM "Delivery"
    WHERE state IN ('DELIVERED', 'FAILED') AND "nextAttemptAt" < ${before}`;
  // Reading first keeps an idle server from writing.
  if ((await database.ids(sql`SELECT id ${ended} LIMIT 1`)).length === 0) return;
  await database.write((session) => session.run(sql`DELETE ${ended}`));
}

const deliveryRow = z.object({
  id: integer,
  projectId: integer,
  webhookId: integer,
  event: z.string(),
  body: z.string(),
  state: z.string(),
  attempts: integer,
  nextAttemptAt: time,
  lastStatus: integer.nullable(),
  lastError: z.string().nullable(),
  createdAt: time,
});

/** For each webhook in turn, its latest deliveries. */
export async function listDeliveries(
  session: Session,
  webhookIds: number[],
  take: number,
  state?: DeliveryState | null,
): Promise<Delivery[][]> {
  const rows = await session.all(
    sql`SELECT * FROM "Delivery" WHERE id IN (SELECT id FROM (
        SELECT id, row_number() OVER (PARTITION BY "webhookId" ORDER BY id DESC) AS position
        FROM "Delivery" WHERE "webhookId" IN ${session.list(webhookIds)}
          AND ${state ? sql`state = ${state}` : sql`TRUE`}
      ) AS ranked WHERE position <= ${take}) ORDER BY id DESC`,
    deliveryRow,
  );
  return webhookIds.map((id) => rows.filter(({ webhookId }) => webhookId === id));
}
