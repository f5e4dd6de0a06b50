import { isDeepStrictEqual } from 'node:util';
import { withMatching, type Carried } from '../../engine/grouping/key.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { present } from '../../store/db/session.js';
import {
  findCuratedStates,
  findGroupStates,
  type GroupState,
} from '../../store/groups/group-states.js';
import { findLineages, type KeyLink, type Lineage } from '../../store/groups/lineage.js';
import { insertNumberedKeys, withNewKeyIds } from '../../store/groups/new-rows.js';
import { searchTextOf } from '../../store/groups/search-text.js';
import { withCarried } from '../../store/keys/carried-keys.js';
import { findKeys, type StoredKey } from '../../store/keys/keys.js';
import { findPlacements } from '../../store/keys/placements.js';
import { giveUpHashes, updateKeys } from '../../store/keys/update-keys.js';
import { joinTrees } from '../regroup/apply-plan.js';
import type { Rekeyed } from '../regroup/history.js';
import { mirror } from '../routing/derived-keys.js';
import { currentGroups } from '../triage/targets.js';
import { explainsMove, isMadeByChanged, type Change } from './change.js';
import type { MatchedFlow } from './matches.js';
import { bestFirst, formerKeysOf, type Rival } from './rivals.js';
import type { Sightings } from './sightings.js';

interface NewKey extends MatchedFlow {
  example: Rekeyed;
}

/** The rows that bear on some new keys. */
interface Stored {
  /** By hash: the keys that have the new hashes already. */
  holders: Map<string, { keyId: number }>;
  lineages: Map<number, Lineage>;
  keys: Map<number, StoredKey>;
  groups: Map<number, GroupState>;
  splitRootIds: Set<number>;
}

interface Decision extends NewKey {
  /** The key whose home it gets. */
  from: KeyLink;
  holder?: StoredKey;
  /** Whether the holder is to be the new key. If not, it gives up its hash. */
  keepsHolder: boolean;
  carried?: Carried;
}

/**
 * Gives each new key the home of its errors. No occurrence moves: the old keys stay where they are.
 * Gives whether the match indexes hold anything that has changed.
 */
export async function carryKeys(
  transaction: ProjectTransaction,
  newKeys: NewKey[],
  sightings: Sightings,
  pending: Change,
): Promise<boolean> {
  const stored = await readStored(transaction, newKeys);
  const decisions = newKeys.flatMap((one) => decide(one, stored, sightings, pending) ?? []);
  const ousted = decisions.flatMap(({ holder, keepsHolder }) =>
    holder && !keepsHolder ? holder.id : [],
  );
  await giveUpHashes(transaction, ousted);
  await updateKeys(transaction, ousted, { isMatchable: false });
  await addKeys(
    transaction,
    decisions.filter(({ keepsHolder }) => !keepsHolder),
  );
  let hasChanged = ousted.length > 0;
  for (const { holder, keepsHolder, from, example, carried } of decisions) {
    if (!holder || !keepsHolder) continue;
    if (await refresh(transaction, holder, example, carried)) hasChanged = true;
    if (holder.homeId !== from.homeId) await mergeBack(transaction, from.homeId, holder.homeId);
  }
  await mirrorMovedKeys(transaction, pending.isRepeat ? decisions : newKeys, stored.lineages);
  return hasChanged;
}

async function readStored(transaction: ProjectTransaction, newKeys: NewKey[]): Promise<Stored> {
  const holders = await placesOf(transaction, newKeys);
  const lineages = await findLineages(transaction, [
    ...newKeys.flatMap(({ flow }) => [...flow.sources.keys()]),
    ...[...holders.values()].map(({ keyId }) => keyId),
  ]);
  const all = [...lineages.values()];
  const keys = await findKeys(transaction, [...new Set(all.map(({ base }) => base.id))]);
  const groups = await findGroupStates(
    transaction,
    all.flatMap(({ base, own }) => [base.groupId, own.groupId]),
  );
  const curated = await findCuratedStates(transaction, [...groups.keys()]);
  const splitRootIds = new Set([...curated.values()].map(({ rootId }) => rootId));
  return { holders, lineages, keys, groups, splitRootIds };
}

function placesOf(transaction: ProjectTransaction, newKeys: NewKey[]) {
  const hashes = newKeys.map(({ flow }) => flow.hash);
  return findPlacements(transaction, transaction.project.id, hashes);
}

function decide(
  newKey: NewKey,
  stored: Stored,
  sightings: Sightings,
  pending: Change,
): Decision | undefined {
  const { flow, example } = newKey;
  const holder = stored.keys.get(stored.holders.get(flow.hash)?.keyId ?? 0);
  // A rule says where it goes.
  if (!holder && flow.targetGroupId !== undefined) return undefined;
  const all = rivalsOf(flow.hash, [...flow.sources.keys()], stored, sightings);
  const moved = all.filter(
    ({ key }) =>
      key.id !== holder?.id &&
      explainsMove(pending, present(stored.keys.get(key.id)).explanation, example.key.explanation),
  );
  const isYoung = !!holder && holder.homeId > pending.lastGroupId;
  if (pending.isRepeat && (moved.length === 0 || (holder && !isYoung))) return undefined;
  if (holder && !isYoung) {
    const own = all.filter(({ key }) => key.id === holder.id);
    // With no errors that get its hash, a key of a changed plugin has that hash only by chance.
    if (own.length === 0 && (moved.length === 0 || !isMadeByChanged(holder.explanation, pending)))
      own.push(...rivalsOf(flow.hash, [holder.id], stored, sightings));
    const ranked = bestFirst([...own, ...moved], holder.homeId);
    const from = present(ranked[0]).key;
    const keepsHolder = from.homeId === holder.homeId;
    const before = holder.explanation.carried?.formerKeys;
    const carried =
      moved.length > 0
        ? formerKeysOf(ranked, keepsHolder ? holder.id : undefined)
        : before && { formerKeys: before };
    return { ...newKey, from, holder, keepsHolder, carried };
  }
  const older = (moved.length > 0 ? moved : all).filter(
    ({ key }) => !isYoung || key.homeId <= pending.lastGroupId,
  );
  const ranked = bestFirst(older, undefined);
  const from = ranked[0]?.key;
  const carried = moved.length > 0 ? formerKeysOf(ranked, undefined) : undefined;
  return from && { ...newKey, from, holder, keepsHolder: isYoung, carried };
}

/** One for each key that a plugin computed, with the errors of those that are derived from it. */
function rivalsOf(hash: string, keyIds: number[], stored: Stored, sightings: Sightings): Rival[] {
  const statusOf = ({ groupId }: KeyLink) => present(stored.groups.get(groupId)).status;
  const rivals = new Map<number, Rival>();
  for (const { base, own } of keyIds.flatMap((id) => stored.lineages.get(id) ?? [])) {
    const { latestId, trails } = sightings.of(hash, own.id);
    const known = rivals.get(base.id);
    rivals.set(base.id, {
      key: base,
      status: statusOf(base),
      isSplit: stored.splitRootIds.has(base.groupId),
      leadsToOpen: !!known?.leadsToOpen || statusOf(own) === 'OPEN',
      latestId: Math.max(known?.latestId ?? 0, latestId),
      trails: new Map([...(known?.trails ?? []), ...trails]),
    });
  }
  return [...rivals.values()];
}

async function addKeys(transaction: ProjectTransaction, decisions: Decision[]): Promise<void> {
  const added = await withNewKeyIds(transaction, decisions);
  const partnerHashes = decisions.flatMap(({ partner }) => partner?.hash ?? []);
  const places = new Map<string, { keyId: number; homeId: number }>([
    ...(await findPlacements(transaction, transaction.project.id, partnerHashes)),
    ...added.map(([keyId, { flow, from }]) => [flow.hash, { keyId, homeId: from.homeId }] as const),
  ]);
  await insertNumberedKeys(
    transaction,
    added.map(([keyId, { example, from, carried, partner }]) => {
      const place = partner && places.get(partner.hash);
      // A match never reaches into another home: only a regrouping joins those.
      const match =
        partner?.matching.match && place?.homeId === from.homeId
          ? { ...partner.matching.match, id: place.keyId }
          : undefined;
      const explanation =
        partner && match
          ? withMatching(example.key.explanation, { ...partner.matching, match })
          : example.key.explanation;
      const key = { ...example.key, explanation: withCarried(explanation, carried) };
      return {
        key,
        event: example.event,
        keyId,
        homeId: from.homeId,
        groupId: from.groupId,
        formerKeyId: from.id,
        matchedKeyId: match?.id,
      };
    }),
  );
}

/** Describes a key whose hash has not changed as the new versions do. Gives whether matchers care. */
async function refresh(
  transaction: ProjectTransaction,
  holder: StoredKey,
  { key, event }: Rekeyed,
  carried: Carried | undefined,
): Promise<boolean> {
  const isCurrent =
    holder.isMatchable === key.isMatchable &&
    key.explanation.steps.every(({ plugin, version }) =>
      holder.explanation.steps.every((step) => step.plugin !== plugin || step.version === version),
    );
  if (isCurrent) {
    if (isDeepStrictEqual(holder.explanation.carried, carried)) return false;
    const explanation = withCarried(holder.explanation, carried);
    await updateKeys(transaction, [holder.id], { explanation });
    return false;
  }
  const { match, steps } = holder.explanation;
  const matching = steps.filter(({ outcome }) => outcome === 'matched');
  const explanation = { ...key.explanation, match, steps: [...key.explanation.steps, ...matching] };
  await updateKeys(transaction, [holder.id], {
    title: key.title,
    culprit: key.culprit ?? null,
    searchText: searchTextOf(key, event),
    explanation: withCarried(explanation, carried),
    features: key.features,
    values: holder.values,
    isMatchable: key.isMatchable,
  });
  return true;
}

/** The router derives keys as it needs them, but would not know of those that a person has moved. */
async function mirrorMovedKeys(
  transaction: ProjectTransaction,
  newKeys: NewKey[],
  lineages: Map<number, Lineage>,
): Promise<void> {
  const places = await placesOf(transaction, newKeys);
  for (const { flow } of newKeys) {
    const place = places.get(flow.hash);
    for (const lineage of [...flow.sources.keys()].flatMap((id) => lineages.get(id) ?? [])) {
      const isMoved = lineage.derived.some(({ homeId, viaGroupId }) => homeId !== viaGroupId);
      if (isMoved && place?.homeId === lineage.base.homeId)
        await mirror(transaction, lineage, place);
    }
  }
}

/** A known bug that the first pass missed has started a group before the job came to its key. */
async function mergeBack(transaction: ProjectTransaction, oldId: number, youngId: number) {
  const [old, young] = await currentGroups(transaction, [oldId, youngId]);
  // A person may have split it off since.
  if (!old || !young || young.isCurated) return;
  await joinTrees(transaction, old.id, [young.id], {});
}
