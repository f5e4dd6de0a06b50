import { textsIn } from '../../../engine/grouping/key-values.js';
import type { ProjectTransaction } from '../../../store/db/database.js';
import { findGroupStates } from '../../../store/groups/group-states.js';
import type { StoredKey } from '../../../store/keys/keys.js';
import { findKin } from '../../../store/keys/kin.js';
import { updateEachKey } from '../../../store/keys/update-keys.js';
import { outdateCascades } from '../../../store/projects/projects.js';
import { retitleHomes } from './rewrite-groups.js';
import { forgetReasons } from './rewrite-keys.js';

/**
 * Takes from these keys the values that matchers read, and what a match may have made of those: its
 * reason, which becomes `reason`, and its title. The next index reads them anew from stored errors.
 */
export async function forgetValues(
  transaction: ProjectTransaction,
  keys: StoredKey[],
  reason: string,
): Promise<void> {
  if (keys.length === 0) return;
  await updateEachKey(
    transaction,
    keys.map(({ id, features }) => ({ id, features, values: undefined })),
  );
  const ids = keys.map(({ id }) => id);
  const kin = await findKin(transaction, transaction.project.id, ids);
  const attached = kin.filter(({ matchedKeyId }) => ids.includes(matchedKeyId ?? 0));
  await forgetReasons(transaction, [...ids, ...attached.map(({ id }) => id)], reason);

  const homes = await findGroupStates(
    transaction,
    keys.map(({ homeId }) => homeId),
  );
  const quoting = keys.flatMap((key) =>
    isQuotedIn(homes.get(key.homeId)?.title, key) ? key.homeId : [],
  );
  await retitleHomes(transaction, quoting, new Set(quoting));
  await outdateCascades(transaction);
}

/** A key's own title is no matcher's work. */
function isQuotedIn(title: string | undefined, key: StoredKey): boolean {
  if (title === undefined || title === key.title) return false;
  return textsIn(key.values).some(
    (text) => text && title.toLowerCase().includes(text.toLowerCase()),
  );
}
