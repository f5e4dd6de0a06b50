import type { Observer } from '../engine/grouping/key-draft.js';
import { formerKeyFor } from '../groups/carry-over/former-keys.js';
import { placeKeys } from '../groups/place-keys.js';
import { Router } from '../groups/routing/router.js';
import type { ProjectCascade } from '../projects/project-cascades.js';
import type { ProjectTransaction } from '../store/db/database.js';
import { present, type Session } from '../store/db/session.js';
import type { GroupState } from '../store/groups/group-states.js';
import type { Placement } from '../store/groups/new-rows.js';
import { findPlacements, findPlacementsByIds } from '../store/keys/placements.js';
import type { KeyedError } from './keyed-error.js';

interface Placed {
  /** One for each error. */
  places: Placement[];
  /** Their groups as they were before. Those that are open and have errors may be left out. */
  groups: Map<number, GroupState>;
  hasNewKeys: boolean;
}

/** Finds each error's key and group, and stores those that are new. */
export async function placeErrors(
  transaction: ProjectTransaction,
  { index, cascade }: ProjectCascade,
  errors: KeyedError[],
  observe: Observer,
): Promise<Placed> {
  const { places: starts, hasNewKeys } = await placeKeys(transaction, index, errors, observe);
  const formerIds = errors.map((error) => {
    const carried = starts.get(error.keyHash)?.carried;
    return carried && formerKeyFor(carried, error.whole().event);
  });
  const formers = await findPlacementsByIds(
    transaction,
    [...new Set(formerIds)].filter((id) => id !== undefined),
  );
  const router = await Router.forIntake(
    transaction,
    [...starts.values(), ...formers.values()],
    cascade.maxGroupSize,
  );
  const { isNeeded, groups } = router;
  const places: Placement[] = [];
  for (const [at, error] of errors.entries()) {
    const start = present(formers.get(formerIds[at] ?? 0) ?? starts.get(error.keyHash));
    places.push(isNeeded ? await router.route(start, error.whole().event, error.marks) : start);
  }
  return { places, groups, hasNewKeys };
}

/** The first error of each key that the project lacks. */
export async function withUnknownKeys(session: Session, projectId: number, errors: KeyedError[]) {
  const firsts = new Map<string, KeyedError>();
  for (const error of errors)
    if (!error.isDropped && !firsts.has(error.keyHash)) firsts.set(error.keyHash, error);
  const known = await findPlacements(session, projectId, [...firsts.keys()]);
  return [...firsts.values()].filter(({ keyHash }) => !known.has(keyHash));
}
