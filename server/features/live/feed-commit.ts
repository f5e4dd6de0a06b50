import type { Change, ChangeKind } from '../../store/projects/change-text.js';
import { decodeChanges, type CommitRow } from '../../store/projects/changes.js';
import type { Position } from './position.js';

/** One kind of change, or `anyGroup` for all that happens to groups. */
export type Topic = ChangeKind | 'anyGroup';

export interface FeedEntry {
  id: number;
  kind: ChangeKind;
  mark: Change[2];
  /** Whether its commit stored new errors. */
  isOfIntake: boolean;
  /** Where to resume once this entry is handled. */
  next: Position;
}

/** A commit as subscribers read it. It is decoded only for the topics that they follow, and once. */
export class FeedCommit {
  readonly number: number;
  readonly createdAt: number;
  readonly #text: string;
  readonly #entries = new Map<Topic, FeedEntry[]>();

  constructor({ number, text, createdAt }: CommitRow) {
    this.number = number;
    this.createdAt = createdAt.getTime();
    this.#text = text;
  }

  /** `anyGroup` is woken by every commit, so that a quiet project's place in a cursor stays fresh. */
  has(topic: Topic): boolean {
    return topic === 'anyGroup' || this.#text.includes(topic);
  }

  /** Those from this place in the commit on. */
  entries(topic: Topic, firstIndex: number): readonly FeedEntry[] {
    const all = this.#entries.get(topic) ?? this.#decode(topic);
    this.#entries.set(topic, all);
    return firstIndex === 0 ? all : all.filter(({ next }) => next.index > firstIndex);
  }

  #decode(wanted: Topic): FeedEntry[] {
    if (!this.has(wanted)) return [];
    const isOfIntake = this.has('occurrenceAdded');
    return decodeChanges(this.#text).flatMap(([kind, id, mark], index) =>
      (wanted === 'anyGroup' ? kind.startsWith('group') : kind === wanted)
        ? { id, kind, mark, isOfIntake, next: { commit: this.number, index: index + 1 } }
        : [],
    );
  }
}
