import { pace } from '../../lib/pace.js';
import type { Session } from '../../store/db/session.js';
import { findKeyPlaces, listVectors, type VectorScope } from '../../store/keys/vectors.js';
import { KeyVectors, type Probe } from './key-vectors.js';
import { dot } from './vector-index.js';

const VECTORS_PER_READ = 500;
/** Many of the nearest keys share a group, so a search widens until it has enough groups. */
const WIDENINGS = [1, 16];
const SPARE_KEYS = 20;

export interface Neighbour {
  keyId: number;
  groupId: number;
  score: number;
}

/** A project's stored vectors of one model, held in an index. Like match indexes, it is rebuilt, not stored. */
export class Space {
  readonly scope: VectorScope;
  readonly #session: Session;
  readonly #vectors = new KeyVectors();
  #lastId = 0;
  #loading: Promise<void> = Promise.resolve();

  constructor(session: Session, scope: VectorScope) {
    this.#session = session;
    this.scope = scope;
  }

  /** How many keys it holds. */
  get size(): number {
    return this.#vectors.size;
  }

  catchUp(signal: AbortSignal): Promise<void> {
    const load = () => this.#load(signal);
    return (this.#loading = this.#loading.then(load, load));
  }

  /**
   * Scores vectors from 0, for one that is no nearer to this than the project's keys usually are,
   * to 1. That puts models on one scale: some give any two texts a cosine of 0.8.
   */
  nearnessTo(vector: Float32Array): (other: Float32Array) => number {
    const usual = this.#vectors.usualScore(vector);
    return (other) => Math.max(0, (dot(vector, other) - usual) / (1 - usual));
  }

  /** For each probe, the nearest key of up to `take` groups, best first. The probe's own group counts. */
  async nearestGroups(probes: Probe[], take: number, leastScore: number): Promise<Neighbour[][]> {
    const results = probes.map((probe) => ({ probe, found: [] as Neighbour[], isDone: false }));
    for (const widening of WIDENINGS) {
      const limit = (take + SPARE_KEYS) * widening;
      const open = results.filter(({ isDone }) => !isDone);
      const searches = await this.nearestKeys(
        open.map(({ probe }) => probe),
        limit,
        leastScore,
      );
      for (const [place, result] of open.entries()) {
        const { keys = [], isCut = false } = searches[place] ?? {};
        const groups = new Map<number, Neighbour>();
        for (const key of keys) if (!groups.has(key.groupId)) groups.set(key.groupId, key);
        result.found = [...groups.values()].slice(0, take);
        result.isDone = !isCut || groups.size >= take;
      }
    }
    return results.map(({ found }) => found);
  }

  /** Groups are looked up afresh, so the results follow merges, splits and deletions on any server. */
  async nearestKeys(probes: Probe[], limit: number, leastScore: number) {
    const searches = [];
    for (const probe of probes) {
      searches.push(this.#vectors.search(probe, limit).filter(({ score }) => score >= leastScore));
      await pace();
    }
    const keyIds = [...new Set(searches.flat().map(({ id }) => id))];
    if (keyIds.length === 0) return [];
    const places = await findKeyPlaces(this.#session, keyIds);
    for (const id of keyIds) if (!places.has(id)) this.#vectors.remove(id);
    return searches.map((hits) => ({
      isCut: hits.length === limit,
      keys: hits.flatMap(({ id, score }): Neighbour[] => {
        const place = places.get(id);
        return place?.count ? [{ keyId: id, groupId: place.groupId, score }] : [];
      }),
    }));
  }

  async #load(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const rows = await listVectors(this.#session, this.scope, this.#lastId, VECTORS_PER_READ);
      for (const row of rows) {
        this.#vectors.add(row.keyId, row);
        this.#lastId = row.keyId;
        await pace();
      }
      if (rows.length < VECTORS_PER_READ) return;
    }
  }
}
