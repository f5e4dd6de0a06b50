import { limitExceeded } from '../../lib/limits.js';
import type { ProjectTransaction } from '../db/database.js';
import type { Session } from '../db/session.js';
import { sql } from '../db/sql.js';
import type { Webhook } from '../generated/sqlite/client.js';
import { enqueueDeliveries, type NewDelivery } from '../queues/deliveries.js';

export type { Webhook };

export const WEBHOOK_FORMATS = ['JSON', 'SLACK'] as const;

export type AlertEvent = 'group.created' | 'group.regressed' | 'webhook.test';

export type WebhookSettings = Pick<
  Webhook,
  'url' | 'format' | 'onCreated' | 'onRegressed' | 'enabled'
>;

export type FollowingWebhook = Awaited<ReturnType<typeof listWebhooksBehind>>[number];

const MOST_WEBHOOKS = 20;

/** It hears of what happens from now on. */
export async function createWebhook(
  { prisma, project }: ProjectTransaction,
  settings: WebhookSettings & { secret: string },
): Promise<Webhook> {
  const projectId = project.id;
  if ((await prisma.webhook.count({ where: { projectId } })) >= MOST_WEBHOOKS) {
    throw limitExceeded('webhooks', MOST_WEBHOOKS, 'The project has no room for another webhook');
  }
  return prisma.webhook.create({
    data: { ...settings, projectId, feedPosition: project.feedHead, createdAt: new Date() },
  });
}

/** One that is enabled again skips what happened meanwhile. Gives null if it no longer exists. */
export async function updateWebhook(
  { prisma, project, queued }: ProjectTransaction,
  id: number,
  changes: Partial<WebhookSettings>,
): Promise<Webhook | null> {
  if (changes.enabled) {
    const data = { feedPosition: project.feedHead };
    await prisma.webhook.updateMany({ where: { id, enabled: false }, data });
    // Its pending deliveries are due again.
    queued.add('alerts');
  }
  await prisma.webhook.updateMany({ where: { id }, data: changes });
  return prisma.webhook.findUnique({ where: { id } });
}

export async function deleteWebhook(session: Session, id: number): Promise<void> {
  await session.prisma.webhook.deleteMany({ where: { id } });
}

/** With its project. */
export function findWebhook(session: Session, id: number) {
  return session.prisma.webhook.findUnique({ where: { id }, include: { project: true } });
}

export function findWebhookOfDelivery(session: Session, id: number): Promise<Webhook | null> {
  return session.prisma.delivery.findUnique({ where: { id } }).webhook();
}

/** Oldest first. */
export function listWebhooks(session: Session, projectId: number): Promise<Webhook[]> {
  return session.prisma.webhook.findMany({ where: { projectId }, orderBy: { id: 'asc' } });
}

export async function listWebhooksBehind(session: Session) {
  const ids = await session.ids(sql`SELECT w.id FROM "Webhook" w
    JOIN "Project" p ON p.id = w."projectId" WHERE w.enabled AND w."feedPosition" < p."feedHead"`);
  if (ids.length === 0) return [];
  return session.prisma.webhook.findMany({
    where: { id: { in: ids } },
    include: { project: { select: { slug: true, name: true, feedHead: true } } },
  });
}

/**
 * Queues deliveries and moves the webhook's position, unless another server has moved it since it
 * was read. That is what queues each alert exactly once.
 */
export async function advanceWebhook(
  session: Session,
  { id, projectId, feedPosition }: Webhook,
  position: number,
  deliveries: NewDelivery[],
): Promise<void> {
  const { count } = await session.prisma.webhook.updateMany({
    where: { id, feedPosition },
    data: { feedPosition: position },
  });
  if (count > 0) await enqueueDeliveries(session, { id, projectId }, deliveries);
}
