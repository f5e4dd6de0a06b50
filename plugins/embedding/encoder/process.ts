import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { CHILD_FILE } from '../locations.js';
import type { Reply } from './child.js';
import type { RuntimeName } from './runtime.js';

const IDLE_MS = 30_000;
/** Generous, as it covers loading a large model and running it at a low priority on a busy machine. */
const REPLY_MS = 60_000;
const REPLY_MS_PER_TEXT = 1000;
const STOP_MS = 5000;

interface Running {
  child: ChildProcess;
  /** Its reason says how the process ended. */
  ended: AbortSignal;
  giveUp: () => void;
}

/**
 * Runs an encoder in a child process, which starts on first need and ends when idle. A thread would
 * leave the runtime's native memory behind, and could not run at a lower priority.
 */
export class EncoderProcess {
  readonly #folder: string;
  readonly #idleMs: number;
  #running?: Running;
  #runtime?: RuntimeName;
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

  /** The one that gave the latest vectors. */
  get runtime(): RuntimeName | undefined {
    return this.#runtime;
  }

  embed(texts: string[]): Promise<Float32Array[]> {
    return this.#inTurn(async () => {
      const { child, ended, giveUp } = (this.#running ??= this.#start());
      const patience = setTimeout(giveUp, REPLY_MS + texts.length * REPLY_MS_PER_TEXT);
      try {
        // A failure to send means that it has ended.
        if (child.connected) child.send(texts, () => undefined);
        const [reply] = (await once(child, 'message', { signal: ended })) as [Reply];
        if ('failure' in reply) throw new Error(reply.failure);
        this.#runtime = reply.runtime;
        return reply.vectors;
      } catch (error) {
        throw ended.aborted ? ended.reason : error;
      } finally {
        clearTimeout(patience);
        child.unref();
        child.channel?.unref();
        this.#idleTimer = setTimeout(() => void this.stop(), this.#idleMs).unref();
      }
    });
  }

  /** Work that is under way gets a few seconds to finish. */
  stop(): Promise<void> {
    const patience = setInterval(() => this.#running?.giveUp(), STOP_MS);
    return this.#inTurn(async () => {
      clearInterval(patience);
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
    const giveUp = () => {
      child.kill('SIGKILL');
      end('it did not answer in time');
    };
    return { child, ended: ending.signal, giveUp };
  }
}
