import { setImmediate } from 'node:timers/promises';
import { outlastOutage } from '../store/outage.js';
import type { FeedPage } from './feed.js';
import type { Position } from './position.js';

const ENTRIES_PER_LOAD = 200;

export interface Stream<Item, Delivery> {
  pages(signal: AbortSignal): AsyncIterable<FeedPage>;
  /** Gives the items that pass the subscriber's filter. */
  load(ids: number[]): Promise<Map<number, Item>>;
  deliver(item: Item, next: Position): Delivery;
  /** Throws once the subscriber's token is revoked. */
  checkAccess(): Promise<void>;
  /** Called when the subscriber has taken this long over one delivery. */
  stall: { afterMs: number; cutOff(): void };
}

/** Turns feed pages into a subscription. It loads only as fast as the subscriber takes deliveries. */
export function openStream<Item, Delivery>(
  stream: Stream<Item, Delivery>,
): AsyncIterableIterator<Delivery> {
  const ended = new AbortController();
  const deliveries = deliverAll(stream, ended.signal);
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    next: () => deliveries.next(),
    // A generator takes no notice of `return` while it waits, so the wait is ended first.
    return() {
      ended.abort();
      return deliveries.return(undefined);
    },
  };
}

async function* deliverAll<Item, Delivery>(
  stream: Stream<Item, Delivery>,
  signal: AbortSignal,
): AsyncGenerator<Delivery, undefined> {
  for await (const { entries } of stream.pages(signal)) {
    if (signal.aborted) return;
    if (entries.length === 0) await outlastOutage(() => stream.checkAccess(), signal);
    for (let start = 0; start < entries.length && !signal.aborted; start += ENTRIES_PER_LOAD) {
      // A long replay from SQLite would otherwise never yield to other requests.
      if (start > 0) await setImmediate();
      const some = entries.slice(start, start + ENTRIES_PER_LOAD);
      const items = await outlastOutage(async () => {
        await stream.checkAccess();
        return stream.load(some.map(({ id }) => id));
      }, signal);
      for (const { id, next } of some) {
        const item = items.get(id);
        if (item === undefined) continue;
        const watchdog = setTimeout(() => stream.stall.cutOff(), stream.stall.afterMs).unref();
        try {
          yield stream.deliver(item, next);
        } finally {
          clearTimeout(watchdog);
        }
      }
    }
  }
}
