import { z } from 'zod';
import type { ProjectTransaction } from '../db/database.js';
import { present, type Session } from '../db/session.js';
import { allOf, integer, sql, type Sql } from '../db/sql.js';
import {
  findBranchStates,
  findGroupStates,
  findSplitStates,
  findSplitStatesIn,
  type GroupState,
} from './group-states.js';

const splitRow = z.object({ id: integer, field: z.string(), keptValue: z.string() });

/** A standing order to send errors on to a branch for each value of a field, but one. */
export type Split = z.output<typeof splitRow>;

/** Gives its id. */
export async function insertSplit(
  transaction: ProjectTransaction,
  { field, keptValue }: Omit<Split, 'id'>,
): Promise<number> {
  const [id] = await transaction.ids(sql`INSERT INTO "Split" ("projectId", field, "keptValue")
    VALUES (${transaction.project.id}, ${field}, ${keptValue}) RETURNING id`);
  return present(id);
}

export function setKeptValue(session: Session, ids: number[], keptValue: string): Promise<void> {
  return session.update('Split', ids, { keptValue });
}

function selectSplits(session: Session, where: Sql): Promise<Split[]> {
  return session.all(
    sql`SELECT id, field, "keptValue" FROM "Split" WHERE ${where} ORDER BY id`,
    splitRow,
  );
}

export async function findSplits(session: Session, ids: number[]): Promise<Split[]> {
  return ids.length > 0 ? selectSplits(session, sql`id IN ${session.list(ids)}`) : [];
}

/** A project's splits by this field, or else by any. */
export function listSplits(session: Session, projectId: number, field?: string): Promise<Split[]> {
  const isOfField = field !== undefined && sql`field = ${field}`;
  return selectSplits(session, allOf([sql`"projectId" = ${projectId}`, isOfField]));
}

/** The ids of the splits of each group, and of those that are merged into it. */
async function findSplitIds(session: Session, groupIds: number[]): Promise<Map<number, number[]>> {
  const byGroup = new Map<number, number[]>();
  for (const { rootId, splitIds } of (await findSplitStatesIn(session, groupIds)).values())
    byGroup.set(rootId, [...new Set([...(byGroup.get(rootId) ?? []), ...splitIds])]);
  return byGroup;
}

/** The fields that each group is split by. */
export async function findSplitFields(
  session: Session,
  groupIds: number[],
): Promise<Map<number, string[]>> {
  const byGroup = await findSplitIds(session, groupIds);
  const splits = await findSplits(session, [...byGroup.values()].flat());
  const fieldOf = new Map(splits.map(({ id, field }) => [id, field]));
  return new Map(
    [...byGroup].map(([id, splitIds]) => [
      id,
      [...new Set(splitIds.flatMap((one) => fieldOf.get(one) ?? []))],
    ]),
  );
}

/** For each group, the other groups that hold a branch of its splits, largest first. */
export async function listBranchesOfGroups(session: Session, groupIds: number[], take: number) {
  const byGroup = await findSplitIds(session, groupIds);
  const branches = [...(await findBranchStates(session, [...byGroup.values()].flat())).values()];
  const roots = await findGroupStates(
    session,
    branches.map(({ rootId }) => rootId),
  );
  const countOf = (id: number) => roots.get(id)?.count ?? 0;
  return new Map(
    [...byGroup].map(([id, splitIds]) => {
      const own = branches.filter(({ branchOfSplitId }) => splitIds.includes(branchOfSplitId ?? 0));
      const holders = [...new Set(own.map(({ rootId }) => rootId))].filter(
        (one) => one !== id && countOf(one) > 0,
      );
      return [id, holders.sort((a, b) => countOf(b) - countOf(a)).slice(0, take)];
    }),
  );
}

/** For each of these groups that is a branch, the groups that have its split. */
export async function findOrigins(
  session: Session,
  groupIds: number[],
): Promise<Map<number, number[]>> {
  const branches = [...(await findGroupStates(session, groupIds)).values()].filter(
    (one) => one.branchOfSplitId,
  );
  const split: GroupState[] = [];
  for (const projectId of new Set(branches.map((branch) => branch.projectId)))
    split.push(...(await findSplitStates(session, projectId)).values());
  return new Map(
    branches.map(({ id, branchOfSplitId }) => [
      id,
      split.flatMap(({ rootId, splitIds }) =>
        rootId !== id && splitIds.includes(branchOfSplitId ?? 0) ? rootId : [],
      ),
    ]),
  );
}

/** Those that have errors, largest first. */
export function listBranches(session: Session, splitId: number): Promise<number[]> {
  return session.ids(
    sql`SELECT id FROM "Group" WHERE "branchOfSplitId" = ${splitId} AND count > 0 ORDER BY count DESC, id`,
  );
}

export function countBranches(session: Session, splitId: number): Promise<number> {
  return session.count(sql`FROM "Group" WHERE "branchOfSplitId" = ${splitId}`);
}

/** The splits that some group of the project still has. */
export async function listStandingSplits(session: Session, projectId: number): Promise<Split[]> {
  const groups = [...(await findSplitStates(session, projectId)).values()];
  return findSplits(session, [...new Set(groups.flatMap(({ splitIds }) => splitIds))]);
}

export async function listSplitFields(session: Session, projectId: number): Promise<string[]> {
  return [...new Set((await listStandingSplits(session, projectId)).map(({ field }) => field))];
}
