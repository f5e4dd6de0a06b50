import { setImmediate } from 'node:timers/promises';
import type { Session } from '../../store/db/session.js';
import { readCommitRows } from '../../store/projects/changes.js';
import { FeedCommit, type Topic } from './feed-commit.js';
import { SharedWork } from './shared-work.js';

/** Bounds both what is kept in memory and what one read brings in. */
const COMMITS_PER_READ = 64;

export type Wake = (from: number) => void;

/**
 * The end of one project's feed, shared by its subscribers. Nothing is queued for any of them:
 * each holds only its position, and one that is further behind than this reads the database.
 */
export class Channel {
  subscribers = 0;
  /** Its project was deleted. It is then void too. */
  isGone = false;
  #isVoid = false;
  readonly #session: Session;
  readonly #projectId: number;
  readonly #waiters = new Map<Topic, Set<Wake>>();
  readonly #replays = new SharedWork<FeedCommit[]>();
  #recent: FeedCommit[] = [];
  #head: number;
  /** The highest head that the project's row has shown. */
  #knownHead = 0;
  #refreshing: Promise<void> | undefined;
  #isStale = false;

  constructor(session: Session, projectId: number, head: number) {
    this.#session = session;
    this.#projectId = projectId;
    this.#head = head;
  }

  get head(): number {
    return this.#head;
  }

  /** Whether the database has lost commits that this had read, so that their numbers are used again. */
  get isVoid(): boolean {
    return this.#isVoid;
  }

  /** A failover to a standby that was behind calls for this. Those who wait wake, and find it out. */
  makeVoid(): void {
    this.#isVoid = true;
    this.#wake(0, () => true);
  }

  /** The commits from this number on, in a list of the caller's own, if memory reaches back to it. */
  recent(from: number): FeedCommit[] | undefined {
    const oldest = this.#recent[0]?.number ?? Infinity;
    return from >= oldest ? this.#recent.slice(from - oldest) : undefined;
  }

  /** Some commits from this number on, from the database. */
  async replay(from: number): Promise<FeedCommit[]> {
    const commits = await this.#replays.join(String(from), async () => {
      // A long replay from SQLite would otherwise never yield to other requests.
      await setImmediate();
      return this.#readStored(from);
    });
    return [...commits];
  }

  /** Calls back once, with the number to read from, at the next commit that has a change of this topic. */
  wait(topic: Topic, wake: Wake): void {
    this.#waiters.set(topic, (this.#waiters.get(topic) ?? new Set()).add(wake));
  }

  stopWaiting(topic: Topic, wake: Wake): void {
    this.#waiters.get(topic)?.delete(wake);
  }

  /** Brings in new commits. Calls that overlap share one reader. */
  refresh(knownHead = 0): Promise<void> {
    this.#knownHead = Math.max(this.#knownHead, knownHead);
    this.#isStale = true;
    this.#refreshing ??= this.#readWhileStale();
    return this.#refreshing;
  }

  async #readWhileStale(): Promise<void> {
    try {
      while (this.#isStale) {
        this.#isStale = false;
        const knownHead = this.#knownHead;
        // The last one is read again, to see that it is still the same commit.
        const last = this.#recent.at(-1);
        const commits = await this.#readStored(last?.number ?? this.#head + 1);
        if (commits.length === COMMITS_PER_READ) this.#isStale = true;
        if (last && commits[0]?.number === last.number) {
          if (commits.shift()?.createdAt !== last.createdAt) return this.makeVoid();
        }
        for (const commit of commits) this.#append(commit);
        if (commits.length === 0) this.#skipTo(knownHead);
      }
    } finally {
      this.#refreshing = undefined;
    }
  }

  #append(commit: FeedCommit): void {
    this.#skipTo(commit.number - 1);
    this.#head = commit.number;
    if (this.#recent.push(commit) > COMMITS_PER_READ) this.#recent.shift();
    this.#wake(commit.number, (topic) => commit.has(topic));
  }

  /** Passes over commits that were pruned unread. Those who waited for them wake, and find that out. */
  #skipTo(head: number): void {
    if (head <= this.#head) return;
    this.#wake(this.#head + 1, () => true);
    this.#recent = [];
    this.#head = head;
  }

  #wake(from: number, isConcerned: (topic: Topic) => boolean): void {
    for (const [topic, waiters] of this.#waiters) {
      if (!isConcerned(topic)) continue;
      this.#waiters.delete(topic);
      for (const wake of waiters) wake(from);
    }
  }

  async #readStored(from: number): Promise<FeedCommit[]> {
    const rows = await readCommitRows(this.#session, this.#projectId, from, COMMITS_PER_READ);
    return rows.map((row) => new FeedCommit(row));
  }
}
