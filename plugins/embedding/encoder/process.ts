import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { CHILD_FILE } from '../locations.js';
import type { Reply } from './child.js';

const IDLE_MS = 30_000;

interface Running {
  child: ChildProcess;
  /** Its reason says how the process ended. */
  ended: AbortSignal;
}

/**
 * Runs an encoder in a child process, which starts on first need and ends when idle. A thread would
 * leave the runtime's native memory behind, and could not run at a lower priority.
 */
export class EncoderProcess {
  readonly #folder: string;
  readonly #idleMs: number;
  #running?: Running;
  #lastTurn: Promise<unknown> = Promise.resolve();
  #idleTimer?: NodeJS.Timeout;

  constructor(folder: string, idleMs = IDLE_MS) {
    this.#folder = folder;
    this.#idleMs = idleMs;
  }

  /** Undefined unless it is running. */
  get pid(): number | undefined {
    return this.#running?.child.pid;
  }

  embed(texts: string[]): Promise<Float32Array[]> {
    return this.#inTurn(async () => {
      const { child, ended } = (this.#running ??= this.#start());
      try {
        // A failure to send means that it has ended.
        if (child.connected) child.send(texts, () => undefined);
        const [reply] = (await once(child, 'message', { signal: ended })) as [Reply];
        if ('failure' in reply) throw new Error(reply.failure);
        return reply.vectors;
      } catch (error) {
        throw ended.aborted ? ended.reason : error;
      } finally {
        child.unref();
        child.channel?.unref();
        this.#idleTimer = setTimeout(() => void this.stop(), this.#idleMs).unref();
      }
    });
  }

  stop(): Promise<void> {
    return this.#inTurn(async () => {
      if (!this.#running) return;
      const { child, ended } = this.#running;
      child.kill('SIGKILL');
      if (!ended.aborted) await once(ended, 'abort');
    });
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const turn = this.#lastTurn.then(() => {
      clearTimeout(this.#idleTimer);
      this.#running?.child.ref();
      return work();
    });
    this.#lastTurn = turn.catch(() => undefined);
    return turn;
  }

  #start(): Running {
    const child = fork(CHILD_FILE, [this.#folder], {
      // Its garbage is short-lived and small, and V8 would give that 32 MB.
      execArgv: ['--max-semi-space-size=1'],
      serialization: 'advanced',
      // The server's output is JSON lines, and the runtimes print as they like.
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    const ending = new AbortController();
    const end = (how: string) => {
      if (this.#running?.child === child) this.#running = undefined;
      ending.abort(new Error(`The encoder's process ended: ${how}.`));
    };
    child.on('error', ({ message }) => end(message));
    child.on('exit', (code, signal) => end(signal ?? `exit code ${code}`));
    return { child, ended: ending.signal };
  }
}
