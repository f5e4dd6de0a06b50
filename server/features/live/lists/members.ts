import type { History } from './history.js';
import type { Snapshot } from './list-reads.js';

/** For one subscriber, in all of its projects. An id takes four bytes. */
const MOST_IN_SNAPSHOTS = 100_000;
const MOST_CORRECTIONS = 10_000;

/**
 * `perhaps` follows an UPDATED that was a guess: a client that lacked the group may have added it,
 * or ignored the event.
 */
export type Holding = 'yes' | 'no' | 'perhaps';

/**
 * Which groups one subscriber's list holds: a snapshot for each project, and corrections for what
 * the subscriber was told since. Where neither says, the group's history has to.
 */
export class Members {
  readonly #snapshots = new Map<number, Snapshot>();
  readonly #corrections = new Map<number, Map<number, Holding>>();
  #inSnapshots = 0;
  #correctionCount = 0;

  /** Forgets what was known of the project. A snapshot that does not fit is not kept. */
  reset(projectId: number, snapshot: Snapshot): void {
    this.#inSnapshots -= this.#snapshots.get(projectId)?.ids.length ?? 0;
    this.#correctionCount -= this.#corrections.get(projectId)?.size ?? 0;
    this.#snapshots.delete(projectId);
    this.#corrections.delete(projectId);
    if (this.#inSnapshots + snapshot.ids.length > MOST_IN_SNAPSHOTS) return;
    this.#snapshots.set(projectId, snapshot);
    this.#inSnapshots += snapshot.ids.length;
  }

  /** The project to reset, if there are too many corrections. */
  overgrown(): number | undefined {
    if (this.#correctionCount <= MOST_CORRECTIONS) return undefined;
    const [largest] = [...this.#corrections].sort(([, a], [, b]) => b.size - a.size);
    return largest?.[0];
  }

  /** The first commit whose changes the project's snapshot cannot have seen. */
  exactFrom(projectId: number): number {
    return this.#snapshots.get(projectId)?.exactFrom ?? 0;
  }

  /** What the subscriber was last told of the group, where the snapshot does not say the same. */
  told(projectId: number, { id }: History): Holding | undefined {
    return this.#corrections.get(projectId)?.get(id);
  }

  /** Whether the group was in the snapshot, provided that this was taken before these changes. */
  before(projectId: number, { id, firstCommit }: History): Holding | undefined {
    const snapshot = this.#snapshots.get(projectId);
    if (!snapshot || firstCommit < snapshot.exactFrom) return undefined;
    return includes(snapshot.ids, id) ? 'yes' : 'no';
  }

  isInSnapshot(projectId: number, { id }: History): boolean {
    const snapshot = this.#snapshots.get(projectId);
    return snapshot !== undefined && includes(snapshot.ids, id);
  }

  note(projectId: number, history: History, holding: Holding): void {
    const corrections = this.#corrections.get(projectId) ?? new Map<number, Holding>();
    this.#corrections.set(projectId, corrections);
    this.#correctionCount -= corrections.size;
    if (this.before(projectId, history) === holding) corrections.delete(history.id);
    else corrections.set(history.id, holding);
    this.#correctionCount += corrections.size;
  }
}

function includes(ascending: Uint32Array, id: number): boolean {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((ascending[middle] ?? id) < id) low = middle + 1;
    else high = middle;
  }
  return ascending[low] === id;
}
