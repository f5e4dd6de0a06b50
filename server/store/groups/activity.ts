import { z } from 'zod';
import { storableText, truncate } from '../../engine/event/text.js';
import type { ProjectTransaction } from '../db/database.js';
import { byId, type Paging } from '../db/paging.js';
import type { Session } from '../db/session.js';
import { integer, sql, time } from '../db/sql.js';
import { countPerGroup, firstPerGroup } from './per-group.js';

export const ACTIVITY_KINDS = [
  'RESOLVED',
  'MUTED',
  'ARCHIVED',
  'REOPENED',
  'REGRESSED',
  'NOTED',
  'MATCHED',
  'MERGED',
  'UNMERGED',
  'SPLIT',
  'CONTINUED',
  'REGROUPED',
] as const;

const REASON_LENGTH = 2000;

/** Who makes a change, and what they say of it. */
export interface Author {
  actor?: string;
  note?: string;
}

export interface NewActivity extends Author {
  groupId: number;
  kind: (typeof ACTIVITY_KINDS)[number];
  reason: string;
  release?: string;
  /** Of a regression: the occurrence that caused it. */
  errorId?: number;
}

const activityRow = z.object({
  id: integer,
  groupId: integer,
  kind: z.enum(ACTIVITY_KINDS),
  actor: z.string().nullable(),
  reason: z.string(),
  note: z.string().nullable(),
  release: z.string().nullable(),
  createdAt: time,
});

export type Activity = z.output<typeof activityRow>;

export function logActivity(
  transaction: ProjectTransaction,
  entries: NewActivity[],
): Promise<void> {
  const createdAt = new Date();
  return transaction.insert(
    'Activity',
    entries.map(({ groupId, kind, actor, note, reason, release, errorId }) => ({
      projectId: transaction.project.id,
      groupId,
      kind,
      actor,
      note,
      release,
      errorId,
      commitNumber: errorId && transaction.project.feedHead + 1,
      reason: truncate(storableText(reason), REASON_LENGTH, '…'),
      createdAt,
    })),
  );
}

export function replaceReasons(session: Session, ids: number[], reason: string): Promise<void> {
  return session.update('Activity', ids, { reason });
}

/** For the entry that began a branch. It is the only split that no person made. */
export async function replaceBranchReason(session: Session, groupId: number, reason: string) {
  await session.run(sql`UPDATE "Activity" SET reason = ${reason}
    WHERE "groupId" = ${groupId} AND kind = 'SPLIT' AND actor IS NULL`);
}

/** For a group's matches whose reason holds `quote`. */
export async function replaceMatchReasons(
  session: Session,
  groupId: number,
  quote: string,
  reason: string,
) {
  await session.run(sql`UPDATE "Activity" SET reason = ${reason} WHERE "groupId" = ${groupId}
    AND kind = 'MATCHED' AND ${session.dialect.contains(sql`reason`, quote)}`);
}

/** A group's log includes the logs of the groups that are merged into it. */
function fromTrees(session: Session, groupIds: number[]) {
  const ids = session.list(groupIds);
  return sql`FROM (
      SELECT id, coalesce("rootId", id) AS "groupId" FROM "Group" WHERE id IN ${ids} OR "rootId" IN ${ids}
    ) AS k JOIN "Activity" a ON a."groupId" = k.id`;
}

export function listActivity(session: Session, groupIds: number[], paging: Paging) {
  const { isPast, direction } = byId(paging, sql`a.id`);
  return firstPerGroup(session, {
    rows: sql`SELECT k."groupId", a.id, a.kind, a.actor, a.reason, a.note, a.release, a."createdAt"
      ${fromTrees(session, groupIds)} WHERE ${isPast}`,
    order: sql`id ${direction}`,
    take: paging.take,
    row: activityRow,
  });
}

export function countActivity(session: Session, groupIds: number[]) {
  return countPerGroup(session, fromTrees(session, groupIds));
}
