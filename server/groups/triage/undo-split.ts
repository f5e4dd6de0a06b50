import { Refusal } from '../../lib/refusal.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { logActivity, type Author } from '../../store/groups/activity.js';
import {
  findBranchStates,
  findGroupStates,
  findMergedStates,
  findSplitStates,
  type GroupState,
} from '../../store/groups/group-states.js';
import { recountGroups } from '../../store/groups/group-totals.js';
import { findKeyIdsSentTo, findLineages, type KeyLink } from '../../store/groups/lineage.js';
import { attachTrees } from '../../store/groups/merge-trees.js';
import { findKeys } from '../../store/keys/keys.js';
import { updateEachKey } from '../../store/keys/update-keys.js';
import { unfinishedJobs } from '../../store/queues/jobs.js';
import { pathToRoot } from '../regroup/trees.js';
import { keepOpen, reopenIfRecurred } from './keep-open.js';
import { adoptOwnership, returnOwnership } from './ownership.js';
import { changeSplits, treeOf } from './split-field.js';
import { startSplitJob } from './split-job.js';
import { currentGroup, refuseWhilePlanning } from './targets.js';
import { detachGroups } from './unmerge.js';

type Groups = Map<number, GroupState>;

/**
 * Ends a group's splits by field. Each error of their branches goes back to where it was sent on from,
 * and nothing else that is merged with a branch comes along.
 */
export async function undoSplits(transaction: ProjectTransaction, id: number, author: Author) {
  await refuseWhilePlanning(transaction);
  if ((await unfinishedJobs(transaction, 'SPLIT')).length > 0)
    throw new Refusal(
      'CONFLICT',
      'A split is still moving errors. Wait for its job, or cancel it.',
    );
  const tree = await treeOf(transaction, await currentGroup(transaction, id));
  const splitIds = tree.flatMap((member) => member.splitIds);
  const origin = tree.find((member) => member.splitIds.length > 0);
  if (!origin) throw new Refusal('CONFLICT', 'This group is not split by a field.');
  // Groups that have left this one since still send errors to the same branches.
  const splitGroups = await findSplitStates(transaction, transaction.project.id);
  await changeSplits(transaction, [...splitGroups.values()], (ids) =>
    ids.filter((one) => !splitIds.includes(one)),
  );

  const branches = await findBranchStates(transaction, splitIds);
  const keys = await findKeys(
    transaction,
    await findKeyIdsSentTo(transaction, [...branches.values()]),
  );
  const roots = await findGroupStates(
    transaction,
    [...branches.values()].map(({ rootId }) => rootId),
  );
  const freedIds = await takeOutOfMerges(transaction, branches);
  const returns = await sendBack(transaction, [...keys.keys()]);
  const { id: groupId } = await currentGroup(transaction, origin.id);
  // So that their ids and notes are still found.
  const emptiedIds = [...branches.keys()].filter((one) => one !== groupId);
  await attachTrees(transaction, groupId, emptiedIds, true);
  const receiverIds = [...returns.values()].map((parent) => parent.homeId);
  const touched = await findGroupStates(transaction, [
    groupId,
    ...roots.keys(),
    ...freedIds,
    ...receiverIds,
  ]);
  const rootIds = [...touched.values()].map(({ rootId }) => rootId);
  await recountGroups(transaction, [...emptiedIds, ...rootIds]);
  await logActivity(transaction, [
    { groupId, kind: 'SPLIT', reason: 'Undid its splits by field.', ...author },
  ]);
  await adoptOwnership(
    transaction,
    await currentGroup(transaction, groupId),
    [...branches.values()],
    author,
  );
  await returnOwnership(transaction, rootIds, author);

  const wereOpen = [...keys.values()].filter(
    (key) => key.count > 0 && roots.get(key.groupId)?.status === 'OPEN',
  );
  await keepOpen(
    transaction,
    wereOpen.flatMap((key) => returns.get(key.id)?.homeId ?? []),
    'undoing a split',
    author,
  );
  await reopenIfRecurred(transaction, freedIds);
  const total = [...keys.values()].reduce((sum, { count }) => sum + count, 0);
  const jobId = await startSplitJob(
    transaction,
    { keyIds: [...returns.keys()], total, isUndo: true },
    author,
  );
  return { groupId, jobId };
}

/** What was merged into a branch goes to the group above that, or stands alone. Gives those that stand alone. */
async function takeOutOfMerges(
  transaction: ProjectTransaction,
  branches: Groups,
): Promise<number[]> {
  const merged = await findMergedStates(
    transaction,
    [...branches.values()].map(({ rootId }) => rootId),
  );
  const guests = [...merged.values()].filter(
    ({ id, mergedIntoId }) => !branches.has(id) && branches.has(mergedIntoId ?? 0),
  );
  await detachGroups(transaction, [...branches.keys(), ...guests.map(({ id }) => id)]);
  const freedIds: number[] = [];
  for (const { id, isMergedByRegroup } of guests) {
    const hostId = pathToRoot(merged, id)
      .slice(1)
      .find((one) => !branches.has(one));
    if (hostId === undefined) freedIds.push(id);
    else
      await attachTrees(
        transaction,
        (await currentGroup(transaction, hostId)).id,
        [id],
        isMergedByRegroup,
      );
  }
  return freedIds;
}

/** Gives each key the home of the nearest that it is derived from, and that is not going back itself. */
async function sendBack(
  transaction: ProjectTransaction,
  keyIds: number[],
): Promise<Map<number, KeyLink>> {
  const leaving = new Set(keyIds);
  const returns = new Map<number, KeyLink>();
  for (const [keyId, { base, derived }] of await findLineages(transaction, keyIds)) {
    const parent = [base, ...derived].findLast(({ id }) => !leaving.has(id));
    if (parent) returns.set(keyId, parent);
  }
  await updateEachKey(
    transaction,
    [...returns].map(([id, { homeId, groupId }]) => ({ id, homeId, groupId })),
  );
  return returns;
}
