import type { KeyIndex } from '../../projects/key-index.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { present } from '../../store/db/session.js';
import { logActivity } from '../../store/groups/activity.js';
import {
  findGroupStates,
  triageOf,
  titleOf,
  type GroupState,
} from '../../store/groups/group-states.js';
import type { KeyLink } from '../../store/groups/lineage.js';
import { isInCuratedTree } from '../../store/groups/merge-trees.js';
import { insertGroup, insertKeys } from '../../store/groups/new-rows.js';
import { updateGroups } from '../../store/groups/update-groups.js';
import { countCarriedBeside } from '../../store/keys/carried-keys.js';
import { homeHasErrors, takeOverHome } from '../../store/keys/homes.js';
import { joinTrees } from '../regroup/apply-plan.js';
import type { Rekeyed } from '../regroup/history.js';
import { currentGroup } from '../triage/targets.js';

/**
 * The first new key out of a home takes that home over. A later one is another bug that minified
 * frames had hidden, and starts a group. A key that a rule or a matcher places is left to them.
 */
export async function placeNewKey(
  transaction: ProjectTransaction,
  index: KeyIndex,
  example: Rekeyed,
  from: KeyLink,
  isCurated: boolean,
): Promise<void> {
  const { key, event } = example;
  await index.catchUp(transaction);
  const { match } = index.matchers.match(key);
  const isMatched = match && match.id !== from.id;
  if (!isCurated && (isMatched || key.targetGroupId !== undefined)) return;
  const heirs = await countCarriedBeside(transaction, from);
  let { homeId, groupId } = from;
  if (heirs === 0) await retitle(transaction, homeId, key);
  else if (!isCurated) homeId = groupId = await splitOff(transaction, from, example);
  const formerKeyId = homeId === from.homeId ? from.id : undefined;
  await insertKeys(transaction, [{ key, event, homeId, groupId, formerKeyId }]);
}

async function retitle(
  transaction: ProjectTransaction,
  groupId: number,
  { title, culprit = null }: { title: string; culprit?: string | null },
) {
  await updateGroups(transaction, [groupId], { title, culprit });
  const reason = 'An upload gave its errors their original frames.';
  await logActivity(transaction, [{ groupId, kind: 'REGROUPED', reason }]);
}

async function splitOff(transaction: ProjectTransaction, from: KeyLink, { key }: Rekeyed) {
  const origin = await currentGroup(transaction, from.groupId);
  const { splitIds } = await stateOf(transaction, from.homeId);
  const id = await insertGroup(transaction, key, { ...triageOf(origin), splitIds });
  await logActivity(transaction, [
    { groupId: origin.id, kind: 'REGROUPED', reason: `An upload split off "${key.title}".` },
    { groupId: id, kind: 'REGROUPED', reason: `An upload split it off from "${titleOf(origin)}".` },
  ]);
  return id;
}

/** Makes one group of a home that has lost all its errors and the home that they went to. */
export async function joinIfEmptied(transaction: ProjectTransaction, fromId: number, toId: number) {
  const [from, to] = [await stateOf(transaction, fromId), await stateOf(transaction, toId)];
  if (from.rootId === to.rootId) return;
  if (await homeHasErrors(transaction, from)) return;
  const [old, target] = [
    await currentGroup(transaction, from.id),
    await currentGroup(transaction, to.id),
  ];
  const isCurated = await isInCuratedTree(transaction, target.id);
  // The rest of its tree would rejoin a split.
  if (old.count > 0 && old.splitIds.length > 0 && (isCurated || target.splitIds.length > 0)) return;
  const splitIds = [...new Set([...to.splitIds, ...from.splitIds])];
  const canTakeOver = !isCurated && from.id === old.id && to.id === target.id;
  if (!canTakeOver || !outranks(old, target)) {
    await updateGroups(transaction, [to.id], { splitIds });
    await joinTrees(transaction, target.id, [old.id], {});
    return;
  }
  await joinTrees(transaction, old.id, [target.id], {});
  // Or else the next regrouping would bring the other group back, as the home of these keys.
  await takeOverHome(transaction, old.id, target.id);
  await updateGroups(transaction, [old.id], { splitIds });
  await retitle(transaction, old.id, target);
}

/** A group that was triaged keeps its id and status. Between equals, the older does. */
function outranks(a: GroupState, b: GroupState): boolean {
  return !a.statusChangedAt === !b.statusChangedAt ? a.id < b.id : !!a.statusChangedAt;
}

async function stateOf(transaction: ProjectTransaction, id: number): Promise<GroupState> {
  return present((await findGroupStates(transaction, [id])).get(id));
}
