import { z } from 'zod';
import type { ProjectTransaction } from '../db/database.js';
import type { Session } from '../db/session.js';
import { integer, sql } from '../db/sql.js';
import { findPeople, hasRoleIn } from '../people/people.js';
import { PLAIN_RULE } from './rule.js';

const RULE = JSON.stringify({ ...PLAIN_RULE, digest: true });

/**
 * Call it as a group regresses. The first assigned group to do so gives its project the webhook
 * that mails assignees, in time for this very commit. Other projects pay nothing for the feature.
 */
export async function ensureAssigneeWebhook(transaction: ProjectTransaction, groupId: number) {
  const { id: projectId, feedHead } = transaction.project;
  await transaction.send(sql`INSERT INTO "Webhook"
      ("projectId", url, secret, format, "onCreated", "onRegressed", enabled, rule, "feedPosition", "createdAt")
    SELECT "projectId", 'mailto:', '', 'ASSIGNEE', FALSE, TRUE, TRUE, ${RULE}, CAST(${feedHead} AS BIGINT), "lastReopenedAt"
    FROM "Group" WHERE id = ${groupId} AND "assigneeId" IS NOT NULL
      AND NOT EXISTS (SELECT 1 FROM "Webhook" WHERE "projectId" = ${projectId} AND format = 'ASSIGNEE')`);
}

/** By person, the addresses of those who have one, and a role in the project. */
export async function findAddresses(session: Session, projectId: number, personIds: number[]) {
  const addresses = new Map<number, string>();
  for (const person of (await findPeople(session, personIds)).values())
    if (person.email && hasRoleIn(person, projectId)) addresses.set(person.id, person.email);
  return addresses;
}

/** By group, its assignee, if they can be mailed. */
export async function findAssigneesToMail(session: Session, projectId: number, groupIds: number[]) {
  const groups = await session.all(
    sql`SELECT id, "assigneeId" FROM "Group"
      WHERE id IN ${session.list(groupIds)} AND "assigneeId" IS NOT NULL`,
    z.object({ id: integer, assigneeId: integer }),
  );
  const personIds = groups.map(({ assigneeId }) => assigneeId);
  const addresses = await findAddresses(session, projectId, personIds);
  const reachable = groups.filter(({ assigneeId }) => addresses.has(assigneeId));
  return new Map(reachable.map(({ id, assigneeId }) => [id, assigneeId]));
}
