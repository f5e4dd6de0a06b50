import { enforceLimit } from '../../lib/limits.js';
import { readFeedEnd, type FeedPlace } from '../alerts/causes.js';
import { CHECKS, forgetEpisodes } from '../alerts/episodes.js';
import { PLAIN_RULE, ruleOf, type AlertRule } from '../alerts/rule.js';
import { forgetWithheld } from '../alerts/withheld.js';
import type { ProjectTransaction } from '../db/database.js';
import type { Session } from '../db/session.js';
import { sql, type Sql } from '../db/sql.js';
import type { Webhook } from '../generated/sqlite/client.js';
import { isFree } from '../queues/lease.js';

export type { Webhook };

export const WEBHOOK_FORMATS = ['JSON', 'SLACK', 'EMAIL', 'ASSIGNEE'] as const;

export type WebhookSettings = Pick<
  Webhook,
  'url' | 'format' | 'onCreated' | 'onRegressed' | 'enabled'
> & { serverUrl?: string };

export type FollowingWebhook = Awaited<ReturnType<typeof listActive>>[number];

export function isMailed({ format }: Pick<Webhook, 'format'>): boolean {
  return format === 'EMAIL' || format === 'ASSIGNEE';
}

function columnsOf(rule: AlertRule) {
  return {
    rule: JSON.stringify(rule),
    checkDueAt: rule.threshold || rule.spike ? new Date(0) : null,
  };
}

async function fromNowOn(transaction: ProjectTransaction) {
  const { commit, errorId } = await readFeedEnd(transaction, transaction.project.id);
  return { feedPosition: commit, errorPosition: errorId };
}

/** It hears of what happens from now on. */
export async function createWebhook(
  transaction: ProjectTransaction,
  settings: WebhookSettings & { secret: string },
  rule = PLAIN_RULE,
): Promise<Webhook> {
  const { prisma, project } = transaction;
  const projectId = project.id;
  const count = await prisma.webhook.count({ where: { projectId, format: { not: 'ASSIGNEE' } } });
  enforceLimit('webhooks', count + 1, 'The project has no room for another webhook');
  const start = await fromNowOn(transaction);
  return prisma.webhook.create({
    data: { ...settings, ...columnsOf(rule), ...start, projectId, createdAt: new Date() },
  });
}

/** One that is enabled again skips what happened meanwhile. Gives null if it no longer exists. */
export async function updateWebhook(
  transaction: ProjectTransaction,
  id: number,
  changes: Partial<WebhookSettings>,
  ruleChanges: Partial<AlertRule>,
): Promise<Webhook | null> {
  const { prisma, queued } = transaction;
  const stored = await prisma.webhook.findUnique({ where: { id } });
  if (!stored) return null;
  const [before, now] = [ruleOf(stored), await fromNowOn(transaction)];
  const rule = { ...before, ...ruleChanges };
  const isResumed = changes.enabled && !stored.enabled;
  const data = {
    ...changes,
    ...columnsOf(rule),
    ...(stored.errorPosition === null && { errorPosition: now.errorPosition }),
    ...(isResumed && now),
    // It was the former receiver that asked for the pause.
    ...((changes.url ?? stored.url) !== stored.url && { pausedUntil: null }),
  };
  await prisma.webhook.updateMany({ where: { id }, data });
  // Or a wider filter would announce as new all the groups that it ever left out.
  if (conditionsOf(rule) !== conditionsOf(before)) await forgetWithheld(transaction, id);
  // A group that was high by other terms, or when the rule was last on, would keep it silent.
  for (const name of ['threshold', 'spike'] as const) {
    if (isResumed || termsOf(rule, name) !== termsOf(before, name))
      await forgetEpisodes(transaction, id, `group.${name}`);
  }
  // Its pending deliveries may be due again.
  queued.add('alerts');
  return prisma.webhook.findUnique({ where: { id } });
}

function conditionsOf({ environments, levels, tags, ignoreOlderThanHours }: AlertRule): string {
  return JSON.stringify([environments, levels, tags, ignoreOlderThanHours]);
}

function termsOf(rule: AlertRule, trigger: 'threshold' | 'spike'): string {
  return JSON.stringify([rule.environments, rule.levels, rule.tags, rule[trigger]]);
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
export function listWebhooks(session: Session, projectId: number, formats: string[]) {
  const where = { projectId, format: { in: [...new Set(formats)] } };
  return session.prisma.webhook.findMany({ where, orderBy: { id: 'asc' } });
}

/** `condition` is on the webhook `w` and its project `p`. */
async function listActive(session: Session, condition: Sql) {
  const ids = await session.ids(sql`SELECT w.id FROM "Webhook" w
    JOIN "Project" p ON p.id = w."projectId" WHERE w.enabled AND p."deletedAt" IS NULL AND ${condition}`);
  if (ids.length === 0) return [];
  return session.prisma.webhook.findMany({
    where: { id: { in: ids } },
    include: { project: { select: { slug: true, name: true, feedHead: true } } },
  });
}

/** Those that are behind the feed, or whose digest is due. */
export function listWebhooksWithNews(session: Session, now: Date) {
  return listActive(session, sql`(w."feedPosition" < p."feedHead" OR w."digestDueAt" <= ${now})`);
}

/** Those whose triggers are due a check. With no episode and no error since a time, there is nothing to find. */
export function listWebhooksToCheck(session: Session, since: Date) {
  return listActive(
    session,
    sql`${isFree(session, CHECKS)} AND (
      EXISTS (SELECT 1 FROM "Group" g WHERE g."projectId" = p.id AND g."lastSeen" >= ${since})
      OR EXISTS (SELECT 1 FROM "AlertEpisode" e WHERE e."webhookId" = w.id))`,
  );
}

/**
 * Moves the webhook's position. False if another server has moved it since it was read, and then
 * the transaction must queue nothing. That is what queues each alert exactly once.
 */
export async function advanceWebhook(
  session: Session,
  { id, feedPosition }: Webhook,
  to: FeedPlace,
): Promise<boolean> {
  const { count } = await session.prisma.webhook.updateMany({
    where: { id, feedPosition },
    data: { feedPosition: to.commit, errorPosition: to.errorId },
  });
  return count > 0;
}
