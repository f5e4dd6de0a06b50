// Where a plan takes each error. It follows `moveToNewKeys` and the router, and stores nothing.
import { present } from '../../store/db/session.js';
import { titleOf, type GroupState } from '../../store/groups/group-states.js';
import type { Lineage } from '../../store/groups/lineage.js';
import { MOST_BRANCHES, MOST_HOPS } from '../routing/router.js';
import { branchPart, branchTitle } from '../routing/split-value.js';
import { isInPlace } from './apply-plan.js';
import type { Source } from './history.js';
import type { Cluster, Plan } from './plan.js';
import type { Future } from './trees.js';

/** A future group. A branch that is yet to be started gets the status of the group that it comes from. */
export interface Destination {
  id: Future | `${number} ${string}`;
  origin: Future;
  title: string;
}

/** Some errors of one present group. */
export interface Passage {
  groupId: number;
  to: Destination;
  count: number;
  exampleId: number;
  /** They go back to the group that an earlier regrouping took them from. */
  isReturning: boolean;
}

export function passagesOf(plan: Plan): Passage[] {
  const routes = new FutureRoutes(plan);
  return plan.clusters.flatMap((cluster) =>
    cluster.members.flatMap(({ flow }) =>
      [...flow.sources].flatMap(([keyId, source]) => {
        const lineage = present(plan.lineages.get(keyId));
        return routes.of(lineage, flow.hash, cluster, source).map(([to, count]): Passage => {
          const isReturning =
            cluster.homeId !== undefined && plan.ownHomes.get(flow.hash) === cluster.homeId;
          return {
            groupId: lineage.own.groupId,
            to,
            count,
            exampleId: source.exampleId,
            isReturning,
          };
        });
      }),
    ),
  );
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

class FutureRoutes {
  readonly #plan: Plan;
  readonly #splitIds = new Map<Future, number[]>();
  /** By split, then by value. Null is one that is yet to be started. */
  readonly #branches = new Map<number, Map<string, GroupState | null>>();
  readonly #clusterOf = new Map<string, Cluster>();

  constructor(plan: Plan) {
    this.#plan = plan;
    for (const group of plan.groups.values()) {
      this.#splitIds.set(group.id, group.splitIds);
      if (group.branchOfSplitId !== null)
        this.#branchesOf(group.branchOfSplitId).set(group.branchValue ?? '', group);
    }
    for (const cluster of plan.clusters) {
      for (const { flow } of cluster.members) this.#clusterOf.set(flow.hash, cluster);
      if (cluster.isGuest || isInPlace(cluster, plan)) continue;
      const home = cluster.homeId ?? cluster;
      this.#splitIds.set(home, [
        ...new Set([...(this.#splitIds.get(home) ?? []), ...cluster.splitIds]),
      ]);
    }
  }

  of(lineage: Lineage, hash: string, cluster: Cluster, source: Source): [Destination, number][] {
    const { trees, groups, frozenKeyIds } = this.#plan;
    const { own, base, derived } = lineage;
    // A key whose hash is in the plan goes to its cluster's home, with the errors that it keeps.
    const baseHome = this.#clusterOf.get(base.hash) ?? base.homeId;
    const [baseRoot, ownRoot] = [
      trees.rootOf(baseHome),
      trees.rootOf(own === base ? baseHome : own.homeId),
    ];
    const isSplitOff =
      ownRoot !== baseRoot &&
      derived.some(
        ({ homeId, viaGroupId }) => homeId !== viaGroupId || groups.get(homeId)?.branchOfSplitId,
      );
    const staysDerived = derived.length > 0 && (baseRoot === trees.rootOf(cluster) || isSplitOff);
    if (frozenKeyIds.has(own.id) || base.hash === hash || staysDerived) {
      const isWithCluster = own === base && baseHome === cluster;
      const title = isWithCluster ? cluster.title : titleOf(present(groups.get(own.groupId)));
      return [[{ id: ownRoot, origin: ownRoot, title }, source.count]];
    }
    const variants = [...(source.variants ?? [])];
    const unread = source.count - variants.reduce((sum, [, count]) => sum + count, 0);
    return [...variants, ...(unread > 0 ? [['{}', unread] as const] : [])].map(
      ([values, count]) => [
        this.#route(cluster, JSON.parse(values) as Record<string, string>),
        count,
      ],
    );
  }

  #route(cluster: Cluster, values: Record<string, string>): Destination {
    const { trees } = this.#plan;
    let home: Future = cluster.homeId ?? cluster;
    let { title } = cluster;
    for (let hops = 0; hops < MOST_HOPS; hops += 1) {
      const hop = this.#hopFrom(home, values);
      if (!hop) break;
      if (!hop.branch)
        return { id: hop.id, origin: trees.rootOf(home), title: branchTitle(title, hop.part) };
      [home, title] = [hop.branch.id, titleOf(hop.branch)];
    }
    return { id: trees.rootOf(home), origin: trees.rootOf(home), title };
  }

  #hopFrom(home: Future, values: Record<string, string>) {
    for (const splitId of this.#splitIds.get(home) ?? []) {
      const { field = '', keptValue } = this.#plan.splits.get(splitId) ?? {};
      const value = Object.hasOwn(values, field) ? values[field] : undefined;
      const branches = this.#branchesOf(splitId);
      if (value === undefined || value === keptValue) continue;
      if (!branches.has(value) && branches.size >= MOST_BRANCHES) continue;
      const branch = branches.get(value) ?? null;
      branches.set(value, branch);
      return { id: `${splitId} ${value}` as const, branch, part: branchPart(field, value) };
    }
    return undefined;
  }

  #branchesOf(splitId: number): Map<string, GroupState | null> {
    const branches = this.#branches.get(splitId) ?? new Map<string, GroupState | null>();
    this.#branches.set(splitId, branches);
    return branches;
  }
}
