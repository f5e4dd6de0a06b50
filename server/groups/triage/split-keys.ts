import { Refusal } from '../../lib/refusal.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { present } from '../../store/db/session.js';
import { logActivity, type Author } from '../../store/groups/activity.js';
import {
  findGroupStates,
  triageOf,
  titleOf,
  type GroupState,
} from '../../store/groups/group-states.js';
import { recountGroups } from '../../store/groups/group-totals.js';
import { insertGroups } from '../../store/groups/new-rows.js';
import { updateGroups } from '../../store/groups/update-groups.js';
import { listCarriedKeys } from '../../store/keys/carried-keys.js';
import { findKeys } from '../../store/keys/keys.js';
import { forgetMatchesAcrossHomes, retitleUnmatchedHomes } from '../../store/keys/matches.js';
import { updateEachKey } from '../../store/keys/update-keys.js';
import { outdateCascades } from '../../store/projects/projects.js';
import { currentGroup, refuseWhileRegrouping } from './targets.js';

/** Moves the keys to one new group. Gives the id of the old group, then of the new. */
export async function splitByKeys(
  transaction: ProjectTransaction,
  id: number,
  keyIds: number[],
  author: Author,
): Promise<number[]> {
  await refuseWhileRegrouping(transaction);
  const group = await currentGroup(transaction, id);
  const [allIds = []] = await withCarriedKeys(transaction, group.id, [keyIds]);
  const keys = await findKeys(transaction, allIds);
  if (keyIds.some((keyId) => keys.get(keyId)?.groupId !== group.id)) {
    throw new Refusal('BAD_INPUT', 'keys: each must be a key of this group.');
  }
  const moving = [...keys.values()].reduce((sum, { count }) => sum + count, 0);
  if (moving === 0 || moving === group.count) {
    throw new Refusal('BAD_INPUT', "keys: they must have some of the group's errors, and not all.");
  }
  return [group.id, ...(await splitOffKeys(transaction, group, [allIds], 'SPLIT', author))];
}

/** Adds to each set the group's keys that later versions of a plugin gave to the same errors. */
export async function withCarriedKeys(
  transaction: ProjectTransaction,
  groupId: number,
  sets: number[][],
): Promise<number[][]> {
  const carried = await listCarriedKeys(transaction, groupId);
  const grown = sets.map((keyIds) => [...new Set(keyIds)]);
  const setOf = new Map(grown.flatMap((keyIds) => keyIds.map((id) => [id, keyIds] as const)));
  for (const { id, formerKeyId } of carried) {
    const keyIds = setOf.get(formerKeyId);
    if (!keyIds || setOf.has(id)) continue;
    keyIds.push(id);
    setOf.set(id, keyIds);
  }
  return grown;
}

/** Makes a group of each set of keys, with the status of the one that they leave. */
export async function splitOffKeys(
  transaction: ProjectTransaction,
  origin: GroupState,
  sets: number[][],
  kind: 'SPLIT' | 'UNMERGED',
  author: Author,
): Promise<number[]> {
  const keys = await findKeys(transaction, sets.flat());
  const formerHomes = [...new Set([...keys.values()].map(({ homeId }) => homeId))];
  const homes = await findGroupStates(transaction, formerHomes);
  const splitsOf = (keyId: number) => present(homes.get(present(keys.get(keyId)).homeId)).splitIds;
  const numbered = await insertGroups(
    transaction,
    sets.map((keyIds) => {
      const founder = present(keys.get(Math.min(...keyIds)));
      // An earlier split by field goes on holding for these keys.
      const splitIds = splitsOf(founder.id).filter((split) =>
        keyIds.every((keyId) => splitsOf(keyId).includes(split)),
      );
      return {
        keyIds,
        heading: founder,
        traits: { ...triageOf(origin), isCurated: true, splitIds },
      };
    }),
  );
  const groups = numbered.map(([id, { keyIds, heading }]) => ({ id, keyIds, founder: heading }));
  await updateGroups(transaction, formerHomes, { isCurated: true });
  await updateEachKey(
    transaction,
    groups.flatMap(({ id, keyIds }) =>
      keyIds.map((keyId) => ({ id: keyId, groupId: id, homeId: id })),
    ),
  );
  const ids = groups.map(({ id }) => id);
  await forgetMatchesBetween(transaction, [origin.id, ...ids], formerHomes);
  await recountGroups(transaction, [origin.id, ...ids]);
  await logActivity(
    transaction,
    groups.flatMap(({ id, founder }) => [
      { groupId: origin.id, kind, reason: `Split off "${founder.title}".`, ...author },
      { groupId: id, kind, reason: `Split off from "${titleOf(origin)}".`, ...author },
    ]),
  );
  return ids;
}

/** Makes matchers unlearn the matches that a person has overruled, and the titles that came of them. */
async function forgetMatchesBetween(
  transaction: ProjectTransaction,
  groupIds: number[],
  homeIds: number[],
): Promise<void> {
  if ((await forgetMatchesAcrossHomes(transaction, groupIds)) > 0)
    await outdateCascades(transaction);
  await retitleUnmatchedHomes(transaction, homeIds);
}
