import { hash } from 'node:crypto';
import type { ProjectTransaction } from '../store/database.js';
import type { GroupState } from '../store/group-states.js';
import { findKeys } from '../store/keys.js';
import { newKeyRow, type Placement } from '../store/new-rows.js';
import { findPlacements } from '../store/place-keys.js';
import { present } from '../store/session.js';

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
  const digest = hash('sha256', `${parentKeyId} via ${viaGroupId}`).slice(0, 32);
  const known = (await findPlacements(transaction, transaction.project.id, [digest])).get(digest);
  if (known) return known;
  const parent = present((await findKeys(transaction, [parentKeyId])).get(parentKeyId));
  const explanation = {
    ...parent.explanation,
    parts: [...parent.explanation.parts, part],
    match: undefined,
  };
  const key = {
    ...parent,
    hash: digest,
    culprit: parent.culprit ?? undefined,
    explanation,
    isMatchable: false,
  };
  const [keyId] = present((await transaction.withNewIds('Key', [key]))[0]);
  const place = { keyId, homeId: home.id, groupId: home.rootId };
  await transaction.insert('Key', [
    {
      ...newKeyRow(transaction, { key, event: {} }, place),
      searchText: parent.searchText,
      parentKeyId,
      viaGroupId,
    },
  ]);
  return place;
}
