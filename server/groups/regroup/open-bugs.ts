import { present } from '../../store/db/session.js';
import type { GroupStatus } from '../../store/groups/group-filter.js';
import type { KeyPlacement } from '../../store/keys/placements.js';
import type { Flow } from './history.js';
import type { Plan } from './plan.js';
import { pathToRoot } from './trees.js';

/** Says whether the errors of these new keys may be given a home. */
export type MayLiveIn = (flows: Flow[], homeId: number) => boolean;

/** Keeps errors that are in an open group from any that is not, however many more that one has. */
export function keepingBugsOpen({
  lineages,
  groups,
  isOpenBug,
  ownHomes,
}: Pick<Plan, 'lineages' | 'groups' | 'isOpenBug' | 'ownHomes'>): MayLiveIn {
  const known = new Map<Flow, boolean>();
  function hasOpenErrors(flow: Flow): boolean {
    const has =
      known.get(flow) ??
      [...flow.sources.keys()].some((keyId) =>
        isOpenBug(present(lineages.get(keyId)).base.groupId),
      );
    known.set(flow, has);
    return has;
  }
  return (flows, homeId) =>
    statusOfHome(groups, homeId) === 'OPEN' ||
    flows.some(({ hash }) => ownHomes.get(hash) === homeId) ||
    !flows.some(hasOpenErrors);
}

/** A group that a regrouping merged away comes back with the status that it had. */
export function statusOfHome(groups: Plan['groups'], homeId: number): GroupStatus | undefined {
  const path = pathToRoot(groups, homeId);
  return groups.get(path.find((id) => groups.get(id)?.isMergedByRegroup) ?? present(path.at(-1)))
    ?.status;
}

/** By hash, the home that a regrouping took a key's errors from. To give them back is only to undo that. */
export function findOwnHomes(
  groups: Plan['groups'],
  places: Map<string, KeyPlacement>,
): Map<string, number> {
  const isAsItWas = ({ homeId, carried }: KeyPlacement) =>
    pathToRoot(groups, homeId).some((id) => groups.get(id)?.isMergedByRegroup) ||
    (carried?.statusThen !== undefined && carried.statusThen === statusOfHome(groups, homeId));
  return new Map(
    [...places].flatMap(([hash, place]) => (isAsItWas(place) ? [[hash, place.homeId]] : [])),
  );
}
