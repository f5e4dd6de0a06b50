import { present } from '../../store/db/session.js';
import type { GroupState } from '../../store/groups/group-states.js';
import { FutureRoutes, type Destination } from './future-routes.js';
import { variantsOf } from './history.js';
import type { Plan } from './plan.js';
import type { Future } from './trees.js';

/** Some errors of one present group. */
export interface Passage {
  groupId: number;
  to: Destination;
  count: number;
  exampleId: number;
  /** They go back to the group that an earlier regrouping took them from. */
  isReturning?: boolean;
}

export function passagesOf(plan: Plan): Passage[] {
  const routes = new FutureRoutes(plan);
  const sources = plan.clusters.flatMap(({ members, homeId }) =>
    members.flatMap(({ flow: { hash, sources: byKey } }) => {
      const isOwn = homeId !== undefined && plan.ownHomes.get(hash) === homeId;
      const ownRoot = isOwn ? plan.trees.rootOf(homeId) : undefined;
      return [...byKey].map(([keyId, source]) => ({ hash, keyId, source, ownRoot }));
    }),
  );
  // The first error to need a derived key decides its group.
  const moving = sources
    .toSorted((a, b) => a.source.exampleId - b.source.exampleId)
    .flatMap(({ hash, keyId, source, ownRoot }) => {
      const lineage = present(plan.lineages.get(keyId));
      return variantsOf(source).map(([variant, count]) => {
        const to = routes.of(lineage, hash, variant);
        const { groupId } = lineage.own;
        return {
          groupId,
          to,
          count,
          exampleId: source.exampleId,
          isReturning: to.origin === ownRoot,
        };
      });
    });
  const staying = plan.skipped.map(({ lineage, count, exampleId }) => ({
    groupId: lineage.own.groupId,
    to: routes.of(lineage),
    count,
    exampleId,
  }));
  return [...moving, ...staying];
}

/** The status that a future group has, unless it is among those that `hidingOpenBugs` gives. */
export function statusBefore({ groups }: Plan, future: Future): GroupState['status'] {
  const id = typeof future === 'number' ? future : present(groups.get(future.originId)).rootId;
  return present(groups.get(id)).status;
}

/** The future groups that are not open, and get errors of one that is. */
export function hidingOpenBugs(plan: Plan, passages: Passage[]): Set<Future> {
  const hiding = passages.filter(
    ({ groupId, to, isReturning }) =>
      !isReturning && plan.isOpenBug(groupId) && statusBefore(plan, to.origin) !== 'OPEN',
  );
  return new Set(hiding.map(({ to }) => to.origin));
}
