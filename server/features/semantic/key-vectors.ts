import { hash } from 'node:crypto';
import { dot, VectorIndex, type Hit } from './vector-index.js';

/** The keys that share a vector, as the many do that differ only in their stacks. */
interface Entry {
  id: number;
  identity: string;
  index: VectorIndex;
  /** An array, as most have one key and a Set takes five times the room. */
  keyIds: number[];
}

/** At about 1 KB each. */
export const MOST_KEYS = 100_000;

/** A few vectors say little of what is usual, so the mean starts from this many that score 0. */
const PRIOR_VECTORS = 20;

export interface Probe {
  vector: Float32Array;
  /** Null for keys with no environment. Without it, all environments are searched. */
  environment?: string | null;
  /** Among equals, the keys nearest to this id come first, and not the oldest. */
  aroundKeyId?: number;
}

/** The vectors of one project's keys, for one model. It knows nothing of groups, so merges cost it nothing. */
export class KeyVectors {
  readonly #byEnvironment = new Map<string | null, VectorIndex>();
  readonly #byIdentity = new Map<string, Entry>();
  readonly #byId = new Map<number, Entry>();
  readonly #byKey = new Map<number, Entry>();
  readonly #mostKeys: number;
  /** Of all distinct vectors that it has been given. */
  #sum?: Float32Array;
  #summed = 0;

  constructor(mostKeys = MOST_KEYS) {
    this.#mostKeys = mostKeys;
  }

  get size(): number {
    return this.#byKey.size;
  }

  /** When it is full, it forgets the key that was added first. */
  add(keyId: number, { vector, environment = null }: Probe): void {
    if (this.size >= this.#mostKeys) this.remove(this.#byKey.keys().next().value ?? keyId);
    // Equal vectors would crowd all others out of a graph's links.
    const identity = hash('sha1', vector, 'base64') + (environment ?? '');
    let entry = this.#byIdentity.get(identity);
    if (entry) entry.keyIds.push(keyId);
    else {
      const index = this.#byEnvironment.get(environment) ?? new VectorIndex();
      this.#byEnvironment.set(environment, index);
      index.add(keyId, vector);
      this.#addToSum(vector);
      entry = { id: keyId, identity, index, keyIds: [keyId] };
      this.#byIdentity.set(identity, entry);
      this.#byId.set(keyId, entry);
    }
    this.#byKey.set(keyId, entry);
  }

  remove(keyId: number): void {
    const entry = this.#byKey.get(keyId);
    this.#byKey.delete(keyId);
    entry?.keyIds.splice(entry.keyIds.indexOf(keyId), 1);
    if (!entry || entry.keyIds.length > 0) return;
    entry.index.remove(entry.id);
    this.#byIdentity.delete(entry.identity);
    this.#byId.delete(entry.id);
  }

  /** The nearest keys, best first, and the oldest first among equals. */
  search({ vector, environment, aroundKeyId }: Probe, limit: number): Hit[] {
    const indexes =
      environment === undefined
        ? [...this.#byEnvironment.values()]
        : [this.#byEnvironment.get(environment)];
    const entries = indexes
      .flatMap((index) => index?.search(vector, limit) ?? [])
      .sort((a, b) => b.score - a.score || a.id - b.id);
    const hits: Hit[] = [];
    for (const { id, score } of entries) {
      const keyIds = this.#byId.get(id)?.keyIds ?? [];
      for (const keyId of aroundKeyId ? nearestTo(aroundKeyId, keyIds, limit) : keyIds)
        if (hits.push({ id: keyId, score }) >= limit) return hits;
    }
    return hits;
  }

  /** What the keys score with a vector on average. */
  usualScore(vector: Float32Array): number {
    return this.#sum ? Math.max(0, dot(vector, this.#sum)) / (this.#summed + PRIOR_VECTORS) : 0;
  }

  #addToSum(vector: Float32Array): void {
    const sum = (this.#sum ??= new Float32Array(vector.length));
    for (let at = 0; at < sum.length; at++) sum[at] = (sum[at] ?? 0) + (vector[at] ?? 0);
    this.#summed += 1;
  }
}

/** `ids` are in order. */
function nearestTo(id: number, ids: number[], take: number): number[] {
  let at = 0;
  for (let end = ids.length; at < end;) {
    const middle = (at + end) >>> 1;
    if ((ids[middle] ?? 0) < id) at = middle + 1;
    else end = middle;
  }
  const around = ids.slice(Math.max(0, at - take), at + take);
  return around.sort((a, b) => Math.abs(a - id) - Math.abs(b - id));
}
