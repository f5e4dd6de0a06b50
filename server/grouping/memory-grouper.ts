import type { ErrorEvent } from '../event/error-event.js';
import type { Cascade } from './cascade.js';
import type { Key, Matching } from './key.js';
import { Matchers } from './matchers.js';

export interface MemoryGroup {
  /** Counts up from 0. */
  number: number;
  /** The hash of its first key. */
  hash: string;
  title: string;
  culprit?: string;
  count: number;
}

export interface MemoryKey {
  /** Counts up from 0. */
  number: number;
  group: MemoryGroup;
  /** The plugin that gave the key, or the matcher that attached it. */
  strategy: string;
  matching: Matching;
}

/** Groups as the server does, with nothing stored. It keeps a little for each key and none for errors. */
export class MemoryGrouper {
  readonly groups: MemoryGroup[] = [];
  readonly keys: MemoryKey[] = [];
  readonly #cascade: Cascade;
  readonly #matchers: Matchers;
  readonly #byHash = new Map<string, MemoryKey>();

  constructor(cascade: Cascade) {
    this.#cascade = cascade;
    this.#matchers = new Matchers(cascade.plugins);
  }

  add(error: ErrorEvent): MemoryKey {
    return this.addKey(this.#cascade.keyOf(error));
  }

  addKey(key: Key): MemoryKey {
    const placed = this.#byHash.get(key.hash) ?? this.#place(key);
    placed.group.count += 1;
    return placed;
  }

  #place(original: Key): MemoryKey {
    // V8 keeps a whole text alive for as long as any slice of it, and these are slices of a file.
    const key = structuredClone({ ...original, explanation: undefined });
    const matching = this.#matchers.match(key);
    const { match } = matching;
    const group = (match && this.keys[match.id]?.group) ?? this.#startGroup(key);
    group.title = match?.title ?? group.title;
    const placed = {
      number: this.keys.length,
      group,
      matching,
      strategy: match?.plugin ?? original.explanation.plugin,
    };
    this.keys.push(placed);
    this.#byHash.set(key.hash, placed);
    this.#matchers.add(placed.number, key, match?.id);
    return placed;
  }

  #startGroup({ hash, title, culprit }: Omit<Key, 'explanation'>): MemoryGroup {
    const group = { number: this.groups.length, hash, title, culprit, count: 0 };
    this.groups.push(group);
    return group;
  }
}
