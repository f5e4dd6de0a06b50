import type { Access } from './access-watch.js';
import type { Feed } from './feed.js';

/** Where the deliveries of one subscription go. */
export interface Outlet {
  /** Makes the text that the subscriber gets. */
  render(delivery: object): Promise<string>;
  /** Gives a promise only where the connection has no more room. It resolves once the text has left. */
  send(text: string): Promise<void> | undefined;
}

export interface Stream {
  /** Loads them some at a time, when the earlier ones have been sent. */
  deliveries(signal: AbortSignal): AsyncIterable<object[]>;
  access: Access;
  outlet: Outlet;
  /** Called when the subscriber has taken this long over one delivery. */
  stall: { afterMs: number; cutOff(): void };
}

/**
 * Turns deliveries into a subscription. It loads them only as fast as the subscriber takes them.
 *
 * The iterator starts, ends and fails the subscription, but yields nothing. GraphQL's libraries wrap
 * it several times over, which for each delivery would cost more than the write to the socket.
 */
export function openStream(feed: Feed, stream: Stream): AsyncIterableIterator<never> {
  const ended = new AbortController();
  const done = { done: true, value: undefined } as const;
  let isStarted = false;
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    async next() {
      if (isStarted || ended.signal.aborted) return done;
      isStarted = true;
      const endWatch = feed.accessWatch.watch(stream.access, (reason) => ended.abort(reason));
      await deliverAll(feed, stream, ended.signal).finally(endWatch);
      if (ended.signal.reason) throw ended.signal.reason;
      return done;
    },
    async return() {
      ended.abort(null);
      return done;
    },
  };
}

async function deliverAll(feed: Feed, stream: Stream, signal: AbortSignal): Promise<void> {
  // In Node 20, `signal.aborted` is slow to read on many different signals.
  let isEnded = false;
  signal.addEventListener('abort', () => (isEnded = true));
  for await (const deliveries of stream.deliveries(signal)) {
    if (isEnded) return;
    for (const delivery of deliveries) {
      await feed.turns.take();
      const text = await stream.outlet.render(delivery);
      if (isEnded) return;
      const sending = stream.outlet.send(text);
      if (sending) await waitForRoom(sending, stream.stall, signal);
    }
  }
}

/** The watchdog outlives the subscription, as the text that it left unsent holds memory too. */
function waitForRoom(sending: Promise<void>, stall: Stream['stall'], signal: AbortSignal) {
  const watchdog = setTimeout(() => stall.cutOff(), stall.afterMs).unref();
  return new Promise<void>((resolve) => {
    const goOn = () => resolve();
    signal.addEventListener('abort', goOn);
    void sending.finally(() => {
      clearTimeout(watchdog);
      signal.removeEventListener('abort', goOn);
      resolve();
    });
  });
}
