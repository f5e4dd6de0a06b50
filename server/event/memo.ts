import { crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';

/** What an object costs besides its text, in characters. */
const OVERHEAD = 40;
/** And a place in a list, which may hold no text at all. */
const ITEM_OVERHEAD = 4;
const FNV_PRIME = 0x01000193;
/** For longer text, a native call pays. */
const LONGEST_HASHED_HERE = 150;

type Fields = Record<string, unknown>;

interface Entry<Output> {
  /** Unset until the input has come twice, so that a flood of new ones is not copied. */
  known?: { input: unknown; output: Output };
  size: number;
}

interface Digest {
  hash: number;
  size: number;
}

/**
 * Remembers what a pure function gave for plain data that it has seen before. Most errors are a known
 * bug again, and comparing its frames costs far less than working on them. A frozen part of an input
 * is taken never to change, down to its leaves.
 */
export class Memo<Input, Output> {
  readonly #compute: (input: Input) => Output;
  readonly #entries: LRUCache<number, Entry<Output>>;
  readonly #largestInput: number;

  constructor(compute: (input: Input) => Output, mostCharacters: number) {
    this.#compute = compute;
    this.#entries = new LRUCache({ maxSize: mostCharacters, sizeCalculation: ({ size }) => size });
    this.#largestInput = mostCharacters / 20;
  }

  get(input: Input): Output {
    const digest = { hash: 0, size: OVERHEAD };
    mix(digest, input);
    if (digest.size > this.#largestInput) return this.#compute(input);
    // V8 keeps an integer of 30 bits without allocating.
    const hash = digest.hash >> 2;
    const entry = this.#entries.get(hash);
    if (entry?.known && isSame(entry.known.input, input)) return entry.known.output;
    if (!entry) {
      this.#entries.set(hash, { size: 5 * OVERHEAD });
      return this.#compute(input);
    }
    const copy = copyOf(input) as Input;
    const known = { input: copy, output: this.#compute(copy) };
    this.#entries.set(hash, { known, size: digest.size });
    return known.output;
  }
}

const frozenDigests = new WeakMap<object, Digest>();

/** FNV-1a over the values. Two inputs that collide only take turns in one entry. */
function mix(digest: Digest, value: unknown): void {
  let hash = Math.imul(digest.hash ^ (typeof value === 'number' ? value : 1), FNV_PRIME);
  if (typeof value === 'string') {
    if (value.length > LONGEST_HASHED_HERE) hash = crc32(value, hash >>> 0) | 0;
    else
      for (let at = 0; at < value.length; at += 1)
        hash = Math.imul(hash ^ value.charCodeAt(at), FNV_PRIME);
    digest.size += value.length;
  } else if (typeof value === 'object' && value !== null) {
    const inner = frozenDigests.get(value) ?? digestOf(value);
    hash = Math.imul(hash ^ inner.hash, FNV_PRIME);
    digest.size += inner.size;
  }
  digest.hash = hash;
}

function digestOf(value: object): Digest {
  const digest = { hash: 0, size: OVERHEAD };
  if (Array.isArray(value)) {
    digest.size += value.length * ITEM_OVERHEAD;
    for (let at = 0; at < value.length; at += 1) mix(digest, value[at]);
  } else {
    for (const name in value) {
      digest.size += name.length;
      mix(digest, (value as Fields)[name]);
    }
  }
  if (Object.isFrozen(value)) frozenDigests.set(value, digest);
  return digest;
}

/** It lets go of the request that the strings may be slices of. */
function copyOf(value: unknown): unknown {
  if (typeof value === 'string') return structuredClone(value);
  if (typeof value !== 'object' || value === null || Object.isFrozen(value)) return value;
  if (Array.isArray(value)) return value.map(copyOf);
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, copyOf(part)]));
}

function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return a === b;
  if (a === b) return true;
  if (Array.isArray(a) || Array.isArray(b)) {
    if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return false;
    for (let at = 0; at < a.length; at += 1) if (!isSame(a[at], b[at])) return false;
    return true;
  }
  const names = Object.keys(b);
  let at = 0;
  for (const name in a) {
    if (name !== names[at] || !isSame((a as Fields)[name], (b as Fields)[name])) return false;
    at += 1;
  }
  return at === names.length;
}
