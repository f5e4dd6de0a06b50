import { parseError } from '../../engine/stacks/parse-error.js';
import { Refusal } from '../../lib/refusal.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { logActivity, type Author } from '../../store/groups/activity.js';
import { findMergedStates, type GroupState } from '../../store/groups/group-states.js';
import { findSplits, insertSplit } from '../../store/groups/splits.js';
import { updateEachGroup } from '../../store/groups/update-groups.js';
import { findHomesWithErrors } from '../../store/keys/homes.js';
import { listKeyIdsWithErrors } from '../../store/keys/keys.js';
import { listOccurrences } from '../../store/occurrences/group-occurrences.js';
import { countStored } from '../../store/occurrences/stored-counts.js';
import { splitValueOf } from '../routing/split-value.js';
import { startSplitJob } from './split-job.js';
import { currentGroup, refuseWhilePlanning } from './targets.js';

const SAMPLE_SIZE = 1000;

/** Sets the split up for future errors, and starts the job that applies it to stored ones. A repeat changes nothing. */
export async function splitByField(
  transaction: ProjectTransaction,
  id: number,
  field: string,
  author: Author,
): Promise<{ groupId: number; splitId?: number; jobId?: number }> {
  await refuseWhilePlanning(transaction);
  const group = await currentGroup(transaction, id);
  const tree = await treeOf(transaction, group);
  const idsOf = ({ splitIds, branchOfSplitId }: GroupState) => [...splitIds, branchOfSplitId ?? 0];
  const same = (await findSplits(transaction, tree.flatMap(idsOf))).filter((split) =>
    isSameField(split.field, field),
  );
  const lacking = tree.filter((member) => !same.some((split) => idsOf(member).includes(split.id)));
  const holding = new Set(await findHomesWithErrors(transaction, group.id));
  // It may have been merged with a group that is not split, whose errors then go to the same branches.
  const standing = same.find((split) => tree.some(({ splitIds }) => splitIds.includes(split.id)));
  if (same.length > 0 && !lacking.some((member) => holding.has(member.id)))
    return { groupId: group.id, splitId: standing?.id };

  const total = (await countStored(transaction, 'groupId', [group.id])).get(group.id) ?? 0;
  const keptValue =
    standing?.keptValue ?? (await commonestValue(transaction, group.id, total, field));
  const splitId = standing?.id ?? (await insertSplit(transaction, { field, keptValue }));
  const unsplit = tree.filter(({ splitIds }) => !same.some((split) => splitIds.includes(split.id)));
  await changeSplits(transaction, unsplit, (ids) => [...ids, splitId]);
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
  const jobId = await startSplitJob(transaction, { keyIds, total, isUndo: false }, author);
  return { groupId: group.id, splitId, jobId };
}

/** `region` is `tags.region` or `metadata.region`, whichever the errors have. */
function isSameField(a: string, b: string): boolean {
  const bare = (field: string) => field.replace(/^(?:tags|metadata)\./, '');
  return a === b || bare(a) === b || a === bare(b);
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
    throw new Refusal('BAD_INPUT', `No error of this group has the field ${field}.`);
  return [...counts].toSorted(([, a], [, b]) => b - a)[0]?.[0] ?? '';
}

export async function treeOf(
  transaction: ProjectTransaction,
  root: GroupState,
): Promise<GroupState[]> {
  return [root, ...(await findMergedStates(transaction, [root.id])).values()];
}

export function changeSplits(
  transaction: ProjectTransaction,
  groups: GroupState[],
  change: (splitIds: number[]) => number[],
) {
  return updateEachGroup(
    transaction,
    groups.map(({ id, splitIds }) => ({ id, splitIds: change(splitIds) })),
  );
}
