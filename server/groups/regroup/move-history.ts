import type { KeyIndex } from '../../projects/key-index.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { present } from '../../store/db/session.js';
import { findGroupStates } from '../../store/groups/group-states.js';
import { findLineages } from '../../store/groups/lineage.js';
import type { Placement } from '../../store/groups/new-rows.js';
import type { MoveDestinations } from '../../store/occurrences/move-destinations.js';
import { moveOccurrences, type Move } from '../../store/occurrences/move-occurrences.js';
import { findOccurrences } from '../../store/occurrences/occurrences.js';
import { placeKeys } from '../place-keys.js';
import { isSplitOff, mirror } from '../routing/derived-keys.js';
import { Router } from '../routing/router.js';
import type { Rekeyed } from './history.js';

/** Moves each occurrence whose key has changed to the new one. */
export async function moveToNewKeys(
  transaction: ProjectTransaction,
  index: KeyIndex,
  rekeyed: Rekeyed[],
  frozenKeyIds: Set<number>,
  destinations: MoveDestinations,
): Promise<void> {
  const lineagesThen = await findLineages(
    transaction,
    rekeyed.map(({ occurrence }) => occurrence.keyId),
  );
  const changed = rekeyed.filter(
    ({ occurrence: { keyId }, key }) =>
      !frozenKeyIds.has(keyId) && lineagesThen.get(keyId)?.base.hash !== key.hash,
  );
  if (changed.length === 0) return;
  // They were read outside the lock, and may have been moved or deleted since.
  const current = await findOccurrences(
    transaction,
    changed.map(({ occurrence }) => occurrence.id),
  );
  const lineages = await findLineages(
    transaction,
    [...current.values()].map(({ keyId }) => keyId),
  );
  const moving = changed.filter(({ occurrence }) => current.has(occurrence.id));
  const { places } = await placeKeys(
    transaction,
    index,
    moving.map((one) => ({ keyHash: one.key.hash, whole: () => one })),
  );
  const router = await Router.from(transaction, places.values());
  const derivedHomes = await findGroupStates(
    transaction,
    [...lineages.values()].flatMap(({ derived }) => derived.map(({ homeId }) => homeId)),
  );
  const mirrors = new Map<string, Placement>();

  const moves: Move[] = [];
  for (const {
    event,
    key,
    occurrence: { id },
  } of moving) {
    const occurrence = present(current.get(id));
    const lineage = present(lineages.get(occurrence.keyId));
    let to = present(places.get(key.hash));
    if (
      (lineage.derived.length > 0 && lineage.base.groupId === to.groupId) ||
      isSplitOff(lineage, derivedHomes)
    ) {
      const pair = `${lineage.own.id} ${to.keyId}`;
      to = mirrors.get(pair) ?? (await mirror(transaction, lineage, to));
      mirrors.set(pair, to);
    } else {
      to = await router.route(to, event, key.marks);
    }
    moves.push({ occurrence, to });
  }
  await moveOccurrences(transaction, moves, destinations);
}
