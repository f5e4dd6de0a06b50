import type { ProjectTransaction } from './database.js';
import { retotalGroups } from './group-totals.js';
import type { Placement } from './new-rows.js';
import type { Occurrence } from './occurrences.js';
import { addToKeyTallies, takeFromKeyTallies } from './tally.js';

export interface Move {
  /** As read in this transaction. */
  occurrence: Occurrence;
  to: Placement;
}

/** Gives occurrences other keys, and takes their share of every tally along. */
export async function moveOccurrences(
  transaction: ProjectTransaction,
  planned: Move[],
): Promise<void> {
  const moves = planned
    .filter(({ occurrence, to }) => occurrence.keyId !== to.keyId)
    .map((move) => ({ ...move, staysInGroup: move.occurrence.groupId === move.to.groupId }));
  if (moves.length === 0) return;
  await transaction.updateEach(
    'Occurrence',
    moves.map(({ occurrence, to }) => ({ id: occurrence.id, keyId: to.keyId })),
  );
  await addToKeyTallies(
    transaction,
    moves.map(({ occurrence, to, staysInGroup }) => ({
      ...to,
      error: occurrence.error,
      staysInGroup,
    })),
  );
  await takeFromKeyTallies(
    transaction,
    moves.map(({ occurrence, staysInGroup }) => ({ ...occurrence, staysInGroup })),
  );
  await retotalGroups(
    transaction,
    moves.flatMap(({ occurrence, to }) => [occurrence.groupId, to.groupId]),
  );
}
