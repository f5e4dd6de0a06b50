import { setImmediate } from 'node:timers/promises';
import { outlastOutage } from '../store/outage.js';
import type { Access } from './access-watch.js';
import type { FeedEntry } from './feed-commit.js';
import type { Feed, FeedPage } from './feed.js';

const ENTRIES_PER_LOAD = 200;

export interface Stream<Delivery> {
  /** The same for streams whose `load` gives the same. Those in step with each other load once. */
  topic: string;
  pages(signal: AbortSignal): AsyncIterable<FeedPage>;
  /** Gives a delivery for each entry that passes the subscriber's filter. */
  load(entries: FeedEntry[]): Promise<Delivery[]>;
  access: Access;
  /** Called when the subscriber has taken this long over one delivery. */
  stall: { afterMs: number; cutOff(): void };
}

/** Turns feed pages into a subscription. It loads only as fast as the subscriber takes deliveries. */
export function openStream<Delivery>(
  feed: Feed,
  stream: Stream<Delivery>,
): AsyncIterableIterator<Delivery> {
  const ended = new AbortController();
  const deliveries = deliverAll(feed, stream, ended);
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    next: () => deliveries.next(),
    // A generator takes no notice of `return` while it waits, so the wait is ended first.
    return() {
      ended.abort(null);
      return deliveries.return(undefined);
    },
  };
}

async function* deliverAll<Delivery>(
  feed: Feed,
  stream: Stream<Delivery>,
  ended: AbortController,
): AsyncGenerator<Delivery, undefined> {
  const { signal } = ended;
  const endWatch = feed.accessWatch.watch(stream.access, (reason) => ended.abort(reason));
  try {
    reading: for await (const { entries } of stream.pages(signal)) {
      for (let start = 0; start < entries.length; start += ENTRIES_PER_LOAD) {
        // A filter may let nothing through, and then no delivery gives way to other requests.
        if (start > 0) await setImmediate();
        if (signal.aborted) break reading;
        const some = entries.slice(start, start + ENTRIES_PER_LOAD);
        const deliveries = await outlastOutage(() => loadOnce(feed, stream, some), signal);
        for (const delivery of deliveries) {
          await feed.turns.take();
          if (signal.aborted) break reading;
          const watchdog = setTimeout(() => stream.stall.cutOff(), stream.stall.afterMs).unref();
          try {
            yield delivery;
          } finally {
            clearTimeout(watchdog);
          }
        }
      }
    }
    if (signal.reason) throw signal.reason;
  } finally {
    endWatch();
  }
}

/** A check is shared only for the same entries, so it always comes after they were committed. */
function loadOnce<Delivery>({ loads }: Feed, stream: Stream<Delivery>, entries: FeedEntry[]) {
  const name = stream.topic + entries.map(({ next }) => `${next.commit}.${next.index}`).join();
  return loads.join(`${name} for ${stream.access.name}`, async () => {
    await stream.access.check();
    return loads.join(name, () => stream.load(entries));
  }) as Promise<Delivery[]>;
}
