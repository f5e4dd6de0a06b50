import { present } from '../../store/db/session.js';
import type { GroupState } from '../../store/groups/group-states.js';
import type { Cluster } from './plan.js';

type Groups = Map<number, GroupState>;

/** The id itself, then each group above it in its merge tree. */
export function pathToRoot(groups: Groups, id: number): number[] {
  const path = [id];
  for (const member of path) {
    const parentId = groups.get(member)?.mergedIntoId;
    if (parentId) path.push(parentId);
  }
  return path;
}

/**
 * The groups that a regrouping merged away and that now come back. One that a person had merged
 * with others waits until each of those has its errors again, or that merge would be undone.
 */
export function findRevivals(
  groups: Groups,
  homeIds: Set<number>,
  unchangedIds: Set<number>,
): Set<number> {
  const mergedAway = (id: number) =>
    pathToRoot(groups, id).find((member) => groups.get(member)?.isMergedByRegroup) ?? [];
  const revivals = new Set([...homeIds].flatMap(mergedAway));
  for (const { id, isCurated, branchOfSplitId, seriesId, isMergedByRegroup } of groups.values()) {
    // Splits and successors leave groups that no plugin's key leads to.
    if (homeIds.has(id) || isCurated || branchOfSplitId !== null || seriesId !== null) continue;
    for (const waiting of [mergedAway(id)].flat()) revivals.delete(waiting);
    if (isMergedByRegroup) continue;
    // Such a merge is also why the groups that got those errors are together, until their keys change.
    for (const above of pathToRoot(groups, id)) if (unchangedIds.has(above)) revivals.delete(above);
  }
  return revivals;
}

/** A stored group's id, or a cluster that has yet to start its group. */
export type Future = number | Cluster;

/** The merge trees as a plan would leave them. */
export class FutureTrees {
  readonly #groups: Groups;
  readonly #revivals: Set<number>;
  readonly #joined = new Map<Future, Future>();
  /** The trees that hold one side of a person's split. */
  readonly #sides = new Set<Future>();

  constructor(groups: Groups, revivals: Set<number>) {
    this.#groups = groups;
    this.#revivals = revivals;
    for (const { id, isCurated, branchOfSplitId, splitIds } of groups.values())
      if (isCurated || branchOfSplitId !== null || splitIds.length > 0)
        this.#sides.add(this.rootOf(id));
  }

  rootOf(start: Future): Future {
    let at = typeof start === 'number' ? start : (start.homeId ?? start);
    if (typeof at === 'number') {
      const path = pathToRoot(this.#groups, at);
      at = path.find((id) => this.#revivals.has(id)) ?? present(path.at(-1));
    }
    while (this.#joined.has(at)) at = present(this.#joined.get(at));
    return at;
  }

  /**
   * Takes an emptied home's tree along to where its errors go. Gives false, and joins nothing, if the
   * rest of that tree would thereby rejoin a split.
   */
  join(homeId: number, heir: Cluster, hasOtherErrors: boolean): boolean {
    const [from, to] = [this.rootOf(homeId), this.rootOf(heir)];
    if (from === to) return true;
    if (hasOtherErrors && this.#sides.has(from) && this.#sides.has(to)) return false;
    this.#joined.set(from, to);
    if (this.#sides.has(from)) this.#sides.add(to);
    return true;
  }
}

/** Joins the trees of emptied homes to their heirs, and drops the heirs that cannot be joined. */
export function joinHeirs(
  trees: FutureTrees,
  heirs: Map<number, Cluster>,
  lastingIds: Iterable<number>,
): void {
  const lasting = new Set([...lastingIds].map((id) => trees.rootOf(id)));
  for (const [homeId, heir] of heirs) {
    const hasOtherErrors = lasting.has(trees.rootOf(homeId));
    if (!trees.join(homeId, heir, hasOtherErrors)) heirs.delete(homeId);
    lasting.add(trees.rootOf(heir));
  }
}
