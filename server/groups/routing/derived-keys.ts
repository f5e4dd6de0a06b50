import { hash } from 'node:crypto';
import type { ProjectTransaction } from '../../store/db/database.js';
import { present } from '../../store/db/session.js';
import type { GroupState } from '../../store/groups/group-states.js';
import type { Lineage } from '../../store/groups/lineage.js';
import { insertKeys, type Placement } from '../../store/groups/new-rows.js';
import { findKeys, type StoredKey } from '../../store/keys/keys.js';
import { findPlacements } from '../../store/keys/placements.js';

/**
 * A key is in one group. So those of its errors that are sent on to another get a key of their own,
 * derived from it and from that group. `home` differs from `via` only to copy one that was moved.
 */
export async function deriveKey(
  transaction: ProjectTransaction,
  parentKeyId: number,
  viaGroupId: number,
  home: Pick<GroupState, 'id' | 'rootId'>,
  part: string,
): Promise<Placement> {
  const digest = derivedHash(parentKeyId, viaGroupId);
  const known = (await findPlacements(transaction, transaction.project.id, [digest])).get(digest);
  if (known) return known;
  const parent = present((await findKeys(transaction, [parentKeyId])).get(parentKeyId));
  const explanation = { ...parent.explanation, parts: [...parent.explanation.parts, part] };
  // Its errors may differ from its parent's in just these values, so an index reads its own.
  const key = { ...parent, hash: digest, explanation, values: undefined, isMatchable: false };
  const place = { homeId: home.id, groupId: home.rootId };
  const [keyId] = await insertKeys(transaction, [
    { ...copyOfKey(key), ...place, parentKeyId, viaGroupId },
  ]);
  return { keyId: present(keyId), ...place };
}

/** Whether a person's split, and not only a full group, keeps this derived key from its base's group. */
export function isSplitOff(
  { base, derived, own }: Lineage,
  groups: Map<number, GroupState>,
): boolean {
  return (
    own.groupId !== base.groupId &&
    derived.some(
      ({ homeId, viaGroupId }) => homeId !== viaGroupId || groups.get(homeId)?.branchOfSplitId,
    )
  );
}

export function derivedHash(parentKeyId: number, viaGroupId: number): string {
  return hash('sha256', `${parentKeyId} via ${viaGroupId}`).slice(0, 32);
}

/** A key like a stored one, with no errors and no match. */
export function copyOfKey(stored: StoredKey) {
  const explanation = { ...stored.explanation, match: undefined, carried: undefined };
  const key = { ...stored, culprit: stored.culprit ?? undefined, explanation };
  return { key, event: {}, searchText: stored.searchText };
}

/** Derives from the new key what was derived from the old, so that its errors stay in their groups. */
export async function mirror(
  transaction: ProjectTransaction,
  { derived }: Lineage,
  start: Placement,
): Promise<Placement> {
  const keys = await findKeys(
    transaction,
    derived.map(({ id }) => id),
  );
  let place = start;
  for (const { id, viaGroupId, homeId, groupId } of derived) {
    const part = keys.get(id)?.explanation.parts.at(-1) ?? '';
    place = await deriveKey(
      transaction,
      place.keyId,
      present(viaGroupId),
      { id: homeId, rootId: groupId },
      part,
    );
  }
  return place;
}
