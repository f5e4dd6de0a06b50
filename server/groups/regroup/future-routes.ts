// Where a plan takes each error. It follows `moveToNewKeys`, `followCallers` and the router, and stores nothing.
import { present } from '../../store/db/session.js';
import { titleOf, type GroupState } from '../../store/groups/group-states.js';
import type { Lineage } from '../../store/groups/lineage.js';
import { CALLER_FACET } from '../../store/tallies/facets.js';
import { MOST_BRANCHES, MOST_HOPS } from '../routing/router.js';
import { branchPart, branchTitle } from '../routing/split-value.js';
import { isInPlace } from './apply-plan.js';
import type { Variant } from './history.js';
import type { Cluster, Plan } from './plan.js';
import type { Future } from './trees.js';

/** A future group. A branch that is yet to be started gets the status of the group that it comes from. */
export interface Destination {
  id: Future | `${number} ${string}`;
  origin: Future;
  title: string;
}

/** A key, stored or not. Its path is the hash of its base and the groups that it was derived for. */
interface Link {
  path: string;
  home: Future;
  isMoved?: boolean;
  /** It is in a branch that is yet to be started, from `home`. */
  newBranch?: { id: `${number} ${string}`; part: string };
}

export class FutureRoutes {
  readonly #plan: Plan;
  readonly #splitIds = new Map<Future, number[]>();
  /** By split, then by value. Null is one that is yet to be started. */
  readonly #branches = new Map<number, Map<string, GroupState | null>>();
  readonly #clusterOf = new Map<string, Cluster>();
  readonly #derived = new Map<string, Link>();
  /** Several groups may feed a new branch. It is started from the first. */
  readonly #starters = new Map<string | undefined, Future>();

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
    for (const lineage of plan.derivedLineages) this.#copy(lineage, lineage.base.hash);
  }

  /** For errors of a stored key that get this hash, or that were skipped and get none. */
  of(
    lineage: Lineage,
    hash?: string,
    { values, hasNewCaller }: Variant = { values: {} },
  ): Destination {
    let links = this.#copy(lineage, lineage.base.hash);
    if (hash && hash !== lineage.base.hash && !this.#plan.frozenKeyIds.has(lineage.own.id)) {
      const start = this.#start(hash, lineage);
      links = this.#keepsDerivation(links, start, lineage)
        ? this.#copy(lineage, hash)
        : this.#route(start, values);
    }
    const at = hasNewCaller ? links.findIndex(({ home }) => this.#isSplitByCaller(home)) : -1;
    const fork = links[at];
    if (fork && !links.slice(at + 1).some(({ isMoved }) => isMoved))
      links = this.#route(fork, values);
    return this.#destination(present(links.at(-1)));
  }

  #keepsDerivation(links: Link[], start: Link, { derived }: Lineage): boolean {
    const { trees, groups } = this.#plan;
    const [baseRoot, ownRoot] = [links[0], links.at(-1)].map((link) =>
      trees.rootOf(present(link).home),
    );
    const isSplitOff =
      ownRoot !== baseRoot &&
      derived.some(
        ({ homeId, viaGroupId }) => homeId !== viaGroupId || groups.get(homeId)?.branchOfSplitId,
      );
    return derived.length > 0 && (baseRoot === trees.rootOf(start.home) || isSplitOff);
  }

  #destination({ path, home, newBranch }: Link): Destination {
    if (newBranch && !this.#starters.has(newBranch.id)) this.#starters.set(newBranch.id, home);
    const origin = this.#plan.trees.rootOf(this.#starters.get(newBranch?.id) ?? home);
    const title =
      this.#clusterOf.get(path)?.title ??
      (typeof origin === 'number' ? titleOf(present(this.#plan.groups.get(origin))) : origin.title);
    return newBranch
      ? { id: newBranch.id, origin, title: branchTitle(title, newBranch.part) }
      : { id: origin, origin, title };
  }

  /** A key whose hash is in the plan goes to its cluster's home, with the errors that it keeps. */
  #start(hash: string, { base }: Lineage): Link {
    const cluster = this.#clusterOf.get(hash);
    return { path: hash, home: cluster ? (cluster.homeId ?? cluster) : base.homeId };
  }

  #copy(lineage: Lineage, hash: string): Link[] {
    const links = [this.#start(hash, lineage)];
    for (const { viaGroupId, homeId } of lineage.derived)
      links.push(this.#derive(present(links.at(-1)), present(viaGroupId), homeId));
    return links;
  }

  #derive(parent: Link, viaGroupId: number, homeId: number): Link {
    const path = `${parent.path} ${viaGroupId}`;
    const link = this.#derived.get(path) ?? { path, home: homeId, isMoved: homeId !== viaGroupId };
    this.#derived.set(path, link);
    return link;
  }

  #route(start: Link, values: Variant['values']): Link[] {
    const links = [start];
    for (let last = start; !last.newBranch && links.length <= MOST_HOPS; links.push(last)) {
      const hop = this.#hopFrom(last.home, values);
      if (!hop) break;
      last = hop.branch
        ? this.#derive(last, hop.branch.id, hop.branch.id)
        : { ...last, newBranch: hop };
    }
    return links;
  }

  #hopFrom(home: Future, values: Variant['values']) {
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

  #isSplitByCaller(home: Future): boolean {
    return !!this.#splitIds
      .get(home)
      ?.some((id) => this.#plan.splits.get(id)?.field === CALLER_FACET);
  }

  #branchesOf(splitId: number): Map<string, GroupState | null> {
    const branches = this.#branches.get(splitId) ?? new Map<string, GroupState | null>();
    this.#branches.set(splitId, branches);
    return branches;
  }
}
