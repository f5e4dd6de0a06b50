import type { ProjectTransaction } from '../../store/db/database.js';
import { deleteOccurrences } from '../../store/occurrences/purge.js';
import { findSpares } from '../../store/occurrences/spare-occurrences.js';
import { countStored } from '../../store/occurrences/stored-counts.js';
import { addPrunedShares, type PrunedShare } from '../../store/tallies/pruned-shares.js';

export interface Prunable {
  id: number;
  /** Unset where it goes only because its group has too many. */
  isExpired: boolean;
}

/**
 * Deletes occurrences and leaves every tally as it is. They were chosen outside the lock, so one that
 * has since become a sample, or whose group has shrunk, stays. Gives the number deleted.
 */
export async function pruneOccurrences(
  transaction: ProjectTransaction,
  chosen: Prunable[],
  keepPerGroup: number,
): Promise<number> {
  const spares = await findSpares(
    transaction,
    chosen.map(({ id }) => id),
  );
  const expired = new Set(chosen.filter(({ isExpired }) => isExpired).map(({ id }) => id));
  const groupIds = [...new Set(spares.map(({ groupId }) => groupId))];
  const stored = await countStored(transaction, 'groupId', groupIds);
  const shares = new Map<number, PrunedShare>();
  const ids: number[] = [];
  for (const { id, keyId, groupId, timestamp } of spares) {
    const left = stored.get(groupId) ?? 0;
    if (!expired.has(id) && left <= keepPerGroup) continue;
    stored.set(groupId, left - 1);
    const { count = 0, earliest = timestamp } = shares.get(keyId) ?? {};
    shares.set(keyId, { id: keyId, count: count + 1, earliest, latest: timestamp });
    ids.push(id);
  }
  await addPrunedShares(transaction, [...shares.values()]);
  return deleteOccurrences(transaction, ids);
}
