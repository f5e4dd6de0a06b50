// Past a few alerts in a minute, the rest wait as entries, and are sent together.
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, sql, type Sql } from '../db/sql.js';
import type { Webhook } from '../generated/sqlite/client.js';
import { enqueueDeliveries, type NewDelivery } from '../queues/deliveries.js';
import { GROUP_EVENTS, ruleOf, type GroupEvent } from './rule.js';

const MOST_SINGLE_ALERTS = 10;
const DIGEST_MS = 60_000;

/** Something to tell of a group, and the error that it is told with, if that is still stored. */
export interface Notice {
  event: GroupEvent;
  groupId: number;
  errorId: number | null;
}

export interface Outgoing extends Notice {
  delivery: NewDelivery;
}

/** Each assignee has a digest of their own, of the groups that are theirs now. */
function entriesOf(webhookId: number, personId: number | undefined): Sql {
  const all = sql`FROM "DigestEntry" e WHERE "webhookId" = ${webhookId}`;
  if (personId === undefined) return all;
  return sql`${all} AND (SELECT g."assigneeId" FROM "Group" g WHERE g.id = e."groupId") = ${personId}`;
}

/** The transaction must have written the webhook's row, so that servers take turns here. */
export async function queueAlerts(session: Session, webhook: Webhook, alerts: Outgoing[]) {
  for (const personId of new Set(alerts.map(({ delivery }) => delivery.personId))) {
    const theirs = alerts.filter(({ delivery }) => delivery.personId === personId);
    const room = ruleOf(webhook).digest
      ? await roomForSingles(session, webhook.id, personId)
      : theirs.length;
    const singles = theirs.slice(0, room).map(({ delivery }) => delivery);
    await enqueueDeliveries(session, webhook, singles);
    if (theirs.length > room) await gather(session, webhook, theirs.slice(room));
  }
}

async function gather(session: Session, { id: webhookId, projectId }: Webhook, notices: Notice[]) {
  await session.insert(
    'DigestEntry',
    notices.map(({ event, groupId, errorId }) => ({
      webhookId,
      projectId,
      event,
      groupId,
      errorId,
    })),
  );
  await scheduleDigest(session, webhookId);
}

async function roomForSingles(session: Session, webhookId: number, personId: number | undefined) {
  const gathered = await session.ids(sql`SELECT id ${entriesOf(webhookId, personId)} LIMIT 1`);
  if (gathered.length > 0) return 0;
  const latest = await session.prisma.delivery.findMany({
    where: { webhookId, personId },
    select: { event: true, createdAt: true },
    orderBy: { id: 'desc' },
    take: MOST_SINGLE_ALERTS,
  });
  const recent = latest.filter(({ createdAt }) => Date.now() - createdAt.getTime() < DIGEST_MS);
  // A storm that goes on is one message a minute.
  return recent.some(({ event }) => event === 'digest') ? 0 : MOST_SINGLE_ALERTS - recent.length;
}

async function scheduleDigest(session: Session, id: number): Promise<void> {
  await session.run(sql`UPDATE "Webhook" SET "digestDueAt" = ${new Date(Date.now() + DIGEST_MS)}
    WHERE id = ${id} AND "digestDueAt" IS NULL
      AND EXISTS (SELECT 1 FROM "DigestEntry" WHERE "webhookId" = ${id})`);
}

export interface Digest {
  counts: { event: GroupEvent; count: number }[];
  first: Notice[];
}

/** The digests that are due are made of the entries up to this one. */
export async function readLastEntryId(session: Session, webhookId: number): Promise<number> {
  const [id = 0] = await session.ids(
    sql`SELECT id FROM "DigestEntry" WHERE "webhookId" = ${webhookId} ORDER BY id DESC LIMIT 1`,
  );
  return id;
}

export function listGatheredAssignees(session: Session, webhookId: number, lastId: number) {
  return session.ids(sql`SELECT DISTINCT g."assigneeId" AS id
    FROM "DigestEntry" e JOIN "Group" g ON g.id = e."groupId"
    WHERE e."webhookId" = ${webhookId} AND e.id <= ${lastId} AND g."assigneeId" IS NOT NULL ORDER BY 1`);
}

export async function readDigest(
  session: Session,
  webhookId: number,
  { personId, lastId, take }: { personId: number | undefined; lastId: number; take: number },
): Promise<Digest> {
  const event = z.enum(GROUP_EVENTS);
  const entries = sql`${entriesOf(webhookId, personId)} AND id <= ${lastId}`;
  const counts = await session.all(
    sql`SELECT event, count(*) AS count ${entries} GROUP BY event ORDER BY event`,
    z.object({ event, count: integer }),
  );
  const first = await session.all(
    sql`SELECT event, "groupId", "errorId" ${entries} ORDER BY id LIMIT ${take}`,
    z.object({ event, groupId: integer, errorId: integer.nullable() }),
  );
  return { counts, first };
}

/** Puts the digests in the place of their entries, unless another server has done so. */
export async function queueDigests(
  session: Session,
  webhook: Webhook,
  lastId: number,
  deliveries: NewDelivery[],
): Promise<void> {
  const { id, digestDueAt } = webhook;
  const { count } = await session.prisma.webhook.updateMany({
    where: { id, digestDueAt },
    data: { digestDueAt: null },
  });
  if (count === 0) return;
  await session.run(sql`DELETE FROM "DigestEntry" WHERE "webhookId" = ${id} AND id <= ${lastId}`);
  await enqueueDeliveries(session, webhook, deliveries);
  await scheduleDigest(session, id);
}
