import { setTimeout } from 'node:timers/promises';
import type { FeedPage } from './feed.js';
import type { FeedEntry } from './feed-commit.js';

export const PAUSE_MS = 300;
export const MOST_HELD_ENTRIES = 5000;

/**
 * Keeps only the last entry for each id, and pauses after each page so that entries gather. They
 * stay in feed order, so resuming after any of them misses none of the others.
 */
export async function* coalesce(pages: AsyncIterable<FeedPage>): AsyncGenerator<FeedPage> {
  const latest = new Map<number, FeedEntry>();
  let readingSince = Date.now();
  for await (const { entries, next, isBehind } of pages) {
    for (const entry of entries) {
      latest.delete(entry.id);
      latest.set(entry.id, entry);
    }
    // In a storm the reader may never quite catch up.
    const isDue = Date.now() - readingSince > PAUSE_MS || latest.size >= MOST_HELD_ENTRIES;
    if (isBehind && !isDue) continue;
    yield { entries: [...latest.values()], next, isBehind };
    if (latest.size > 0) await setTimeout(PAUSE_MS, undefined, { ref: false });
    latest.clear();
    readingSince = Date.now();
  }
}
