// A key that its errors have left comes up again when the change is undone. Its home may by then
// stand for other errors, or be merged into a group that does.
import type { Carried, Key } from '../../engine/grouping/key.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { withCarried } from '../../store/keys/carried-keys.js';
import { findKeys } from '../../store/keys/keys.js';
import { updateEachKey } from '../../store/keys/update-keys.js';

/** Matchers must not lead new keys to them either. A key that is superseded stays so. */
export async function markLeft(
  transaction: ProjectTransaction,
  keyIds: number[],
  carried: Carried,
): Promise<void> {
  const keys = [...(await findKeys(transaction, keyIds)).values()];
  await updateEachKey(
    transaction,
    keys
      .filter(({ explanation }) => !explanation.carried?.isSuperseded)
      .map(({ id, explanation }) => ({
        id,
        isMatchable: false,
        explanation: withCarried(explanation, carried),
      })),
  );
}

export function isLeft(carried: Carried | undefined): boolean {
  return !!(carried?.isSuperseded ?? carried?.isHomeEmptied);
}

/** Makes such keys ordinary again. Each comes with the key that its errors get now. */
export async function unmarkLeft(
  transaction: ProjectTransaction,
  returning: Map<number, Key>,
): Promise<void> {
  const keys = await findKeys(transaction, [...returning.keys()]);
  await updateEachKey(
    transaction,
    [...keys.values()].map(({ id, explanation }) => ({
      id,
      isMatchable: !!returning.get(id)?.isMatchable,
      explanation: withCarried(explanation, undefined),
    })),
  );
}
