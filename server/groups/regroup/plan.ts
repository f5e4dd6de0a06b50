import type { Matching } from '../../engine/grouping/key.js';
import { Matchers } from '../../engine/grouping/matchers.js';
import type { ConfiguredPlugin } from '../../engine/grouping/settings.js';
import { mapPaced, pace } from '../../lib/pace.js';
import { isGroupingOutdated } from '../../projects/plugin-versions.js';
import { present, type Session } from '../../store/db/session.js';
import { findProjectStates, type GroupState } from '../../store/groups/group-states.js';
import {
  findDerivedKeyIdsIfMoved,
  findLineages,
  type Lineage,
} from '../../store/groups/lineage.js';
import { listStandingSplits, type Split } from '../../store/groups/splits.js';
import { findPlacements } from '../../store/keys/placements.js';
import { sampleWeights } from '../../store/occurrences/stored-counts.js';
import { isLeft } from '../carry-over/left-keys.js';
import type { Flow, Flows, Source } from './history.js';
import { findOwnHomes, keepingBugsOpen, type MayLiveIn } from './open-bugs.js';
import { targetedHomes } from './targeted.js';
import { findRevivals, FutureTrees, joinHeirs } from './trees.js';

/** Keys that belong in one group. */
export interface Cluster {
  /** The first is the founder. A match's id is the `number` of an earlier member. */
  members: { flow: Flow; number: number; matching?: Matching }[];
  title: string;
  /** The group that it takes over. Without one it starts a group. */
  homeId?: number;
  /** A rule sends it to its home, which keeps its title and may be another cluster's too. */
  isGuest?: boolean;
  /** The home that most of its errors come from. */
  originId: number;
  /** The splits by field of all the homes that its errors come from. */
  splitIds: number[];
}

export interface Plan {
  /** Older plugin versions made the groups, so their titles are renewed. */
  isUpgrade: boolean;
  clusters: Cluster[];
  /** Each home that is left with no errors, and the cluster that gets most of them. */
  heirs: Map<number, Cluster>;
  /** Groups that an earlier regrouping merged away, and that come back. */
  revivals: Set<number>;
  trees: FutureTrees;
  /** Keys that keep their errors, because the new key would rejoin what a person split. */
  frozenKeyIds: Set<number>;
  lineages: Map<number, Lineage>;
  groups: Map<number, GroupState>;
  splits: Map<number, Split>;
  /** Whether a group is open, and did not just start for want of this regrouping. */
  isOpenBug: (groupId: number) => boolean;
  /** The keys that were left, and that get errors again. */
  returningHashes: Set<string>;
  ownHomes: Map<string, number>;
  /** Of all derived keys, if a person has moved any. Otherwise their groups follow from the splits. */
  derivedLineages: Lineage[];
  skipped: (Source & { lineage: Lineage })[];
}

interface Planning {
  plugins: ConfiguredPlugin[];
  rematch: boolean;
  /** The last group from before the regrouping was asked for. */
  lastGroupId?: number;
  /** By key, the errors that a plugin failed on. */
  skipped?: Map<number, Source>;
}

interface Share<Owner> {
  owner: Owner;
  count: number;
}

function largestFirst<Item extends { count: number }>(items: Iterable<Item>): Item[] {
  return [...items].toSorted((a, b) => b.count - a.count);
}

function sumBy<Owner>(shares: Share<Owner>[]): Share<Owner>[] {
  const sums = new Map<Owner, number>();
  for (const { owner, count } of shares) sums.set(owner, (sums.get(owner) ?? 0) + count);
  return largestFirst([...sums].map(([owner, count]) => ({ owner, count })));
}

/**
 * Groups the new keys from scratch, then lets each cluster take over the group that most of its
 * errors come from. `rematch` is false where the flows are only a sample: known keys then stay put.
 */
export async function planRegrouping(
  session: Session,
  projectId: number,
  flows: Flows,
  { plugins, rematch, lastGroupId = Infinity, skipped = new Map() }: Planning,
): Promise<Plan> {
  const lineages = await findLineages(
    session,
    [...flows.values()].flatMap(({ sources }) => [...sources.keys()]),
  );
  const known = await findPlacements(session, projectId, [...flows.keys()]);
  const groups = await findProjectStates(session, projectId);
  for (const [hash, { sources }] of flows) {
    // Their group was deleted while the history was read.
    for (const keyId of sources.keys()) if (!lineages.has(keyId)) sources.delete(keyId);
    if (sources.size === 0) flows.delete(hash);
  }
  // Retention leaves a large key and a small one alike in stored errors. The large one keeps its group.
  const weights = await sampleWeights(session, projectId);
  const sharesOf = ({ sources }: Flow) =>
    [...sources].map(([keyId, { count }]) => ({
      owner: keyId,
      count: count * (weights.get(keyId) ?? 1),
    }));
  const baseOf = (keyId: number) => present(lineages.get(keyId)).base;
  const homesOf = (flow: Flow) =>
    sharesOf(flow).map(({ owner, count }) => ({ owner: baseOf(owner).homeId, count }));

  const isUpgrade = await isGroupingOutdated(session, projectId, plugins);
  const isOpenBug = (id: number) => id <= lastGroupId && groups.get(id)?.status === 'OPEN';
  const ownHomes = findOwnHomes(groups, known);
  const mayLiveIn = keepingBugsOpen({ lineages, groups, isOpenBug, ownHomes });
  const mayTake = ({ members }: Cluster, homeId: number) =>
    mayLiveIn(
      members.map(({ flow }) => flow),
      homeId,
    );

  await pace();
  const { fixedHomes, frozenKeyIds } = keepCuration(
    flows,
    sharesOf,
    { lineages, groups, isUpgrade },
    mayLiveIn,
  );
  if (!rematch)
    for (const [hash, { homeId, carried }] of known)
      if (!fixedHomes.has(hash) && !carried?.isSuperseded) fixedHomes.set(hash, homeId);
  const targets = targetedHomes(flows, known, groups);
  for (const hash of targets.keys()) fixedHomes.delete(hash);
  const clusters = await clusterKeys(flows, fixedHomes, plugins, mayLiveIn);
  for (const cluster of clusters) {
    const home = targets.get(present(cluster.members[0]).flow.hash);
    if (home) Object.assign(cluster, { homeId: home.id, title: home.title, isGuest: true });
  }

  const taken = new Set([
    ...fixedHomes.values(),
    ...[...frozenKeyIds].map((keyId) => baseOf(keyId).homeId),
  ]);
  const claimsByCluster = await mapPaced(clusters, (cluster) => {
    const homes = sumBy(cluster.members.flatMap(({ flow }) => homesOf(flow)));
    cluster.originId = present(
      homes.find(({ owner }) => mayTake(cluster, owner)) ?? homes[0],
    ).owner;
    cluster.splitIds = homes.flatMap(({ owner }) => groups.get(owner)?.splitIds ?? []);
    return homes.map((home) => ({ ...home, cluster }));
  });
  const claims = claimsByCluster.flat();
  const formerHomesOf = ({ members }: Cluster) =>
    members.flatMap(({ flow }) => known.get(flow.hash)?.homeId ?? []);
  // A cluster that can go back to a group of its own does not take the one that it was a guest in.
  const inhabited = new Set(clusters.flatMap(formerHomesOf));
  const returning = new Set(
    clusters.filter((cluster) => {
      const former = formerHomesOf(cluster);
      return former.length > 0 && former.every((id) => groups.get(id)?.isMergedByRegroup);
    }),
  );
  // A group that loses its keys goes back to those that had it, before any that get more of its errors.
  const lasting = new Set(
    [...known].flatMap(([hash, { homeId }]) => (ownHomes.has(hash) ? [] : homeId)),
  );
  const ownHomesOf = new Map(
    clusters.map((cluster) => [
      cluster,
      new Set(cluster.members.map(({ flow }) => ownHomes.get(flow.hash))),
    ]),
  );
  const hasHad = ({ cluster, owner }: (typeof claims)[number]) =>
    Number(!lasting.has(owner) && ownHomesOf.get(cluster)?.has(owner));
  for (const { cluster, owner } of largestFirst(claims).toSorted((a, b) => hasHad(b) - hasHad(a))) {
    await pace();
    if (returning.has(cluster) && inhabited.has(owner) && !groups.get(owner)?.isMergedByRegroup)
      continue;
    if (cluster.homeId !== undefined || taken.has(owner) || !mayTake(cluster, owner)) continue;
    cluster.homeId = owner;
    taken.add(owner);
  }
  for (const { id } of targets.values()) taken.add(id);
  const staying = [...(await findLineages(session, skipped.keys()))].map(([keyId, lineage]) => ({
    ...present(skipped.get(keyId)),
    lineage,
  }));
  for (const { lineage } of staying) taken.add(lineage.base.homeId);
  const heirs = new Map<number, Cluster>();
  for (const { cluster, owner } of largestFirst(claims))
    if (!taken.has(owner) && !heirs.has(owner)) heirs.set(owner, cluster);

  // Undoing a change brings back the group that an earlier regrouping emptied, with its id and log.
  for (const cluster of clusters.filter(({ homeId }) => homeId === undefined)) {
    cluster.homeId = formerHomesOf(cluster).find(
      (id) => !taken.has(id) && !heirs.has(id) && mayTake(cluster, id),
    );
    if (cluster.homeId !== undefined) taken.add(cluster.homeId);
  }
  await pace();
  const unchanged = clusters.filter(({ members }) =>
    members.every(({ flow }) =>
      [...flow.sources.keys()].every((keyId) => baseOf(keyId).hash === flow.hash),
    ),
  );
  const revivals = findRevivals(
    groups,
    taken,
    new Set(unchanged.flatMap(({ homeId }) => homeId ?? [])),
  );
  const trees = new FutureTrees(groups, revivals);
  const derivedHomes = [...lineages.values()].flatMap(
    ({ derived }) => derived.at(-1)?.homeId ?? [],
  );
  joinHeirs(trees, heirs, [...taken, ...derivedHomes]);
  const splits = new Map(
    (await listStandingSplits(session, projectId)).map((split) => [split.id, split]),
  );
  const returningHashes = new Set(
    [...known].flatMap(([hash, { carried }]) => (isLeft(carried) ? hash : [])),
  );
  return {
    isUpgrade,
    clusters,
    heirs,
    revivals,
    trees,
    frozenKeyIds,
    lineages,
    groups,
    splits,
    isOpenBug,
    returningHashes,
    ownHomes,
    derivedLineages: [
      ...(await findLineages(session, await findDerivedKeyIdsIfMoved(session, projectId))).values(),
    ],
    skipped: staying,
  };
}

/** Each key of a curated home hands that home to the new key that gets most of its errors. */
function keepCuration(
  flows: Flows,
  sharesOf: (flow: Flow) => Share<number>[],
  { lineages, groups, isUpgrade }: Pick<Plan, 'lineages' | 'groups' | 'isUpgrade'>,
  mayLiveIn: MayLiveIn,
) {
  // A split parts whole groups, with all that is merged into either side.
  const curatedRoots = new Set(
    [...groups.values()].flatMap(({ isCurated, rootId }) => (isCurated ? rootId : [])),
  );
  const frozenKeyIds = new Set<number>();
  const outflows = new Map<number, (Share<string> & { keyId: number; home: GroupState })[]>();
  for (const [hash, flow] of flows) {
    for (const { owner: keyId, count } of sharesOf(flow)) {
      const { base } = present(lineages.get(keyId));
      const home = groups.get(base.homeId);
      // A key that it was derived from is deleted, so nothing says where else its errors belong.
      if (base.parentKeyId !== null) frozenKeyIds.add(keyId);
      else if (home && curatedRoots.has(home.rootId)) {
        // Nobody chose the keys that a carry-over made of one, so they count as that one.
        const former = isUpgrade ? lineages.get(base.formerKeyId ?? 0)?.base : undefined;
        const { id } = former?.homeId === base.homeId ? former : base;
        const shares = outflows.get(id) ?? [];
        shares.push({ owner: hash, count, keyId, home });
        outflows.set(id, shares);
      }
    }
  }
  const bequests = [...outflows.values()].map((shares) => ({
    ...present(sumBy(shares)[0]),
    shares,
    home: present(shares[0]).home,
  }));
  const heirHomes = new Map<string, GroupState>();
  for (const { owner: hash, home, shares } of largestFirst(bequests)) {
    if (!heirHomes.has(hash) && mayLiveIn([present(flows.get(hash))], home.id))
      heirHomes.set(hash, home);
    if (heirHomes.get(hash)?.rootId !== home.rootId)
      for (const { keyId } of shares) frozenKeyIds.add(keyId);
  }
  return { fixedHomes: new Map([...heirHomes].map(([hash, { id }]) => [hash, id])), frozenKeyIds };
}

async function clusterKeys(
  flows: Flows,
  fixedHomes: Map<string, number>,
  plugins: ConfiguredPlugin[],
  mayLiveIn: MayLiveIn,
): Promise<Cluster[]> {
  const matchers = new Matchers(plugins);
  const byHome = new Map<number | undefined, Cluster>();
  const byNumber: Cluster[] = [];
  for (const flow of flows.values()) {
    const number = byNumber.length;
    await pace();
    const homeId = fixedHomes.get(flow.hash);
    const found = homeId === undefined ? matchers.match(flow) : undefined;
    const foundHomeId = found?.match && byNumber[found.match.id]?.homeId;
    const matching =
      foundHomeId === undefined || mayLiveIn([flow], foundHomeId) ? found : undefined;
    const match = matching?.match;
    const cluster = (match ? byNumber[match.id] : byHome.get(homeId)) ?? {
      members: [],
      title: flow.title,
      homeId,
      originId: 0,
      splitIds: [],
    };
    if (homeId !== undefined) byHome.set(homeId, cluster);
    cluster.title = match?.title ?? cluster.title;
    cluster.members.push({ flow, number, matching });
    byNumber.push(cluster);
    matchers.add(number, flow, match?.id);
  }
  return [...new Set(byNumber)];
}
