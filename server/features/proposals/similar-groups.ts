import { differencesBetween } from '../../engine/grouping/differences.js';
import type { Candidate } from '../../engine/grouping/matcher.js';
import type { Attributed } from '../../engine/grouping/matchers.js';
import type { KeyIndex } from '../../projects/key-index.js';
import type { Session } from '../../store/db/session.js';
import { findLinks, type Link } from '../../store/groups/proposals.js';
import { findKeys, listKeysToCompare, type StoredKey } from '../../store/keys/keys.js';
import { gatherLinks, type ProjectInQuery } from './gather-links.js';
import { proposersOnCreation } from './proposers.js';

/** A group is searched for by a few of its keys. */
const KEYS_PER_GROUP = 5;
/** Many of the nearest keys are the group's own, or share a group. */
const SPARE_CANDIDATES = 50;
/** The nearest in meaning are not always the likeliest, once their places count. */
const SPARE_NEIGHBOURS = 20;

type Finding = Attributed<Omit<Candidate, 'id'>>;

export interface SimilarGroup extends Finding {
  groupId: number;
  differences: string[];
}

interface Pair {
  own: StoredKey;
  other: StoredKey;
  finding: Finding;
}

/** For each group, the other groups that the matchers find nearest or that plugins propose, best first. */
export async function findSimilarGroups(
  session: Session,
  openProject: (projectId: number) => Promise<ProjectInQuery & { index: KeyIndex }>,
  groupIds: number[],
  take: number,
): Promise<Map<number, SimilarGroup[]>> {
  const ownKeys = [...(await listKeysToCompare(session, groupIds, KEYS_PER_GROUP)).values()].flat();
  const pairs: Pair[][] = [];
  for (const projectId of new Set(ownKeys.map((key) => key.projectId))) {
    const project = await openProject(projectId);
    const keys = ownKeys.filter((key) => key.projectId === projectId);
    pairs.push(await proposedPairs(project, keys, take));
    pairs.push(await matchersPairs(session, project.index, keys, take));
  }
  const similar = new Map(groupIds.map((id): [number, SimilarGroup[]] => [id, []]));
  for (const { own, other, finding } of pairs
    .flat()
    .sort((a, b) => b.finding.score - a.finding.score)) {
    const list = similar.get(own.groupId);
    if (!list || list.length === take || other.groupId === own.groupId) continue;
    if (list.some(({ groupId }) => groupId === other.groupId)) continue;
    list.push({ ...finding, groupId: other.groupId, differences: differencesBetween(own, other) });
  }
  return similar;
}

async function matchersPairs(session: Session, index: KeyIndex, keys: StoredKey[], take: number) {
  await index.catchUp(session);
  const found = keys.flatMap((own) =>
    index.matchers.near(own, take + SPARE_CANDIDATES).map((candidate) => ({ own, candidate })),
  );
  const others = await findKeys(session, [...new Set(found.map(({ candidate }) => candidate.id))]);
  return found.flatMap(({ own, candidate: { id, ...finding } }): Pair[] => {
    const other = others.get(id);
    return other ? [{ own, other, finding }] : [];
  });
}

async function proposedPairs(project: ProjectInQuery, keys: StoredKey[], take: number) {
  const { session, cascade, embedding } = project;
  const firstKeys = new Map(keys.toReversed().map((key) => [key.groupId, key]));
  const groupIds = [...new Set(keys.map(({ groupId }) => groupId))];
  const names = proposersOnCreation(cascade.plugins).map(({ plugin }) => plugin.name);
  const stored = await findLinks(session, groupIds, names);
  const asked = await gatherLinks(project, groupIds, {
    keys: KEYS_PER_GROUP,
    nearestInMeaning: take + SPARE_NEIGHBOURS,
    leastScore: embedding?.options.similarThreshold ?? 0,
  });
  const links = [...stored, ...stored.map(reversed), ...asked].filter(({ groupId }) =>
    firstKeys.has(groupId),
  );
  const others = await listKeysToCompare(session, [...new Set(links.map((it) => it.otherId))], 1);
  return links.flatMap(({ groupId, otherId, plugin, score, reason }): Pair[] => {
    const [own, other] = [firstKeys.get(groupId), others.get(otherId)?.[0]];
    return own && other ? [{ own, other, finding: { plugin, score, reason } }] : [];
  });
}

function reversed(link: Link): Link {
  return { ...link, groupId: link.otherId, otherId: link.groupId };
}
