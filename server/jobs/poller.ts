import type { Logger } from 'pino';
import type { Database } from '../store/db/database.js';
import { ProjectGone } from '../store/db/live-projects.js';
import type { Queue } from '../store/db/session.js';

/** A database that is away is asked, and complained of, no more often than this. */
const REST_AFTER_FAILURE_MS = 1000;

export interface Polling {
  /** One round of work. It should end soon after the signal aborts. */
  round: (stopping: AbortSignal) => Promise<unknown>;
  /** The wait between rounds when nothing wakes it. This is how other servers' work is found. */
  everyMs: number;
  /** Each commit of this server's that adds to this queue wakes it. */
  wokenBy?: { database: Database; queue: Queue };
  /** The part of the wait that no wake cuts short, given how long the round took. */
  restMs?: (workedMs: number) => number;
  /** Once this is false after a round, it stands still until the next `start`. */
  isNeeded?: () => boolean;
  log: Logger;
  /** What the log says when a round throws. */
  warning: string;
}

/** Runs rounds of background work, one at a time. It waits only on the global `setTimeout`. */
export class Poller {
  readonly #polling: Polling;
  readonly #stopping = new AbortController();
  /** `busy` covers a round and the rest after it. */
  #state: 'still' | 'waiting' | 'busy' = 'still';
  #isWoken = false;
  #timer: NodeJS.Timeout | undefined;
  #round: Promise<void> | undefined;

  constructor(polling: Polling) {
    this.#polling = polling;
  }

  /** Aborts when it is closed. */
  get stopping(): AbortSignal {
    return this.#stopping.signal;
  }

  /** Does nothing if it is running or closed. */
  start(firstRoundInMs = 0): void {
    if (this.#state !== 'still' || this.stopping.aborted) return;
    const { wokenBy } = this.#polling;
    wokenBy?.database.queues.on(wokenBy.queue, this.wake);
    this.#wait(firstRoundInMs);
  }

  /** Asks for a round that begins after this call. Any number of calls share one. */
  readonly wake = (): void => {
    if (this.#isWoken) return;
    this.#isWoken = true;
    if (this.#state === 'waiting') this.#wait(0);
  };

  /** Stops it for good. It waits for the round under way, and for nothing else. */
  async close(): Promise<void> {
    this.#stopping.abort();
    this.#standStill();
    await this.#round;
  }

  #wait(ms: number): void {
    this.#state = 'waiting';
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void (this.#round = this.#run()), this.#isWoken ? 0 : ms);
  }

  #standStill(): void {
    const { wokenBy } = this.#polling;
    wokenBy?.database.queues.off(wokenBy.queue, this.wake);
    clearTimeout(this.#timer);
    this.#state = 'still';
  }

  async #run(): Promise<void> {
    const { round, everyMs, restMs, isNeeded, log, warning } = this.#polling;
    this.#state = 'busy';
    this.#isWoken = false;
    const started = performance.now();
    let leastRestMs = 0;
    try {
      await round(this.stopping);
    } catch (err) {
      if (!this.stopping.aborted && !(err instanceof ProjectGone)) log.warn({ err }, warning);
      leastRestMs = REST_AFTER_FAILURE_MS;
    }
    if (this.stopping.aborted || isNeeded?.() === false) return this.#standStill();
    const rest = Math.max(leastRestMs, restMs?.(performance.now() - started) ?? 0);
    if (rest === 0) this.#wait(everyMs);
    else this.#timer = setTimeout(() => this.#wait(Math.max(0, everyMs - rest)), rest);
  }
}
