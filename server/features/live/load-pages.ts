import { setImmediate } from 'node:timers/promises';
import { outlastOutage } from '../../store/db/outage.js';
import type { Access } from './access-watch.js';
import type { Feed, FeedPage } from './feed.js';
import type { FeedEntry } from './feed-commit.js';

export const ENTRIES_PER_LOAD = 200;

interface Loader {
  /** The same for loaders whose `load` gives the same. Those in step with each other load once. */
  name: string;
  /** Gives a delivery for each entry that passes the subscriber's filter. */
  load(entries: FeedEntry[]): Promise<object[]>;
  access: Access;
}

/** Turns feed pages into deliveries. */
export async function* loadPages(
  feed: Feed,
  pages: AsyncIterable<FeedPage>,
  loader: Loader,
  signal: AbortSignal,
): AsyncGenerator<object[]> {
  for await (const { entries } of pages) {
    for (let start = 0; start < entries.length; start += ENTRIES_PER_LOAD) {
      // A filter may let nothing through, and then no delivery gives way to other requests.
      if (start > 0) await setImmediate();
      const some = entries.slice(start, start + ENTRIES_PER_LOAD);
      yield await outlastOutage(() => loadOnce(feed, loader, some), signal);
    }
  }
}

/** A check is shared only for the same entries, so it always comes after they were committed. */
function loadOnce({ loads }: Feed, loader: Loader, entries: FeedEntry[]): Promise<object[]> {
  const name = loader.name + entries.map(({ next }) => `${next.commit}.${next.index}`).join();
  return loads.join(`${name} for ${loader.access.name}`, async () => {
    await loader.access.check();
    return loads.join(name, () => loader.load(entries));
  });
}
