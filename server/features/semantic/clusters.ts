import type { EmbeddingOptions } from '../../engine/grouping/embedder.js';
import { errorCodesIn } from '../../engine/grouping/error-codes.js';
import type { Features } from '../../engine/grouping/matcher.js';
import { currentGroups } from '../../groups/triage/targets.js';
import { Refusal } from '../../lib/refusal.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import type { Session } from '../../store/db/session.js';
import { logActivity, type Author } from '../../store/groups/activity.js';
import { findKeptApart, insertDismissal } from '../../store/groups/kept-apart.js';
import { findKeys } from '../../store/keys/keys.js';
import { findFounderIds, findVectors, listLatestGroupIds } from '../../store/keys/vectors.js';
import { dbscan } from './dbscan.js';
import type { Space } from './space.js';

/** These bound the work on a large project. Older groups still join as neighbours of newer ones. */
const MOST_SEEDS = 2000;
const MOST_NEIGHBOURS = 32;
const SEEDS_PER_STEP = 200;
const SEARCH_MS = 5000;

export interface Cluster {
  /** Oldest first. */
  groupIds: number[];
  /** The mean score of the links between its groups. */
  score: number;
}

/** Each group's neighbours, with their scores. */
type Links = Map<number, Map<number, number>>;

/** The surest first. */
export async function findClusters(
  session: Session,
  space: Space,
  { eps, minSamples }: Pick<EmbeddingOptions, 'eps' | 'minSamples'>,
): Promise<Cluster[]> {
  const links = await linkGroups(session, space, 1 - eps);
  const keptApart = await findKeptApart(session, [...links.keys()]);
  const neighbourhoods = [...links]
    .map(([id, scores]) => {
      const allowed = [...scores].filter(([other]) => !keptApart.areApart(id, other));
      return { id, nearest: allowed.sort((a, b) => b[1] - a[1]) };
    })
    // A group that two clusters could take goes to the one that starts first.
    .sort((a, b) => (b.nearest[0]?.[1] ?? 0) - (a.nearest[0]?.[1] ?? 0))
    .map(({ id, nearest }) => [id, nearest.map(([other]) => other)] as const);
  return dbscan(new Map(neighbourhoods), minSamples, (id) => keptApart.marksOf(id))
    .map((ids) => ({ groupIds: ids.sort((a, b) => a - b), score: meanScore(links, new Set(ids)) }))
    .sort((a, b) => b.score - a.score);
}

async function linkGroups(session: Session, space: Space, leastScore: number): Promise<Links> {
  const { projectId, model } = space.scope;
  const links: Links = new Map();
  const link = (from: number, to: number, score: number) => {
    const scores = links.get(from) ?? new Map<number, number>();
    links.set(from, scores.set(to, Math.max(score, scores.get(to) ?? 0)));
  };
  const diagnoses = new Map<number, string>();
  const waiting = await listLatestGroupIds(session, projectId, MOST_SEEDS);
  for (const end = Date.now() + SEARCH_MS; waiting.length > 0 && Date.now() < end;) {
    const founderIds = await findFounderIds(session, waiting.splice(0, SEEDS_PER_STEP));
    const seeds = await findVectors(session, model, founderIds);
    const found = await space.nearestGroups(seeds, MOST_NEIGHBOURS, leastScore, [1]);
    const unread = new Set([...seeds, ...found.flat()].map(({ groupId }) => groupId));
    for (const id of unread) if (diagnoses.has(id)) unread.delete(id);
    const founders = await findKeys(session, await findFounderIds(session, [...unread]));
    for (const key of founders.values()) diagnoses.set(key.groupId, diagnosisOf(key.features));
    for (const [place, seed] of seeds.entries()) {
      for (const { groupId, score } of found[place] ?? []) {
        if (groupId === seed.groupId) continue;
        if (diagnoses.get(groupId) !== diagnoses.get(seed.groupId)) continue;
        link(seed.groupId, groupId, score);
        link(groupId, seed.groupId, score);
      }
    }
  }
  return links;
}

/**
 * What a score overlooks: the model reads no causes, and takes 401 for much the same as 504. Only
 * groups that are equal in this are linked, so no chain of links can join two that differ.
 */
function diagnosisOf({ template, causes }: Features): string {
  return JSON.stringify([errorCodesIn(template), causes.map((each) => [each.type, each.template])]);
}

function meanScore(links: Links, members: Set<number>): number {
  const scores = [...members].flatMap((id) =>
    [...(links.get(id) ?? [])].flatMap(([other, score]) => (members.has(other) ? score : [])),
  );
  return scores.reduce((sum, score) => sum + score, 0) / scores.length;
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
