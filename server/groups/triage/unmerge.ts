import { Refusal } from '../../lib/refusal.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { logActivity, type Author } from '../../store/groups/activity.js';
import {
  findGroupStates,
  findMergedStates,
  titleOf,
  type GroupState,
} from '../../store/groups/group-states.js';
import { recountGroups } from '../../store/groups/group-totals.js';
import { detachTrees } from '../../store/groups/merge-trees.js';
import { updateGroups } from '../../store/groups/update-groups.js';
import { findHomesWithErrors } from '../../store/keys/homes.js';
import { findMatchedKeyIds } from '../../store/keys/matches.js';
import { pathToRoot } from '../regroup/trees.js';
import { reopenIfRecurred } from './keep-open.js';
import { returnOwnership } from './ownership.js';
import { splitOffKeys, withCarriedKeys } from './split-keys.js';
import { currentGroup, refuseWhileRegrouping } from './targets.js';

/**
 * Restores the named groups, or else all that were merged straight into this one, or else the keys
 * that matchers attached. Gives this group's id, then theirs.
 */
export async function unmergeGroup(
  transaction: ProjectTransaction,
  id: number,
  { formerIds, keepsApart }: { formerIds: number[] | undefined; keepsApart: boolean },
  author: Author,
): Promise<number[]> {
  await refuseWhileRegrouping(transaction);
  const root = await currentGroup(transaction, id);
  const merged = await findMergedStates(transaction, [root.id]);
  if (formerIds?.some((formerId) => !merged.has(formerId))) {
    throw new Refusal('BAD_INPUT', 'groups: each must be merged into this group.');
  }
  const holding = await findHomesWithErrors(transaction, root.id);
  // Regrouping leaves empty groups merged in, only so that their ids still resolve.
  const holdsErrors = new Set(holding.flatMap((homeId) => pathToRoot(merged, homeId)));
  const direct = [...merged.values()].filter(
    (group) => group.mergedIntoId === root.id && holdsErrors.has(group.id),
  );
  const restored = formerIds ? [...new Set(formerIds)] : direct.map((group) => group.id);
  if (!formerIds && restored.length === 0)
    return [root.id, ...(await undoMatches(transaction, root, author))];

  await restoreGroups(transaction, restored, author);
  await reopenIfRecurred(transaction, restored);
  if (keepsApart) await updateGroups(transaction, [root.id, ...restored], { isCurated: true });
  if (direct.every((group) => restored.includes(group.id))) {
    await updateGroups(transaction, [root.id], { pinnedTitle: null });
  }
  return [root.id, ...restored];
}

/** Takes groups out of their trees, each along with all that had been merged into it. Gives those that were in one. */
export async function detachGroups(
  transaction: ProjectTransaction,
  ids: number[],
): Promise<GroupState[]> {
  const formers = [...(await findGroupStates(transaction, ids)).values()].filter(
    ({ id, rootId }) => rootId !== id,
  );
  const restored = new Set(formers.map(({ id }) => id));
  const rootIds = [...new Set(formers.map(({ rootId }) => rootId))];
  const merged = await findMergedStates(transaction, rootIds);
  const leaving = [...merged.keys()].flatMap((id) => {
    const rootId = pathToRoot(merged, id).find((member) => restored.has(member));
    return rootId === undefined ? [] : [{ id, rootId }];
  });
  await detachTrees(transaction, rootIds, leaving);
  return formers;
}

/** As `detachGroups`, and counts and logs that. */
export async function restoreGroups(
  transaction: ProjectTransaction,
  ids: number[],
  author: Author,
): Promise<void> {
  const formers = await detachGroups(transaction, ids);
  const rootIds = [...new Set(formers.flatMap(({ id, rootId }) => [rootId, id]))];
  await recountGroups(transaction, rootIds);
  const entry = { kind: 'UNMERGED', ...author } as const;
  await logActivity(
    transaction,
    formers.flatMap((former) => [
      {
        ...entry,
        groupId: former.rootId,
        reason: `Restored "${titleOf(former)}" as a group of its own.`,
      },
      { ...entry, groupId: former.id, reason: 'Restored as a group of its own.' },
    ]),
  );
  await returnOwnership(transaction, rootIds, author);
}

async function undoMatches(
  transaction: ProjectTransaction,
  root: GroupState,
  author: Author,
): Promise<number[]> {
  const matched = await findMatchedKeyIds(transaction, root.id);
  if (matched.length === 0)
    throw new Refusal('CONFLICT', 'Nothing is merged into this group, by a person or a matcher.');
  return splitOffKeys(
    transaction,
    root,
    await withCarriedKeys(
      transaction,
      root.id,
      matched.map((keyId) => [keyId]),
    ),
    'UNMERGED',
    author,
  );
}
