import { z } from 'zod';
import { parseError } from '../../engine/stacks/parse-error.js';
import type { RunningJob } from '../../jobs/running-job.js';
import { Refusal } from '../../lib/refusal.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { logActivity, type Author } from '../../store/groups/activity.js';
import {
  findBranchStates,
  findMergedStates,
  findSplitStates,
  type GroupState,
} from '../../store/groups/group-states.js';
import { insertSplit } from '../../store/groups/splits.js';
import { updateEachGroup } from '../../store/groups/update-groups.js';
import { findKeys, listKeyIdsWithErrors } from '../../store/keys/keys.js';
import { moveOccurrences, type Move } from '../../store/occurrences/move-occurrences.js';
import { listOccurrences } from '../../store/occurrences/group-occurrences.js';
import { scanKey } from '../../store/occurrences/occurrences.js';
import { countStored } from '../../store/occurrences/stored-counts.js';
import { enqueueJob, unfinishedJobs } from '../../store/queues/jobs.js';
import { Router } from '../routing/router.js';
import { splitValueOf } from '../routing/split-value.js';
import { absorb } from './merge.js';
import { currentGroup, currentGroups, refuseWhilePlanning } from './targets.js';

const SAMPLE_SIZE = 1000;
const OCCURRENCES_PER_STEP = 250;

/** Sets the split up for future errors, and starts the job that applies it to stored ones. */
export async function splitByField(
  transaction: ProjectTransaction,
  id: number,
  field: string,
  author: Author,
) {
  await refuseWhilePlanning(transaction);
  const group = await currentGroup(transaction, id);
  const total = (await countStored(transaction, 'groupId', [group.id])).get(group.id) ?? 0;
  const keptValue = await commonestValue(transaction, group.id, total, field);
  const splitId = await insertSplit(transaction, { field, keptValue });
  await changeSplits(transaction, await treeOf(transaction, group), (ids) => [...ids, splitId]);
  const kept = keptValue === '' ? 'without it' : `with "${keptValue}"`;
  await logActivity(transaction, [
    {
      groupId: group.id,
      kind: 'SPLIT',
      reason: `Split by ${field}. Errors ${kept} stay here.`,
      ...author,
    },
  ]);
  const keyIds = await listKeyIdsWithErrors(transaction, group.id);
  const jobId = await enqueueJob(
    transaction,
    'SPLIT',
    { keyIds, after: [0, 0], total },
    author.actor,
  );
  return { groupId: group.id, splitId, jobId };
}

/** The group keeps its commonest value, and so its id, status and notes stay with most of its errors. */
async function commonestValue(
  transaction: ProjectTransaction,
  id: number,
  storedCount: number,
  field: string,
): Promise<string> {
  const latest =
    (await listOccurrences(transaction, [id], { filter: {}, take: SAMPLE_SIZE })).get(id) ?? [];
  const counts = new Map<string, number>();
  for (const { error } of latest.toReversed()) {
    const value = splitValueOf(parseError(error), error, field);
    counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  if (counts.get('') === storedCount)
    throw new Refusal('BAD_INPUT', `field: no error of this group has ${field}.`);
  return [...counts].toSorted(([, a], [, b]) => b - a)[0]?.[0] ?? '';
}

async function treeOf(transaction: ProjectTransaction, root: GroupState): Promise<GroupState[]> {
  return [root, ...(await findMergedStates(transaction, [root.id])).values()];
}

function changeSplits(
  transaction: ProjectTransaction,
  groups: GroupState[],
  change: (splitIds: number[]) => number[],
) {
  return updateEachGroup(
    transaction,
    groups.map(({ id, splitIds }) => ({ id, splitIds: change(splitIds) })),
  );
}

const checkpoint = z.object({
  keyIds: z.array(z.number()),
  after: z.tuple([z.number(), z.number()]),
  total: z.number(),
});

export async function runSplitJob(running: RunningJob): Promise<void> {
  const state = checkpoint.parse(running.job.checkpoint);
  let { done } = running.job;
  while (state.keyIds.length > 0) {
    await running.step(async (transaction) => {
      const [key] = (await findKeys(transaction, state.keyIds.slice(0, 1))).values();
      const occurrences = key
        ? await scanKey(transaction, key.id, state.after, OCCURRENCES_PER_STEP)
        : [];
      if (key) {
        const start = { keyId: key.id, homeId: key.homeId, groupId: key.groupId };
        const router = await Router.from(transaction, [start]);
        const moves: Move[] = [];
        for (const occurrence of occurrences) {
          const { error } = occurrence;
          moves.push({ occurrence, to: await router.route(start, parseError(error), error) });
        }
        // Nothing says which value a pruned error had, so those stay in the group.
        await moveOccurrences(transaction, moves);
      }
      const last = occurrences[OCCURRENCES_PER_STEP - 1];
      state.after = last ? [last.error.timestamp.getTime(), last.id] : [0, 0];
      if (!last) state.keyIds.shift();
      done += occurrences.length;
      return {
        checkpoint: state,
        phase: 'MOVING',
        done,
        total: state.keyIds.length > 0 ? Math.max(state.total, done) : done,
      };
    });
  }
}

/** Ends a group's splits by field, and merges their branches back. Gives the group's id. */
export async function undoSplits(
  transaction: ProjectTransaction,
  id: number,
  author: Author,
): Promise<number> {
  await refuseWhilePlanning(transaction);
  if ((await unfinishedJobs(transaction, 'SPLIT')).length > 0) {
    throw new Refusal(
      'CONFLICT',
      'A split is still moving errors. Wait for its job, or cancel it.',
    );
  }
  const group = await currentGroup(transaction, id);
  const tree = await treeOf(transaction, group);
  const splitIds = tree.flatMap((member) => member.splitIds);
  if (splitIds.length === 0) throw new Refusal('CONFLICT', 'This group is not split by a field.');
  // Groups that have left this one since still send errors to the same branches.
  const splitGroups = await findSplitStates(transaction, transaction.project.id);
  await changeSplits(transaction, [...splitGroups.values()], (ids) =>
    ids.filter((splitId) => !splitIds.includes(splitId)),
  );
  const branches = await findBranchStates(transaction, splitIds);
  const apart = await currentGroups(transaction, [...branches.keys()]);
  await absorb(
    transaction,
    group,
    apart.filter((branch) => branch.id !== group.id),
    author,
  );
  await logActivity(transaction, [
    { groupId: group.id, kind: 'SPLIT', reason: 'Undid its splits by field.', ...author },
  ]);
  return group.id;
}
