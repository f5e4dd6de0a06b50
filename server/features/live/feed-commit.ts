import type { ChangeKind } from '../../store/projects/change-text.js';
import { decodeChanges, type CommitRow } from '../../store/projects/changes.js';
import type { Position } from './position.js';

export interface FeedEntry {
  id: number;
  /** Where to resume once this entry is handled. */
  next: Position;
}

/** A commit as subscribers read it. It is decoded only for the kinds that they follow, and once. */
export class FeedCommit {
  readonly number: number;
  readonly createdAt: number;
  readonly #text: string;
  readonly #entries = new Map<ChangeKind, FeedEntry[]>();

  constructor({ number, text, createdAt }: CommitRow) {
    this.number = number;
    this.createdAt = createdAt.getTime();
    this.#text = text;
  }

  has(kind: ChangeKind): boolean {
    return this.#text.includes(kind);
  }

  /** Those from this place in the commit on. */
  entries(kind: ChangeKind, firstIndex: number): readonly FeedEntry[] {
    const all = this.#entries.get(kind) ?? this.#decode(kind);
    this.#entries.set(kind, all);
    return firstIndex === 0 ? all : all.filter(({ next }) => next.index > firstIndex);
  }

  #decode(wanted: ChangeKind): FeedEntry[] {
    if (!this.has(wanted)) return [];
    return decodeChanges(this.#text).flatMap(([kind, id], index) =>
      kind === wanted ? { id, next: { commit: this.number, index: index + 1 } } : [],
    );
  }
}
