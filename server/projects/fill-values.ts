import type { Cascade } from '../engine/grouping/cascade.js';
import { hasFields, valuesOfStored, type KeyValues } from '../engine/grouping/key-values.js';
import type { Database } from '../store/db/database.js';
import { ProjectTransaction } from '../store/db/project-transaction.js';
import type { Session } from '../store/db/session.js';
import { findKeys } from '../store/keys/keys.js';
import { updateEachKey } from '../store/keys/update-keys.js';
import { findFirstErrorIds } from '../store/occurrences/history.js';
import { findOccurrences } from '../store/occurrences/occurrences.js';

/** The project's other writers wait while this many errors are read. */
const KEYS_PER_STEP = 50;

/** Gives, by id, the values of those of the keys that lacked some. */
export type FillValues = (
  session: Session,
  keys: { id: number; values?: KeyValues }[],
) => Promise<Map<number, KeyValues | undefined>>;

/**
 * Keys that are older than a matcher's wish take their values from their first stored error. That is
 * done under the project's lock, so that all servers agree, and no deleted error is copied from.
 */
export function fillingValues(database: Database, projectId: number, cascade: Cascade): FillValues {
  return async (session, keys) => {
    const ids = keys.flatMap(({ id, values }) => (hasFields(values, cascade.fieldsRead) ? [] : id));
    const filled = new Map<number, KeyValues | undefined>();
    while (ids.length > 0) {
      const some = ids.splice(0, KEYS_PER_STEP);
      const step = (transaction: Session) => fill(transaction, cascade, some);
      const done = await (session instanceof ProjectTransaction
        ? step(session)
        : database.addToProject(projectId, step));
      for (const { id, values } of done) filled.set(id, values);
    }
    return filled;
  };
}

async function fill(transaction: Session, { fieldsRead, secretNames }: Cascade, ids: number[]) {
  const keys = [...(await findKeys(transaction, ids)).values()];
  // Another server may have been first.
  const lacking = keys.filter(({ values }) => !hasFields(values, fieldsRead));
  const errorIds = await findFirstErrorIds(transaction, ids);
  const errors = await findOccurrences(transaction, [...new Set(errorIds.values())]);
  const none = Object.fromEntries(fieldsRead.map((field) => [field, null]));
  for (const key of lacking) {
    const first = errors.get(errorIds.get(key.id) ?? 0);
    key.values = first
      ? valuesOfStored(first.error, fieldsRead, secretNames)
      : { ...key.values, fields: { ...none, ...key.values?.fields } };
  }
  await updateEachKey(
    transaction,
    lacking.map(({ id, features, values }) => ({ id, features, values })),
  );
  return keys;
}
