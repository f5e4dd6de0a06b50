import { readCommits, type Commit } from '../store/changes.js';
import type { Session } from '../store/session.js';

/** Bounds both what is kept in memory and what one read brings in. */
const COMMITS_PER_READ = 64;

/**
 * The end of one project's feed, shared by its subscribers. Nothing is queued for any of them:
 * each holds only its position, and one that is further behind than this reads the database.
 */
export class Channel {
  subscribers = 0;
  readonly #session: Session;
  readonly #projectId: number;
  readonly #waiters = new Set<() => void>();
  #recent: Commit[] = [];
  #head: number;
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

  /** Some commits from this number on; none if there are none yet. */
  async read(from: number): Promise<Commit[]> {
    if (from > this.#head) return [];
    const oldest = this.#recent[0]?.number ?? Infinity;
    if (from >= oldest) return this.#recent.slice(from - oldest);
    return readCommits(this.#session, this.#projectId, from, COMMITS_PER_READ);
  }

  /** Resolves at the next `wake`, or when the signal aborts. */
  wait(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const done = () => {
        this.#waiters.delete(done);
        signal.removeEventListener('abort', done);
        resolve();
      };
      this.#waiters.add(done);
      signal.addEventListener('abort', done);
      if (signal.aborted) done();
    });
  }

  wake(): void {
    for (const done of this.#waiters) done();
  }

  /** Brings in new commits. Calls that overlap share one reader. */
  refresh(): Promise<void> {
    this.#isStale = true;
    this.#refreshing ??= this.#readWhileStale();
    return this.#refreshing;
  }

  async #readWhileStale(): Promise<void> {
    try {
      while (this.#isStale) {
        this.#isStale = false;
        const commits = await readCommits(
          this.#session,
          this.#projectId,
          this.#head + 1,
          COMMITS_PER_READ,
        );
        if (commits.length === COMMITS_PER_READ) this.#isStale = true;
        const kept = commits[0]?.number === this.#head + 1 ? this.#recent : [];
        if (commits.length > 0) this.#recent = [...kept, ...commits].slice(-COMMITS_PER_READ);
        this.#head = commits.at(-1)?.number ?? this.#head;
        this.wake();
      }
    } finally {
      this.#refreshing = undefined;
    }
  }
}
