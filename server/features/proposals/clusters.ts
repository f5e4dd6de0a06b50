import type { EmbeddingOptions } from '../../engine/grouping/embedder.js';
import { currentGroups } from '../../groups/triage/targets.js';
import { Refusal } from '../../lib/refusal.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { logActivity, type Author } from '../../store/groups/activity.js';
import { findKeptApart, insertDismissal } from '../../store/groups/kept-apart.js';
import { listLinks, type Link } from '../../store/groups/proposals.js';
import { listLatestGroupIds } from '../../store/keys/vectors.js';
import { dbscan } from './dbscan.js';
import { gatherLinks, type ProjectInQuery } from './gather-links.js';
import { proposersOnCreation } from './proposers.js';

/** These bound the work on a large project. Older groups still join as neighbours of newer ones. */
const MOST_SEEDS = 2000;
const MOST_NEIGHBOURS = 32;

export interface Cluster {
  /** Oldest first. */
  groupIds: number[];
  /** The mean score of the links between its groups. */
  score: number;
  /** Best first, and one for each pair of groups and plugin. */
  links: Link[];
}

/** Joins what the project's plugins propose into suggested merges, the surest first. */
export async function findClusters(
  project: ProjectInQuery,
  { eps, minSamples }: Pick<EmbeddingOptions, 'eps' | 'minSamples'>,
): Promise<Cluster[]> {
  const proposed = await proposedLinks(project, 1 - eps);
  const ids = new Set(proposed.flatMap(({ groupId, otherId }) => [groupId, otherId]));
  const keptApart = await findKeptApart(project.session, [...ids]);
  const links = proposed.filter(({ groupId, otherId }) => !keptApart.areApart(groupId, otherId));
  // The best links come first, so a group that two clusters could take goes to the surer.
  const neighbours = new Map<number, Set<number>>();
  const join = (from: number, to: number) =>
    neighbours.set(from, (neighbours.get(from) ?? new Set<number>()).add(to));
  for (const { groupId, otherId } of links) {
    join(groupId, otherId);
    join(otherId, groupId);
  }
  const neighbourhoods = new Map([...neighbours].map(([id, others]) => [id, [...others]]));
  const clusters = dbscan(neighbourhoods, minSamples, (id) => keptApart.marksOf(id)).map(
    (groupIds) => ({ groupIds: groupIds.sort((a, b) => a - b), links: [] as Link[] }),
  );
  const clusterOf = new Map(clusters.flatMap((one) => one.groupIds.map((id) => [id, one])));
  for (const link of links) {
    const cluster = clusterOf.get(link.groupId);
    if (cluster === clusterOf.get(link.otherId)) cluster?.links.push(link);
  }
  return clusters
    .map((cluster) => ({ ...cluster, score: meanScore(cluster.links) }))
    .sort((a, b) => b.score - a.score);
}

/** Best first, and one for each pair of groups and plugin. */
async function proposedLinks(project: ProjectInQuery, leastScore: number): Promise<Link[]> {
  const { session, projectId, cascade } = project;
  const names = proposersOnCreation(cascade.plugins).map(({ plugin }) => plugin.name);
  const seeds = await listLatestGroupIds(session, projectId, MOST_SEEDS);
  const all = [
    ...(await listLinks(session, projectId, names)),
    ...(await gatherLinks(project, seeds, {
      keys: 1,
      nearestInMeaning: MOST_NEIGHBOURS,
      leastScore,
    })),
  ];
  const best = new Map<string, Link>();
  for (const link of all.sort((a, b) => b.score - a.score)) {
    const { groupId, otherId, plugin, isOnlySimilar } = link;
    const pair = `${Math.min(groupId, otherId)} ${Math.max(groupId, otherId)} ${plugin}`;
    if (!isOnlySimilar && !best.has(pair)) best.set(pair, link);
  }
  return [...best.values()];
}

function meanScore(links: Link[]): number {
  return links.reduce((sum, { score }) => sum + score, 0) / links.length;
}

/** Remembers that no two of these groups are one problem. */
export async function dismissCluster(
  transaction: ProjectTransaction,
  groupIds: number[],
  author: Author,
): Promise<number[]> {
  const ids = (await currentGroups(transaction, groupIds)).map(({ id }) => id);
  if (ids.length < 2)
    throw new Refusal('BAD_INPUT', 'Choose two or more groups that are not merged already.');
  await insertDismissal(transaction, ids);
  const reason = `Dismissed the suggestion to merge it, in a cluster of ${ids.length} groups.`;
  await logActivity(
    transaction,
    ids.map((groupId) => ({ groupId, kind: 'NOTED', reason, ...author })),
  );
  return ids;
}
