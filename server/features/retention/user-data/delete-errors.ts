import type { ProjectTransaction } from '../../../store/db/database.js';
import { retotalGroups } from '../../../store/groups/group-totals.js';
import { findOccurrences } from '../../../store/occurrences/occurrences.js';
import { deleteOccurrences } from '../../../store/occurrences/purge.js';
import { limitsOf, OVERFLOW, type FacetCount } from '../../../store/tallies/facets.js';
import {
  deletePrunedUrls,
  emptyKeys,
  readFacets,
  restorePrunedSpans,
  takePrunedUser,
} from '../../../store/tallies/pruned-shares.js';
import { summed } from '../../../store/tallies/counts.js';
import { moveFacetCounts, takeFromKeyTallies } from '../../../store/tallies/tally.js';

/** Deletes occurrences and takes them out of every tally, as if they had never come. */
export async function deleteStored(transaction: ProjectTransaction, ids: number[]) {
  const occurrences = [...(await findOccurrences(transaction, ids)).values()];
  const deleted = await deleteOccurrences(transaction, ids);
  if (occurrences.length === 0) return deleted;
  await takeFromKeyTallies(transaction, occurrences);
  await restorePrunedSpans(
    transaction,
    occurrences.map(({ keyId }) => keyId),
  );
  await retotalGroups(
    transaction,
    occurrences.map(({ groupId }) => groupId),
  );
  return deleted;
}

/**
 * Takes the user off a key's pruned errors. Their hours are not known, so they stay in its count and
 * charts with no user, unless the key has no others.
 */
export async function disownPruned(
  transaction: ProjectTransaction,
  userId: string,
  { keyId, count }: { keyId: number; count: number },
): Promise<void> {
  const key = await takePrunedUser(transaction, keyId, userId, count);
  if (!key) return;
  if (key.count === count) await emptyKeys(transaction, [keyId]);
  else await hideRareFacets(transaction, keyId, count);
  await retotalGroups(transaction, [key.groupId]);
}

/**
 * Only a value that was seen more often than the user had errors is sure to be someone else's too.
 * The others are counted with the overflow from now on, and so are names as rare.
 */
async function hideRareFacets(transaction: ProjectTransaction, keyId: number, most: number) {
  const facets = await readFacets(transaction, keyId);
  const ofNames = new Map(
    summed(facets, ({ name }) => name).map(({ name, count }) => [name, count]),
  );
  const moves = facets.flatMap((from): [FacetCount, FacetCount][] => {
    const limits = limitsOf(from.name);
    if (!limits || from.count > most) return [];
    const name = (ofNames.get(from.name) ?? 0) > most ? from.name : limits.overflowName;
    return [[from, { ...from, name, value: OVERFLOW }]];
  });
  await moveFacetCounts(transaction, moves);
  // Grouped URLs have no overflow, and their filter relies on the rows of stored errors.
  await deletePrunedUrls(transaction, keyId, most);
}
