import { createRequire } from 'node:module';
import { z } from 'zod';

export interface Hit {
  id: number;
  /** The cosine, with what is below 0 counted as 0. */
  score: number;
}

/** The part of usearch that is used. It is declared here because the package is optional. */
interface Graph {
  add(id: bigint, vector: Float32Array, threads: number): void;
  remove(id: bigint): void;
  search(
    vector: Float32Array,
    limit: number,
    threads: number,
  ): { keys: BigUint64Array; distances: Float32Array };
}

type GraphClass = new (settings: object) => Graph;

/** Up to here, comparing with every vector is as fast as a graph, and exact. */
const EXACT_UP_TO = 500;
const GRAPH_SETTINGS = {
  // Half the memory, and scores within 0.0001. Unlike a plain product, equal vectors still score 1.
  metric: 'cos',
  quantization: 'f16',
  connectivity: 16,
  expansion_add: 64,
  expansion_search: 128,
};

const usearch = z.object({ Index: z.custom<GraphClass>((value) => typeof value === 'function') });
let graphClass: GraphClass | null | undefined;

/** Null where usearch is not installed, or has no binary for the platform. */
export function loadGraphClass(): GraphClass | null {
  if (graphClass !== undefined) return graphClass;
  try {
    return (graphClass = usearch.parse(createRequire(import.meta.url)('usearch')).Index);
  } catch {
    return (graphClass = null);
  }
}

/** Finds the nearest unit vectors: exactly among few, and in usearch's HNSW graph among many. */
export class VectorIndex {
  readonly #exactUpTo: number;
  readonly #vectors = new Map<number, Float32Array>();
  #graph?: Graph;

  constructor(exactUpTo = EXACT_UP_TO) {
    this.#exactUpTo = exactUpTo;
  }

  add(id: number, vector: Float32Array): void {
    this.#vectors.set(id, vector);
    if (!this.#graph && this.#vectors.size > this.#exactUpTo) {
      const Index = loadGraphClass();
      if (Index) this.#graph = new Index({ ...GRAPH_SETTINGS, dimensions: vector.length });
    }
    if (!this.#graph) return;
    for (const [held, values] of this.#vectors) this.#graph.add(BigInt(held), values, 1);
    this.#vectors.clear();
  }

  remove(id: number): void {
    this.#vectors.delete(id);
    this.#graph?.remove(BigInt(id));
  }

  /** Best first. */
  search(vector: Float32Array, limit: number): Hit[] {
    if (this.#graph) {
      const { keys, distances } = this.#graph.search(vector, limit, 1);
      return Array.from(keys, (id, place) => hit(Number(id), 1 - (distances[place] ?? 1)));
    }
    const best: Hit[] = [];
    for (const [id, other] of this.#vectors) {
      const found = hit(id, dot(vector, other));
      if (found.score <= (best[limit - 1]?.score ?? -1)) continue;
      best.splice(best.findLastIndex(({ score }) => score >= found.score) + 1, 0, found);
      if (best.length > limit) best.pop();
    }
    return best;
  }
}

/** Rounded, so that equal vectors score 1 whatever float32 makes of their product. */
export function roundedScore(cosine: number): number {
  return Math.min(1, Math.max(0, Math.round(cosine * 1e5) / 1e5));
}

function hit(id: number, cosine: number): Hit {
  return { id, score: roundedScore(cosine) };
}

export function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] ?? 0) * (b[i] ?? 0);
  return sum;
}
