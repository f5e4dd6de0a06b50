import { LRUCache } from 'lru-cache';
import type { Cascade } from '../../engine/grouping/cascade.js';
import { comparedEnvironment } from '../../engine/grouping/environment.js';
import { eventFor } from '../../engine/grouping/event-for.js';
import type { RelatedGroup, SeenGroup, SeenProject } from '../../engine/grouping/proposer.js';
import { mapPaced } from '../../lib/pace.js';
import type { Session } from '../../store/db/session.js';
import { resolveGroups } from '../../store/groups/groups.js';
import { findBegunNear, readPace } from '../../store/groups/onsets.js';
import { findKeys, listKeysToCompare } from '../../store/keys/keys.js';
import { findFounderIds, findVectors } from '../../store/keys/vectors.js';
import { firstOfTheseKeys } from '../../store/occurrences/history.js';
import { findOccurrences } from '../../store/occurrences/occurrences.js';
import { readProject } from '../../store/projects/projects.js';
import type { Space } from '../semantic/space.js';

const NEAREST_IN_TIME = 8;
const GROUPS_PER_READ = 250;
/** A sample counts as its stored size, and a group as at least this. */
const LEAST_BYTES = 1000;
const MOST_KEPT_BYTES = 20e6;

/** How far to look around a group. */
export interface Reach {
  /** A merged group is searched for by so many of its keys. */
  keys: number;
  nearestInMeaning: number;
  leastMeaning: number;
  withinMs: number;
}

export interface Surrounded {
  group: SeenGroup;
  related: RelatedGroup[];
  project: SeenProject;
}

interface Read {
  group: SeenGroup;
  environment: string | undefined;
}

/** Reads groups of one project as `propose` sees them. It keeps what it reads, so make one for each task. */
export class Surroundings {
  readonly #session: Session;
  readonly #projectId: number;
  readonly #cascade: Cascade;
  readonly #space: Space | undefined;
  readonly #kept = new LRUCache<number, Read>({ maxSize: MOST_KEPT_BYTES });
  readonly #projects = new Map<string | undefined, SeenProject>();

  constructor(session: Session, projectId: number, cascade: Cascade, space: Space | undefined) {
    this.#session = session;
    this.#projectId = projectId;
    this.#cascade = cascade;
    this.#space = space;
  }

  /** A group that has no errors any more is left out. */
  async of(groupIds: number[], reach: Reach): Promise<Surrounded[]> {
    const meanings = await this.#nearInMeaning(groupIds, reach);
    const { withinMs } = reach;
    const begun = await findBegunNear(this.#session, groupIds, { take: NEAREST_IN_TIME, withinMs });
    const around = (id: number) =>
      new Set([...(meanings.get(id)?.keys() ?? []), ...(begun.get(id) ?? [])]);
    const reads = await this.#read(new Set(groupIds.flatMap((id) => [id, ...around(id)])));
    const surrounded: Surrounded[] = [];
    for (const own of groupIds.flatMap((id) => reads.get(id) ?? [])) {
      const { group, environment } = own;
      const related = [...around(group.id)].flatMap((otherId) => {
        const other = reads.get(otherId);
        if (!other || other === own || other.environment !== environment) return [];
        return { ...other.group, meaning: meanings.get(group.id)?.get(otherId) ?? 0 };
      });
      surrounded.push({ group, related, project: await this.#projectIn(environment) });
    }
    return surrounded;
  }

  async #projectIn(environment: string | undefined): Promise<SeenProject> {
    const project = this.#projects.get(environment) ?? {
      slug: (await readProject(this.#session, this.#projectId)).slug,
      ...(await readPace(this.#session, this.#projectId, environment)),
    };
    this.#projects.set(environment, project);
    return project;
  }

  /** For each group, the scores of the nearest, best first. */
  async #nearInMeaning(groupIds: number[], { keys, nearestInMeaning, leastMeaning }: Reach) {
    const near = new Map(groupIds.map((id) => [id, new Map<number, number>()]));
    const space = this.#space;
    if (!space) return near;
    const session = this.#session;
    const keyIds =
      keys === 1
        ? await findFounderIds(session, groupIds)
        : [...(await listKeysToCompare(session, groupIds, keys)).values()]
            .flat()
            .map(({ id }) => id);
    const probes = (await findVectors(session, space.scope.model, keyIds)).map((probe) => ({
      ...probe,
      aroundKeyId: probe.keyId,
    }));
    // One more, as the nearest group is the key's own.
    const found = await space.nearestGroups(probes, nearestInMeaning + 1, leastMeaning);
    const hits = probes.flatMap(({ groupId: ownId }, place) =>
      (found[place] ?? []).map((hit) => ({ ...hit, ownId })),
    );
    for (const { ownId, groupId, score } of hits.sort((a, b) => b.score - a.score)) {
      const scores = near.get(ownId);
      if (!scores || groupId === ownId || scores.has(groupId)) continue;
      if (scores.size < nearestInMeaning) scores.set(groupId, score);
    }
    return near;
  }

  async #read(groupIds: Set<number>): Promise<Map<number, Read>> {
    const reads = new Map<number, Read>();
    const unread: number[] = [];
    for (const id of groupIds) {
      const kept = this.#kept.get(id);
      if (kept) reads.set(id, kept);
      else unread.push(id);
    }
    while (unread.length > 0)
      for (const read of await this.#readStored(unread.splice(0, GROUPS_PER_READ)))
        reads.set(read.group.id, read);
    return reads;
  }

  async #readStored(groupIds: number[]): Promise<Read[]> {
    const session = this.#session;
    const groups = await resolveGroups(session, groupIds);
    const keys = await findKeys(session, await findFounderIds(session, groupIds));
    const sampleIds = await firstOfTheseKeys(session, [...keys.keys()]);
    let bytes = 0;
    const stored = await findOccurrences(session, sampleIds, {}, (size) => (bytes += size));
    const samples = new Map([...stored.values()].map((one) => [one.keyId, one]));
    const size = Math.max(LEAST_BYTES, Math.ceil(bytes / (keys.size || 1)));
    const reads = await mapPaced([...keys.values()], (key): Read[] => {
      const found = groups.get(key.groupId);
      if (found?.id !== key.groupId) return [];
      const { id, title, culprit, status, count, firstSeen, lastSeen } = found;
      const sample = samples.get(key.id);
      const group = {
        id,
        title,
        culprit: culprit ?? undefined,
        status,
        count,
        firstSeen,
        lastSeen,
        features: key.features,
        sample: sample && eventFor(this.#cascade, sample.error),
      };
      const read = {
        group,
        environment: comparedEnvironment(key.environment),
      };
      this.#kept.set(id, read, { size });
      return [read];
    });
    return reads.flat();
  }
}
