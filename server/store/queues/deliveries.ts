import { z } from 'zod';
import type { Database } from '../db/database.js';
import { byId, type Paging } from '../db/paging.js';
import type { Session } from '../db/session.js';
import { integer, ownJson, sql, time } from '../db/sql.js';
import type { Delivery, Webhook } from '../generated/sqlite/client.js';
import type { ChangeKind } from '../projects/change-text.js';
import { databaseTime, isFree, Lease, type LeasedTable } from './lease.js';

export type { Delivery };

export const DELIVERY_STATES = ['PENDING', 'DELIVERED', 'FAILED'] as const;
export type DeliveryState = (typeof DELIVERY_STATES)[number];

/** The changes in the feed that can become deliveries. */
export const ALERT_KINDS: ChangeKind[] = ['groupCreated', 'groupRegressed'];

export interface NewDelivery extends Pick<Delivery, 'event' | 'body'> {
  groupId?: number;
  personId?: number;
  /** The occurrences that the body quotes. */
  errorIds?: number[];
}

/** A delivery that this server has claimed. `attempts` includes this one. */
export type Attempt = Delivery & { webhook: Webhook; lease: Lease };

export interface AttemptResult extends Pick<
  Delivery,
  'nextAttemptAt' | 'lastStatus' | 'lastError'
> {
  state: DeliveryState;
  disablesWebhook?: boolean;
  /** For so long, nothing is sent to the webhook. */
  pauseMs?: number;
  reached?: string[];
}

const DELIVERIES: LeasedTable = {
  table: 'Delivery',
  until: 'nextAttemptAt',
  // A new one is due at once, whatever the clock of the server that queued it said.
  isNew: sql`attempts = 0`,
};
const ROWS_PER_READ = 500;
const IS_PENDING = sql`state = 'PENDING'`;

function isDue(session: Session) {
  return sql`${IS_PENDING} AND ${isFree(session, DELIVERIES)}`;
}

/** On the webhook `w`. */
function mayBeCalled(session: Session) {
  return sql`w.enabled AND ${isFree(session, { table: 'Webhook', until: 'pausedUntil' })}
    AND EXISTS (SELECT 1 FROM "Project" p WHERE p.id = w."projectId" AND p."deletedAt" IS NULL)`;
}

export type Recipient = Pick<Webhook, 'id' | 'projectId'>;

function pendingDelivery({ id: webhookId, projectId }: Recipient, delivery: NewDelivery) {
  const { event, body, groupId, personId } = delivery;
  const errorIds = delivery.errorIds && JSON.stringify(delivery.errorIds);
  const now = new Date();
  const times = { nextAttemptAt: now, createdAt: now };
  return {
    projectId,
    webhookId,
    event,
    body,
    groupId,
    personId,
    errorIds,
    state: 'PENDING',
    ...times,
  };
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
    WHERE ${isDue(session)} AND ${mayBeCalled(session)}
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
        AND EXISTS (SELECT 1 FROM "Webhook" w WHERE w.id = ${webhookId} AND ${mayBeCalled(database)})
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
  { disablesWebhook, pauseMs, reached, nextAttemptAt, ...data }: AttemptResult,
): Promise<void> {
  if (disablesWebhook) {
    const where = { id: webhook.id, url: webhook.url };
    await session.prisma.webhook.updateMany({ where, data: { enabled: false } });
  }
  if (pauseMs) {
    const until = databaseTime(session, pauseMs);
    await session.run(sql`UPDATE "Webhook" SET "pausedUntil" = ${until}
      WHERE id = ${webhook.id} AND url = ${webhook.url} AND ("pausedUntil" IS NULL OR "pausedUntil" < ${until})`);
  }
  const changes = {
    ...data,
    reached: reached && (reached.length > 0 ? JSON.stringify(reached) : null),
  };
  await lease.end(session, changes, nextAttemptAt.getTime() - Date.now());
}

/** The recipients who have this e-mail already. */
export function reachedBy({ reached }: Delivery): string[] {
  return z.array(z.string()).parse(JSON.parse(reached ?? '[]'));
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

/** The ids of a project's deliveries that quote an error which is no longer stored, some at a time. */
export async function* deliveriesOfLostErrors(session: Session, projectId: number) {
  for (let afterId = 0; ;) {
    const page = await session.all(
      sql`SELECT id, "errorIds" FROM "Delivery" WHERE "projectId" = ${projectId}
        AND "errorIds" IS NOT NULL AND id > ${afterId} ORDER BY id LIMIT ${ROWS_PER_READ}`,
      z.object({ id: integer, errorIds: ownJson<number[]>() }),
    );
    const last = page.at(-1);
    if (!last) return;
    const quoted = session.list(page.flatMap(({ errorIds }) => errorIds));
    const stored = new Set(
      await session.ids(sql`SELECT id FROM "Occurrence" WHERE id IN ${quoted}`),
    );
    const lost = page.filter(({ errorIds }) => errorIds.some((id) => !stored.has(id)));
    if (lost.length > 0) yield lost.map(({ id }) => id);
    afterId = last.id;
  }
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
  groupId: integer.nullable(),
  errorIds: z.string().nullable(),
  personId: integer.nullable(),
  reached: z.string().nullable(),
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

function outstandingOf(webhookId: number) {
  return sql`FROM "Delivery" WHERE "webhookId" = ${webhookId} AND state IN ('PENDING', 'FAILED')`;
}

/** Those that have not arrived. */
export function listOutstanding(session: Session, webhookId: number, paging: Paging) {
  const { isPast, direction } = byId(paging, sql`id`);
  return session.all(
    sql`SELECT * ${outstandingOf(webhookId)} AND ${isPast} ORDER BY id ${direction} LIMIT ${paging.take}`,
    deliveryRow,
  );
}

export function countOutstanding(session: Session, webhookId: number): Promise<number> {
  return session.count(outstandingOf(webhookId));
}

/** Those that have not arrived, and whose last attempt failed. */
export function countFailing(session: Session, webhookId: number): Promise<number> {
  return session.count(sql`${outstandingOf(webhookId)} AND "lastError" IS NOT NULL`);
}
