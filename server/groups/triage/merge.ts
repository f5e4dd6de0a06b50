import type { Key } from '../../engine/grouping/key.js';
import { Refusal } from '../../lib/refusal.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { logActivity, type Author } from '../../store/groups/activity.js';
import { titleOf, type GroupState } from '../../store/groups/group-states.js';
import { recountGroups } from '../../store/groups/group-totals.js';
import { attachTrees } from '../../store/groups/merge-trees.js';
import { insertKeys } from '../../store/groups/new-rows.js';
import { updateGroups } from '../../store/groups/update-groups.js';
import { findPlacements } from '../../store/keys/placements.js';
import { adoptOwnership } from './ownership.js';
import { currentGroups, refuseWhilePlanning } from './targets.js';

export interface MergeOptions {
  title?: string;
  /** The key that errors sent with the new fingerprint get in an environment. */
  keyFor?: (environment: string | undefined) => Key;
}

/** Merges the others into the first, and gives its id. */
export async function mergeGroups(
  transaction: ProjectTransaction,
  ids: number[],
  { title, keyFor }: MergeOptions,
  author: Author,
): Promise<number> {
  await refuseWhilePlanning(transaction);
  const groups = await currentGroups(transaction, ids);
  const [target, ...others] = groups;
  if (!target) throw new Refusal('BAD_INPUT', 'ids: name the groups to merge.');
  await absorb(transaction, target, others, author);
  if (keyFor)
    await addKeys(
      transaction,
      target,
      groups.map(({ environment }) => keyFor(environment ?? undefined)),
      author,
    );
  if (title !== undefined) {
    await updateGroups(transaction, [target.id], { pinnedTitle: title });
    await logActivity(transaction, [
      { groupId: target.id, kind: 'MERGED', reason: `Titled it "${title}".`, ...author },
    ]);
    transaction.changes.push(['groupUpdated', target.id, 'rearranged']);
  }
  return target.id;
}

/** For a merge that Sheaf suggested. The first open group takes the others, so that no open bug is hidden. */
export async function mergeIntoOpen(
  transaction: ProjectTransaction,
  ids: number[],
  author: Author,
): Promise<number> {
  const open = (await currentGroups(transaction, ids)).find(({ status }) => status === 'OPEN');
  return mergeGroups(transaction, open ? [open.id, ...ids] : ids, {}, author);
}

/** Repoints the keys of the others. No occurrence is touched, so their number does not matter. */
export async function absorb(
  transaction: ProjectTransaction,
  target: GroupState,
  others: GroupState[],
  author: Author,
  isMergedByRegroup = false,
): Promise<void> {
  if (others.length === 0) return;
  const ids = others.map(({ id }) => id);
  await attachTrees(transaction, target.id, ids, isMergedByRegroup);
  await recountGroups(transaction, [target.id, ...ids]);
  await logActivity(
    transaction,
    others.map((other) => ({
      groupId: target.id,
      kind: isMergedByRegroup ? 'REGROUPED' : 'MERGED',
      reason: `Merged in "${titleOf(other)}", with ${other.count} error${other.count === 1 ? '' : 's'}.`,
      ...author,
    })),
  );
  await adoptOwnership(transaction, target, others, author);
}

async function addKeys(
  transaction: ProjectTransaction,
  target: GroupState,
  keys: Key[],
  author: Author,
): Promise<void> {
  const byHash = new Map(keys.map((key) => [key.hash, key]));
  const known = await findPlacements(transaction, transaction.project.id, [...byHash.keys()]);
  if ([...known.values()].some(({ groupId }) => groupId !== target.id)) {
    throw new Refusal(
      'CONFLICT',
      'fingerprint: another group has it. Add that group to ids to merge it too.',
    );
  }
  await insertKeys(
    transaction,
    [...byHash.values()]
      .filter(({ hash }) => !known.has(hash))
      .map((key) => ({ key, event: {}, homeId: target.id, groupId: target.id })),
  );
  // No plugin would put this key with the others, so regrouping must be told to.
  await updateGroups(transaction, [target.id], { isCurated: true });
  const reason = `Gave it the fingerprint ${JSON.stringify(keys[0]?.explanation.parts)}.`;
  await logActivity(transaction, [{ groupId: target.id, kind: 'MERGED', reason, ...author }]);
}
