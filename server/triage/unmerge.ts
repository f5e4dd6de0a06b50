import { Refusal } from '../refusal.js';
import { logActivity, type Author } from '../store/activity.js';
import type { ProjectTransaction } from '../store/database.js';
import {
  findGroupStates,
  findMergedStates,
  titleOf,
  type GroupState,
} from '../store/group-states.js';
import { settleGroups } from '../store/group-totals.js';
import { sql } from '../store/sql.js';
import { splitOffKeys } from './split-keys.js';
import { currentGroup, refuseWhilePlanning } from './targets.js';

/**
 * Restores the named groups, or else all that were merged straight into this one, or else the keys
 * that matchers attached. Gives this group's id, then theirs.
 */
export async function unmergeGroup(
  transaction: ProjectTransaction,
  id: number,
  formerIds: number[] | undefined,
  author: Author,
): Promise<number[]> {
  await refuseWhilePlanning(transaction);
  const root = await currentGroup(transaction, id);
  const merged = await findMergedStates(transaction, [root.id]);
  if (formerIds?.some((formerId) => !merged.has(formerId))) {
    throw new Refusal('BAD_INPUT', 'groups: each must be merged into this group.');
  }
  const holding = await homesWithErrors(transaction, root.id);
  // Regrouping leaves empty groups merged in, only so that their ids still resolve.
  const holdsErrors = (top: number) => subtreeOf(top, merged).some((member) => holding.has(member));
  const direct = [...merged.values()].filter(
    (group) => group.mergedIntoId === root.id && holdsErrors(group.id),
  );
  const restored = formerIds ? [...new Set(formerIds)] : direct.map((group) => group.id);
  if (!formerIds && restored.length === 0)
    return [root.id, ...(await undoMatches(transaction, root, author))];

  for (const formerId of restored) await restoreGroup(transaction, formerId, author);
  await transaction.update('Group', [root.id, ...restored], { isCurated: true });
  if (direct.every((group) => restored.includes(group.id))) {
    await transaction.update('Group', [root.id], { pinnedTitle: null });
  }
  return [root.id, ...restored];
}

/** Takes a merged group out of its tree, along with all that had been merged into it. */
export async function restoreGroup(
  transaction: ProjectTransaction,
  id: number,
  author: Author,
): Promise<void> {
  const former = (await findGroupStates(transaction, [id])).get(id);
  if (!former || former.rootId === id) return;
  const { rootId } = former;
  const subtree = subtreeOf(id, await findMergedStates(transaction, [rootId]));
  await transaction.update('Group', subtree, { rootId: id });
  await transaction.update('Group', [id], {
    mergedIntoId: null,
    rootId: null,
    isMergedByRegroup: false,
  });
  await transaction.run(sql`UPDATE "Key" SET "groupId" = ${id}
    WHERE "groupId" = ${rootId} AND "homeId" IN ${transaction.list(subtree)}`);
  await settleGroups(transaction, [rootId, id]);
  await logActivity(transaction, [
    {
      groupId: rootId,
      kind: 'UNMERGED',
      reason: `Restored "${titleOf(former)}" as a group of its own.`,
      ...author,
    },
    { groupId: id, kind: 'UNMERGED', reason: 'Restored as a group of its own.', ...author },
  ]);
}

function subtreeOf(top: number, merged: Map<number, GroupState>): number[] {
  const members = [top];
  for (const member of members) {
    for (const { id, mergedIntoId } of merged.values())
      if (mergedIntoId === member) members.push(id);
  }
  return members;
}

async function homesWithErrors(
  transaction: ProjectTransaction,
  groupId: number,
): Promise<Set<number>> {
  return new Set(
    await transaction.ids(
      sql`SELECT DISTINCT "homeId" AS id FROM "Key" WHERE "groupId" = ${groupId} AND count > 0`,
    ),
  );
}

async function undoMatches(
  transaction: ProjectTransaction,
  root: GroupState,
  author: Author,
): Promise<number[]> {
  const ofGroup = sql`FROM "Key" WHERE "groupId" = ${root.id} AND count > 0`;
  // The oldest stays even if it was matched, as it may have been to a key that is empty by now.
  const matched = await transaction.ids(
    sql`SELECT id ${ofGroup} AND "matchedKeyId" IS NOT NULL AND id > (SELECT min(id) ${ofGroup}) ORDER BY id`,
  );
  if (matched.length === 0)
    throw new Refusal('CONFLICT', 'Nothing is merged into this group, by a person or a matcher.');
  return splitOffKeys(
    transaction,
    root,
    matched.map((keyId) => [keyId]),
    'UNMERGED',
    author,
  );
}
