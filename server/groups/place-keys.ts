import { withMatching } from '../engine/grouping/key.js';
import type { Observer } from '../engine/grouping/key-draft.js';
import type { KeyIndex } from '../projects/key-index.js';
import type { ProjectTransaction } from '../store/db/database.js';
import { present } from '../store/db/session.js';
import { logActivity } from '../store/groups/activity.js';
import { findGroupStates } from '../store/groups/group-states.js';
import {
  insertGroups,
  insertNumberedKeys,
  withNewKeyIds,
  type KeyedEvent,
} from '../store/groups/new-rows.js';
import { updateEachGroup } from '../store/groups/update-groups.js';
import {
  findPlacements,
  findPlacementsByIds,
  type KeyPlacement,
} from '../store/keys/placements.js';
import { giveUpHashes } from '../store/keys/update-keys.js';
import { unmarkLeft } from './carry-over/left-keys.js';
import { restoreGroups } from './triage/unmerge.js';

interface HashedError {
  keyHash: string;
  /** It is called only for the first error of a new key. */
  whole(): KeyedEvent;
}

/** Finds each key's place by its hash, and stores the keys that are new. Their figures start empty. */
export async function placeKeys(
  transaction: ProjectTransaction,
  index: KeyIndex,
  errors: HashedError[],
  observe?: Observer,
): Promise<{ places: Map<string, KeyPlacement>; hasNewKeys: boolean }> {
  const firstByHash = new Map<string, HashedError>();
  for (const error of errors) {
    if (!firstByHash.has(error.keyHash)) firstByHash.set(error.keyHash, error);
  }
  const known = await findPlacements(transaction, transaction.project.id, [...firstByHash.keys()]);
  const superseded = [...known].filter(([, { carried }]) => carried?.isSuperseded);
  await giveUpHashes(
    transaction,
    superseded.map(([, { keyId }]) => keyId),
  );
  for (const [hash] of superseded) known.delete(hash);
  await bringBackHomes(transaction, known, firstByHash);
  const unknown = [...firstByHash.values()]
    .filter(({ keyHash }) => !known.has(keyHash))
    .map((error) => error.whole());
  if (unknown.length === 0) return { places: known, hasNewKeys: false };
  const stored = await storeKeys(transaction, index, unknown, observe);
  return { places: new Map([...known, ...stored]), hasNewKeys: true };
}

/** Brings back the groups that a regrouping emptied, now that their keys have errors again. */
async function bringBackHomes(
  transaction: ProjectTransaction,
  known: Map<string, KeyPlacement>,
  errors: Map<string, HashedError>,
) {
  const returning = [...known].filter(([, { carried }]) => carried?.isHomeEmptied);
  if (returning.length === 0) return;
  const homes = await findGroupStates(
    transaction,
    returning.map(([, { homeId }]) => homeId),
  );
  await unmarkLeft(
    transaction,
    new Map(returning.map(([hash, { keyId }]) => [keyId, present(errors.get(hash)).whole().key])),
  );
  await restoreGroups(
    transaction,
    [...homes.values()].flatMap(({ id, isMergedByRegroup }) => (isMergedByRegroup ? id : [])),
    {},
  );
  for (const [hash, place] of await findPlacements(transaction, transaction.project.id, [
    ...known.keys(),
  ]))
    known.set(hash, place);
}

async function storeKeys(
  transaction: ProjectTransaction,
  index: KeyIndex,
  unknown: KeyedEvent[],
  observe?: Observer,
) {
  await index.catchUp(transaction);
  const targets = await findGroupStates(
    transaction,
    unknown.flatMap(({ key }) => key.targetGroupId ?? []),
  );
  // One at a time, so that a batch groups as its errors would have if sent singly.
  const keys = (await withNewKeyIds(transaction, unknown)).map(([id, { key, event }]) => {
    const matching = index.matchers.match(key, observe);
    // The copy lets go of the request that these strings are slices of.
    const copy = structuredClone({ features: key.features, values: key.values });
    index.add(id, { ...key, ...copy }, matching.match?.id);
    const target = targets.get(key.targetGroupId ?? 0);
    return {
      id,
      event,
      target: target?.projectId === transaction.project.id ? target : undefined,
      match: matching.match,
      key: { ...key, explanation: withMatching(key.explanation, matching) },
    };
  });

  const founders = await insertGroups(
    transaction,
    keys
      .filter(({ match, target }) => !match && !target)
      .map(({ id, key }) => ({ id, heading: key })),
  );
  const matchedIds = keys.flatMap(({ match }) => match?.id ?? []);
  const places = await findPlacementsByIds(transaction, matchedIds);
  for (const [groupId, { id }] of founders) places.set(id, { keyId: id, homeId: groupId, groupId });
  for (const { id, target } of keys) {
    if (target) places.set(id, { keyId: id, homeId: target.id, groupId: target.rootId });
  }
  const placed = keys.map((entry) => {
    const { homeId, groupId } = present(places.get(entry.match?.id ?? entry.id));
    const place = { keyId: entry.id, homeId, groupId };
    places.set(entry.id, place);
    return { ...entry, place };
  });
  await insertNumberedKeys(
    transaction,
    placed.map(({ key, event, place, match }) => ({
      key,
      event,
      ...place,
      matchedKeyId: match?.id,
    })),
  );

  const matches = placed.flatMap(({ match, key, place }) =>
    match ? [{ ...match, key, homeId: place.homeId }] : [],
  );
  const titles = new Map(
    matches.flatMap(({ homeId, title }) => (title ? [[homeId, title] as const] : [])),
  );
  await updateEachGroup(
    transaction,
    [...titles].map(([id, title]) => ({ id, title })),
  );
  await logActivity(
    transaction,
    matches.map(({ homeId, plugin, key, score, reason }) => ({
      groupId: homeId,
      kind: 'MATCHED',
      actor: plugin,
      reason: `Attached "${key.title}" with a score of ${score.toFixed(2)}. ${reason}`,
    })),
  );
  return placed.map(({ key, place }) => [key.hash, place] as const);
}
