import { z } from 'zod';
import { storableText, truncate } from '../../engine/event/text.js';
import type { ProjectTransaction } from '../db/database.js';
import { byId, type Paging } from '../db/paging.js';
import type { Session } from '../db/session.js';
import { integer, join, sql, time } from '../db/sql.js';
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
  'ASSIGNED',
  'UNASSIGNED',
  'ASSIGNEE_ADOPTED',
  'LINKED',
  'UNLINKED',
  'LINK_ADOPTED',
] as const;

export type ActivityKind = (typeof ACTIVITY_KINDS)[number];

const REASON_LENGTH = 2000;

/** Who is said to make a change, and what they say of it. The transaction knows who really does. */
export interface Author {
  actor?: string;
  note?: string;
}

export interface NewActivity extends Author {
  groupId: number;
  kind: ActivityKind;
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
  trueActor: z.string().nullable(),
  personId: integer.nullable(),
  tokenId: integer.nullable(),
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
  const { name: trueActor, personId, tokenId } = transaction.trueActor ?? {};
  return transaction.insert(
    'Activity',
    entries.map(({ groupId, kind, actor, note, reason, release, errorId }) => ({
      projectId: transaction.project.id,
      groupId,
      kind,
      actor,
      trueActor,
      personId,
      tokenId,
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

/** Those of these groups whose own latest entry of these kinds is of the one that is wanted. */
export function findLastLogged(
  session: Session,
  groupIds: number[],
  kinds: ActivityKind[],
  wanted: ActivityKind,
): Promise<number[]> {
  return session.ids(sql`SELECT id FROM "Group" g WHERE id IN ${session.list(groupIds)}
    AND (SELECT kind FROM "Activity" a WHERE a."groupId" = g.id AND kind IN (${join(kinds)})
      ORDER BY a."groupId" DESC, a.id DESC LIMIT 1) = ${wanted}`);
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
    rows: sql`SELECT k."groupId", a.id, a.kind, a.actor, a."trueActor", a."personId", a."tokenId",
        a.reason, a.note, a.release, a."createdAt"
      ${fromTrees(session, groupIds)} WHERE ${isPast}`,
    order: sql`id ${direction}`,
    take: paging.take,
    row: activityRow,
  });
}

export function countActivity(session: Session, groupIds: number[]) {
  return countPerGroup(session, fromTrees(session, groupIds));
}
