import type { Logger } from 'pino';
import { freeBytes } from '../../lib/free-bytes.js';
import type { Usage } from '../../store/projects/plugin-usage.js';
import { sizeOf, type Payload } from '../protocols/payload.js';
import { KeyingThread, type Job } from './keying-thread.js';
import type { Done } from './protocol.js';

/** More would leave the database idle while they are worked on. */
const JOBS_PER_MESSAGE = 16;
/** A thread costs memory, so one is started only for this many errors within a second. */
const BUSY_ERRORS = 200;
/** Handing over a smaller body takes so much of the time that it pays only with cores to spare. */
const SMALL_BODY = 4000;
const IDLE_MS = 60_000;
/** In characters, for all threads together. They see the large bodies, whose frames have source lines. */
const TRACES_CAPACITY = 72_000_000;

interface Waiting extends Job {
  resolve: (done: Done | undefined) => void;
}

/**
 * The threads that take work off a busy server's main thread. They are only a speed-up: whatever
 * they do not do, the main thread does, with the same result.
 */
export class KeyingThreads {
  readonly #most: number;
  readonly #onUsage: (usages: Usage[]) => void;
  readonly #log: Logger;
  readonly #ready = new Set<KeyingThread>();
  #starting: Promise<void> | undefined;
  #waiting: Waiting[] = [];
  #second = { start: 0, errors: 0 };
  #sweeper: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(most: number, onUsage: (usages: Usage[]) => void, log: Logger) {
    this.#most = most;
    this.#onUsage = onUsage;
    this.#log = log;
  }

  get count(): number {
    return this.#ready.size;
  }

  suits(payload: Payload): boolean {
    return this.#most > (sizeOf(payload) < SMALL_BODY ? 1 : 0);
  }

  /** Tells of errors that a thread could have keyed, had one been free. */
  noteDemand(errors: number): void {
    const now = performance.now();
    if (now > this.#second.start + 1000) this.#second = { start: now, errors: 0 };
    this.#second.errors += errors;
    if (this.#second.errors >= BUSY_ERRORS) void this.grow();
  }

  /** Starts one more, if it may. Resolves once that one takes work. */
  grow(): Promise<void> {
    if (this.#isClosed || this.#ready.size >= this.#most) return Promise.resolve();
    return (this.#starting ??= this.#start());
  }

  /** Gives nothing where no thread did it. Where one did, the payload's bytes are gone. */
  key(job: Job): Promise<Done | undefined> {
    return new Promise((resolve) => {
      const waiting = this.#waiting.push({ resolve, ...job });
      if (waiting === JOBS_PER_MESSAGE) this.#send();
      else if (waiting === 1) setImmediate(this.#send);
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#starting;
    await Promise.all([...this.#ready].map((thread) => this.#retire(thread)));
  }

  async #start(): Promise<void> {
    const thread = new KeyingThread({ tracesCapacity: TRACES_CAPACITY / this.#most });
    try {
      await thread.perform([]);
    } catch (err) {
      // `#starting` stays, so that it is not tried for every request.
      return this.#log.warn({ err }, 'A thread for intake could not be started');
    }
    this.#ready.add(thread);
    this.#starting = undefined;
    this.#second.errors = 0;
    this.#sweeper ??= setInterval(() => this.#retireIdle(), IDLE_MS / 4).unref();
  }

  readonly #send = (): void => {
    const jobs = this.#waiting;
    if (jobs.length === 0) return;
    this.#waiting = [];
    // Among equals the first is taken, so that the last ones fall idle when the load drops.
    const [thread] = [...this.#ready].toSorted((a, b) => a.load - b.load);
    if (thread && thread.load > JOBS_PER_MESSAGE) this.noteDemand(jobs.length);
    void this.#perform(thread, jobs).then((results) =>
      jobs.forEach(({ resolve }, at) => resolve(results[at])),
    );
  };

  async #perform(thread: KeyingThread | undefined, jobs: Job[]): Promise<(Done | undefined)[]> {
    if (!thread) return [];
    try {
      const { results, usages } = await thread.perform(jobs);
      this.#onUsage(usages);
      freeBytes(
        jobs.flatMap(({ payload }, at) =>
          results[at] && 'bytes' in payload ? [payload.bytes] : [],
        ),
      );
      return results;
    } catch (err) {
      if (!this.#isClosed && this.#ready.has(thread))
        this.#log.warn({ err }, 'A thread for intake stopped');
      await this.#retire(thread);
      return [];
    }
  }

  #retireIdle(): void {
    for (const thread of this.#ready) {
      if (thread.load === 0 && performance.now() - thread.lastUsedAt > IDLE_MS)
        void this.#retire(thread);
    }
  }

  #retire(thread: KeyingThread): Promise<void> {
    this.#ready.delete(thread);
    if (this.#ready.size === 0) {
      clearInterval(this.#sweeper);
      this.#sweeper = undefined;
    }
    return thread.stop();
  }
}
