import type { ProjectTransaction } from '../db/database.js';
import { sql } from '../db/sql.js';
import { retotalGroups } from '../groups/group-totals.js';
import type { Placement } from '../groups/new-rows.js';
import { KeySums } from '../tallies/key-sums.js';
import { bequeathShare, restorePrunedSpans } from '../tallies/pruned-shares.js';
import { addToKeyTallies, takeFromKeyTallies } from '../tallies/tally.js';
import { reviseHistory } from './history.js';
import type { MoveDestinations } from './move-destinations.js';
import type { Occurrence } from './occurrences.js';
import { addTerms, deleteTerms } from './terms.js';

export interface Move {
  /** As read in this transaction. */
  occurrence: Occurrence;
  to: Placement;
}

/**
 * Gives occurrences other keys, and takes their share of every tally along. With `destinations`, a key
 * that loses its last stored error hands its pruned ones to the key that got most of the others.
 */
export async function moveOccurrences(
  transaction: ProjectTransaction,
  planned: Move[],
  destinations?: MoveDestinations,
): Promise<void> {
  const moves = planned
    .filter(({ occurrence, to }) => occurrence.keyId !== to.keyId)
    .map((move) => ({ ...move, staysInGroup: move.occurrence.groupId === move.to.groupId }));
  if (moves.length === 0) return;
  const ids = moves.map(({ occurrence }) => occurrence.id);
  await reviseHistory(transaction);
  await deleteTerms(transaction, ids);
  await transaction.updateEach(
    'Occurrence',
    moves.map(({ occurrence, to }) => ({ id: occurrence.id, keyId: to.keyId })),
  );
  await addTerms(transaction, sql`o.id IN ${transaction.list(ids)}`);
  const arrivals = moves.map(({ occurrence, to, staysInGroup }) => ({
    ...to,
    error: occurrence.error,
    staysInGroup,
  }));
  await addToKeyTallies(transaction, new KeySums(arrivals));
  await takeFromKeyTallies(
    transaction,
    moves.map(({ occurrence, staysInGroup }) => ({ ...occurrence, staysInGroup })),
  );
  const shares = await restorePrunedSpans(
    transaction,
    moves.map(({ occurrence }) => occurrence.keyId),
  );
  await retotalGroups(
    transaction,
    moves.flatMap(({ occurrence, to }) => [occurrence.groupId, to.groupId]),
  );
  if (!destinations) return;
  for (const share of shares) {
    for (const { occurrence, to } of moves)
      if (occurrence.keyId === share.id) destinations.note(share.id, to.keyId);
    if (share.stored === 0)
      await bequeathShare(transaction, share, destinations.takeHeirs(share.id));
  }
}
