import { z } from 'zod';
import { IS_LIVE } from '../db/live-projects.js';
import type { Session } from '../db/session.js';
import { flag, integer, ownJson, sql, time, type Sql } from '../db/sql.js';
import { GROUP_STATUSES } from './group-filter.js';

/** What thresholds have counted since a status was set. Users are kept as short digests. */
export interface Watch {
  count: number;
  users: string[];
}

/** The columns that `Group` and `GroupState` share. */
export const basicGroupRow = z.object({
  id: integer,
  projectId: integer,
  title: z.string(),
  pinnedTitle: z.string().nullable(),
  culprit: z.string().nullable(),
  count: integer,
  status: z.enum(GROUP_STATUSES),
  statusChangedAt: time.nullable(),
  statusChangedBy: z.string().nullable(),
  statusNote: z.string().nullable(),
  assigneeId: integer.nullable(),
  issueUrl: z.string().nullable(),
});

const stateRow = basicGroupRow
  .extend({
    environment: z.string().nullable(),
    invariants: z.string().nullable(),
    watch: ownJson<Watch>().nullable(),
    mergedIntoId: integer.nullable(),
    rootId: integer.nullable(),
    isMergedByRegroup: flag,
    isCurated: flag,
    splitIds: ownJson<number[]>().nullable(),
    branchOfSplitId: integer.nullable(),
    branchValue: z.string().nullable(),
    seriesId: integer.nullable(),
  })
  .transform((row) => ({ ...row, rootId: row.rootId ?? row.id, splitIds: row.splitIds ?? [] }));

/** A group's own row, as triage needs it. Unlike `Group`, it may be one that is merged away. */
export type GroupState = z.output<typeof stateRow>;

async function readGroupStates(session: Session, where: Sql): Promise<Map<number, GroupState>> {
  const states = await session.all(sql`SELECT * FROM "Group" WHERE ${where} ORDER BY id`, stateRow);
  return new Map(states.map((state) => [state.id, state]));
}

export async function findGroupStates(
  session: Session,
  ids: Iterable<number>,
): Promise<Map<number, GroupState>> {
  const distinct = [...new Set(ids)];
  return distinct.length > 0
    ? readGroupStates(session, sql`id IN ${session.list(distinct)}`)
    : new Map();
}

/** The groups that are merged into these, at any depth. */
export function findMergedStates(
  session: Session,
  rootIds: readonly number[],
): Promise<Map<number, GroupState>> {
  return readGroupStates(session, sql`"rootId" IN ${session.list(rootIds)}`);
}

/** Those of these groups that are empty, are not open, or have had a split. */
export function findUnusualStates(session: Session, ids: number[]) {
  return readGroupStates(
    session,
    sql`id IN ${session.list(ids)} AND (count = 0 OR status <> 'OPEN' OR "splitIds" IS NOT NULL)`,
  );
}

export function findProjectStates(session: Session, projectId: number) {
  return readGroupStates(session, sql`"projectId" = ${projectId}`);
}

/** The curated ones among these groups and all that are merged into them. */
export function findCuratedStates(session: Session, rootIds: number[]) {
  const ids = session.list(rootIds);
  return readGroupStates(session, sql`"isCurated" AND (id IN ${ids} OR "rootId" IN ${ids})`);
}

/** A project's groups that are split by a field. */
export function findSplitStates(session: Session, projectId: number) {
  return readGroupStates(session, sql`"projectId" = ${projectId} AND "splitIds" <> '[]'`);
}

/** Those among these groups, and among all that are merged into them. */
export function findSplitStatesIn(session: Session, rootIds: number[]) {
  const ids = session.list(rootIds);
  return readGroupStates(session, sql`"splitIds" <> '[]' AND (id IN ${ids} OR "rootId" IN ${ids})`);
}

/** The groups that these splits have made. */
export function findBranchStates(session: Session, splitIds: number[]) {
  return readGroupStates(session, sql`"branchOfSplitId" IN ${session.list(splitIds)}`);
}

export async function findBranchState(
  session: Session,
  splitId: number,
  value: string,
): Promise<GroupState | undefined> {
  const where = sql`"branchOfSplitId" = ${splitId} AND "branchValue" = ${value}`;
  const [branch] = (await readGroupStates(session, where)).values();
  return branch;
}

/** Some of a person's groups in one project, with those that are merged away. */
export function findAssignedStates(
  session: Session,
  projectId: number,
  personId: number,
  take: number,
) {
  return readGroupStates(
    session,
    sql`id IN (SELECT id FROM "Group" WHERE "assigneeId" = ${personId} AND "projectId" + 0 = ${projectId} LIMIT ${take})`,
  );
}

export function findProjectsOfAssignee(session: Session, personId: number): Promise<number[]> {
  return session.ids(sql`SELECT id FROM "Project" WHERE ${IS_LIVE}
    AND id IN (SELECT "projectId" FROM "Group" WHERE "assigneeId" = ${personId})`);
}

export function titleOf({ title, pinnedTitle }: Pick<GroupState, 'title' | 'pinnedTitle'>): string {
  return pinnedTitle ?? title;
}

/** The columns that give a group made from another's errors the same assignee and link. */
export function ownershipOf({ assigneeId, issueUrl }: GroupState) {
  return { assigneeId, issueUrl };
}

/** Those, and the ones that give it the same status. */
export function triageOf(group: GroupState) {
  const { status, statusChangedAt, statusChangedBy, statusNote, invariants } = group;
  return {
    ...ownershipOf(group),
    status,
    statusChangedAt,
    statusChangedBy,
    statusNote,
    invariants,
  };
}
