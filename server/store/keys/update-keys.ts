import { hash } from 'node:crypto';
import { boundExplanation } from '../../engine/grouping/key-size.js';
import type { Row } from '../db/dialect.js';
import type { Session } from '../db/session.js';
import { findHeadings } from '../groups/search-text.js';
import { indexLostWords } from '../occurrences/terms.js';
import { encodeFeatures } from './features-column.js';
import type { StoredKey } from './keys.js';

/** What can be set on a key. Its figures follow its errors, and `values` are set with `features`. */
export interface KeyChanges extends Partial<
  Omit<StoredKey, 'id' | 'projectId' | 'count' | 'firstSeen' | 'lastSeen'>
> {
  parentKeyId?: number;
}

function keyColumns({ explanation, features, values, ...plain }: KeyChanges): Row {
  return {
    ...plain,
    ...(explanation && { explanation: JSON.stringify(boundExplanation(explanation)) }),
    ...(features && { features: encodeFeatures(features, values) }),
  };
}

/** Makes the same changes to all these keys. */
export async function updateKeys(
  session: Session,
  ids: number[],
  changes: KeyChanges,
): Promise<void> {
  const headings = changes.searchText === undefined ? [] : await findHeadings(session, ids);
  await session.update('Key', ids, keyColumns(changes));
  for (const [id, heading] of headings) await indexLostWords(session, id, heading);
}

/** All must set the same fields, and none to null. */
export function updateEachKey(
  session: Session,
  keys: (KeyChanges & { id: number })[],
): Promise<void> {
  return session.updateEach(
    'Key',
    keys.map(({ id, ...changes }) => ({ id, ...keyColumns(changes) })),
  );
}

/** Frees the hashes of these keys for new ones. They keep their errors and their groups. */
export function giveUpHashes(session: Session, ids: number[]): Promise<void> {
  return updateEachKey(
    session,
    ids.map((id) => ({ id, hash: hash('sha256', `${id} superseded`).slice(0, 32) })),
  );
}
