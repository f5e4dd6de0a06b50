import { crc32 } from 'node:zlib';
import {
  areSame,
  copyOf,
  InternedTrace,
  sizeOf,
  type Account,
  type Inputs,
} from './interned-trace.js';

/** In characters: some thousands of usual traces, with their results. */
export const USUAL_CAPACITY = 24_000_000;
/** No one stack may take more than this share of the capacity. */
const LARGEST_SHARE = 0.01;
/** A stack that comes more seldom than once in this many would be dropped before it came again. */
const MOST_SIGHTINGS = 8000;
/** Above this share of the capacity, only one in so many stacks is let in. */
const CROWDED = { share: 0.7, oneIn: 32 };
const FNV_PRIME = 0x01000193;
/** For longer text, a native call pays. */
const LONGEST_HASHED_HERE = 150;
/** Further down a stack, the lengths of names and the positions are enough to tell it from others. */
const MOST_HASHED_HERE = 500;

interface Entry extends Account {
  results: Account['results'];
  source: Inputs;
  size: number;
  lastUse: number;
}

/**
 * Gives one `InternedTrace` for each stack that recurs. Most errors are a known bug again, and
 * recognising its stack costs far less than working on it. Whoever gets no trace does the work.
 */
class TraceInterner {
  #capacity = USUAL_CAPACITY;
  #size = 0;
  #uses = 0;
  #candidates = 0;
  readonly #byDigest = new Map<number, { entry: Entry; trace: InternedTrace }>();
  /** Digests that have come once. A flood of new stacks leaves only these. */
  readonly #sightings = new Set<number>();
  /** Each error has a list of its own, which a plugin may reorder. The frames in it are shared. */
  readonly #byFirstFrame = new WeakMap<object, { frames: Inputs; trace: InternedTrace }>();

  /** What is kept now, in characters. */
  get size(): number {
    return this.#size;
  }

  /** Forgets every trace. A capacity of 0 switches interning off, which changes only speed. */
  reset(capacity: number): void {
    this.#capacity = capacity;
    this.#sightings.clear();
    this.#shrinkTo(0);
  }

  /** The trace of a stack that `source` spells out in text and numbers, from its second coming on. */
  intern(source: Inputs): InternedTrace | undefined {
    const digest = digestOf(source);
    const known = this.#find(source, digest);
    if (known) return known;
    if (this.#sightings.delete(digest)) return this.#admit(source, digest);
    if (this.#sightings.size === MOST_SIGHTINGS) this.#sightings.clear();
    this.#sightings.add(digest);
    return undefined;
  }

  /** As `intern`, for a later step of the same error: this does not count as another coming. */
  find(source: Inputs): InternedTrace | undefined {
    return this.#find(source, digestOf(source));
  }

  /** Freezes frames that were made from a trace, and makes them a trace that goes when that one does. */
  share(frames: Inputs, madeFrom: InternedTrace): void {
    const [first] = frames;
    if (!isObject(first)) return;
    // Source lines are left out of its size: all that is made from these frames shares them.
    const size = sizeOf(frames.flatMap((frame) => (isObject(frame) ? Object.values(frame) : [])));
    const trace = new InternedTrace(size, madeFrom.account);
    this.#byFirstFrame.set(first, { frames: frames.map(deepFreeze), trace });
  }

  /** The trace whose shared frames these are, all of them and in order. */
  traceOf(frames: Inputs): InternedTrace | undefined {
    const first = frames[0];
    const known = isObject(first) ? this.#byFirstFrame.get(first) : undefined;
    return known?.trace.account.results && areSame(known.frames, frames) ? known.trace : undefined;
  }

  #find(source: Inputs, digest: number): InternedTrace | undefined {
    const known = this.#byDigest.get(digest);
    if (!known || !areSame(known.entry.source, source)) return undefined;
    known.entry.lastUse = this.#uses += 1;
    return known.trace;
  }

  #admit(source: Inputs, digest: number): InternedTrace | undefined {
    const size = sizeOf(source);
    if (size > this.#capacity * LARGEST_SHARE) return undefined;
    // Where more recur than fit, each would be dropped before it came again. A common one soon gets in.
    const isCrowded = this.#size > this.#capacity * CROWDED.share;
    if (isCrowded && (this.#candidates += 1) % CROWDED.oneIn !== 0) return undefined;
    // Two stacks with one digest take turns.
    this.#drop(digest);
    const entry: Entry = {
      source: copyOf(source),
      results: new WeakMap(),
      size: 0,
      lastUse: (this.#uses += 1),
      charge: (added) => {
        entry.size += added;
        this.#size += added;
        if (this.#size > this.#capacity) this.#shrinkTo(this.#capacity * 0.75);
      },
    };
    const trace = new InternedTrace(size, entry);
    this.#byDigest.set(digest, { entry, trace });
    entry.charge(size);
    return trace;
  }

  /** Drops the traces that were used longest ago. */
  #shrinkTo(size: number): void {
    const byAge = [...this.#byDigest].sort(([, a], [, b]) => a.entry.lastUse - b.entry.lastUse);
    for (const [digest] of byAge) if (this.#size > size) this.#drop(digest);
  }

  #drop(digest: number): void {
    const entry = this.#byDigest.get(digest)?.entry;
    if (!entry) return;
    this.#byDigest.delete(digest);
    entry.results = undefined;
    this.#size -= entry.size;
  }
}

/** One for the process: a trace depends on no project. */
export const interner = new TraceInterner();

/** FNV-1a, cut to the 30 bits that V8 keeps without allocating. */
function digestOf(source: Inputs): number {
  let hash = 0;
  let room = MOST_HASHED_HERE;
  for (const part of source) {
    hash = Math.imul(hash ^ (typeof part === 'number' ? part : 1), FNV_PRIME);
    if (typeof part !== 'string') continue;
    if (part.length > LONGEST_HASHED_HERE) hash = crc32(part, hash >>> 0) | 0;
    else if ((room -= part.length) < 0) hash ^= part.length;
    else
      for (let at = 0; at < part.length; at += 1)
        hash = Math.imul(hash ^ part.charCodeAt(at), FNV_PRIME);
  }
  return hash >> 2;
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function deepFreeze(value: unknown): unknown {
  if (isObject(value)) for (const part of Object.values(value)) deepFreeze(part);
  return Object.freeze(value);
}
