import { Refusal } from '../../../lib/refusal.js';
import { MOST_HELD_ENTRIES, PAUSE_MS } from '../coalesce.js';
import type { Feed, FeedPage } from '../feed.js';
import type { Position } from '../position.js';
import { addToHistory, emptyHistory, type History } from './history.js';

/** Some commits in a row, told as one change for each group. */
export interface FeedWindow {
  /** The number of the first commit after it. */
  end: number;
  /** In the order of their last changes. The same commits always give the same list. */
  groups: History[];
}

/** Cuts one project's feed into windows. */
export class WindowReader {
  readonly #pages: AsyncGenerator<FeedPage>;
  /** A page that has been asked for, or the rest of one. */
  #ahead: Promise<FeedPage | undefined> | undefined;

  constructor(feed: Feed, projectId: number, start: Position, signal: AbortSignal) {
    this.#pages = feed.follow(projectId, 'anyGroup', start, signal);
  }

  /** Resolves once there is something to read, or a failure for `read` to throw. */
  async whenReady(): Promise<void> {
    await (this.#ahead ??= this.#nextPage()).catch(() => undefined);
  }

  /** Reads what is there. If its groups fit, that includes all commits before `leastEnd`. */
  async read(leastEnd: number): Promise<FeedWindow | undefined> {
    const groups = new Map<number, History>();
    const since = Date.now();
    for (let page; (page = await this.#takePage());) {
      gather(groups, page.entries);
      // In a storm the reader may never quite catch up.
      const isDue = !page.isBehind || Date.now() - since > PAUSE_MS;
      if ((isDue && page.next.commit >= leastEnd) || groups.size >= MOST_HELD_ENTRIES)
        return { end: page.next.commit, groups: [...groups.values()] };
    }
    return undefined;
  }

  /** Reads a window that was read before, perhaps on another server. */
  async readAgain(end: number): Promise<FeedWindow | undefined> {
    const groups = new Map<number, History>();
    for (let page; (page = await this.#takePage());) {
      const { entries, next } = page;
      const within = entries.filter((entry) => entry.next.commit < end);
      gather(groups, within);
      if (next.commit > end)
        this.#ahead = Promise.resolve({ ...page, entries: entries.slice(within.length) });
      if (next.commit >= end) return { end, groups: [...groups.values()] };
      // Pages may end elsewhere this time, but no true window grows to this before its last one.
      if (groups.size >= 2 * MOST_HELD_ENTRIES)
        throw new Refusal('BAD_INPUT', 'The cursor in "after" is not from this subscription.');
    }
    return undefined;
  }

  /** Abort the signal first, or this waits for the next commit. */
  async close(): Promise<void> {
    await this.#pages.return(undefined);
  }

  #takePage(): Promise<FeedPage | undefined> {
    const page = this.#ahead ?? this.#nextPage();
    this.#ahead = undefined;
    return page;
  }

  async #nextPage(): Promise<FeedPage | undefined> {
    const page = await this.#pages.next();
    return page.done ? undefined : page.value;
  }
}

function gather(groups: Map<number, History>, entries: FeedPage['entries']): void {
  for (const entry of entries) {
    const history = groups.get(entry.id) ?? emptyHistory(entry);
    addToHistory(history, entry);
    groups.delete(entry.id);
    groups.set(entry.id, history);
  }
}
