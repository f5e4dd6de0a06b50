import { once } from 'node:events';
import { SHARE_ENV, Worker } from 'node:worker_threads';
import { WORKER_FILE } from '../locations.js';
import type { Reply } from './worker.js';

const IDLE_MS = 30_000;

/** Runs an encoder in a worker thread, which starts on first need and ends when idle. */
export class EncoderThread {
  readonly #folder: string;
  readonly #idleMs: number;
  #running?: { worker: Worker; ended: AbortSignal };
  #lastTurn: Promise<unknown> = Promise.resolve();
  #idleTimer?: NodeJS.Timeout;

  constructor(folder: string, idleMs = IDLE_MS) {
    this.#folder = folder;
    this.#idleMs = idleMs;
  }

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  embed(texts: string[]): Promise<Float32Array[]> {
    return this.#inTurn(async () => {
      const { worker, ended } = (this.#running ??= this.#start());
      try {
        worker.postMessage(texts);
        const [reply] = (await once(worker, 'message', { signal: ended })) as [Reply];
        if ('failure' in reply) throw new Error(reply.failure);
        return reply.vectors;
      } finally {
        worker.unref();
        this.#idleTimer = setTimeout(() => void this.stop(), this.#idleMs).unref();
      }
    });
  }

  /** Lets the thread end by itself: terminating it inside native code can abort the process. */
  stop(): Promise<void> {
    return this.#inTurn(async () => {
      if (!this.#running) return;
      const { worker, ended } = this.#running;
      worker.postMessage(null);
      await once(ended, 'abort');
    });
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const turn = this.#lastTurn.then(() => {
      clearTimeout(this.#idleTimer);
      this.#running?.worker.ref();
      return work();
    });
    this.#lastTurn = turn.catch(() => undefined);
    return turn;
  }

  #start() {
    // Native code reads the process's own variables, not a thread's copy of them.
    const worker = new Worker(WORKER_FILE, {
      workerData: this.#folder,
      env: SHARE_ENV,
      execArgv: [],
    });
    const ending = new AbortController();
    const end = () => {
      if (this.#running?.worker === worker) this.#running = undefined;
    };
    worker.on('error', end).on('exit', () => {
      end();
      ending.abort();
    });
    return { worker, ended: ending.signal };
  }
}
