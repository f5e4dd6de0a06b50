import { join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  MessageChannel,
  receiveMessageOnPort,
  Worker,
  type MessagePort,
  type WorkerOptions,
} from 'node:worker_threads';
import { PACKAGE_ROOT } from './package-root.js';
import type { Link } from './thread-parent.js';

const LOOK_EVERY_MS = 100;

export interface ThreadOptions extends Pick<WorkerOptions, 'env' | 'resourceLimits'> {
  /** The worker reads it as `parent.setup`. */
  setup?: unknown;
}

interface AskOptions {
  /** Buffers that go to the worker without being copied. */
  moved?: ArrayBuffer[];
  /** Blocks this thread for up to so long, so that a quick reply need not wait for the event loop. */
  sleepMs?: number;
}

interface Waiter<Reply> {
  resolve: (reply: Reply) => void;
  reject: (reason: Error) => void;
}

/**
 * One worker thread, from its start to its end. Its replies come in the order of the questions, and
 * it keeps the process alive only while one is due. The worker's side is `ThreadParent`.
 */
export class Thread<Message, Reply> {
  readonly #worker: Worker;
  /** A channel of its own, because only a port can be read without the event loop. */
  readonly #port: MessagePort;
  readonly #replyCount = new Int32Array(new SharedArrayBuffer(4));
  readonly #waiters: Waiter<Reply>[] = [];
  #end: { reason: Error; exited: Promise<unknown> } | undefined;

  /** Give `file` as `new URL('./worker.js', import.meta.url)`, which stays true if its folder moves. */
  constructor(file: URL, { setup, ...options }: ThreadOptions = {}) {
    const { port1, port2 } = new MessageChannel();
    this.#port = port1
      .on('message', (reply: Reply) => this.#take(reply))
      .on('messageerror', (error) => void this.stop(error));
    this.#worker = new Worker(compiledPathOf(file), {
      ...options,
      // The process's own flags, such as a test runner's loader, are not meant for it.
      execArgv: [],
      workerData: { setup, port: port2, replyCount: this.#replyCount } satisfies Link,
      transferList: [port2],
    })
      .on('error', (error) => this.#noteDeath(error))
      .on('exit', (code) => this.#noteDeath(new Error(`The thread exited with code ${code}.`)));
    this.#port.unref();
    this.#worker.unref();
  }

  get hasEnded(): boolean {
    return this.#end !== undefined;
  }

  /** For a message that gets no reply. */
  tell(message: Message): void {
    this.#port.postMessage(message);
  }

  /** If the thread ends before it replies, this rejects with the reason. */
  ask(message: Message, { moved, sleepMs }: AskOptions = {}): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.#end) throw this.#end.reason;
      const seen = Atomics.load(this.#replyCount, 0);
      this.#port.postMessage(message, moved);
      this.#waiters.push({ resolve, reject });
      if (sleepMs) Atomics.wait(this.#replyCount, 0, seen, sleepMs);
      this.#takeReadyReplies();
      if (this.#waiters.length > 0) this.#worker.ref();
    });
  }

  /** Blocks until the reply comes, or stops the worker once it `isLate`. No other question may be open. */
  askNow(message: Message, isLate: () => boolean): Reply | undefined {
    this.#port.postMessage(message);
    while (!this.#end) {
      const seen = Atomics.load(this.#replyCount, 0);
      const ready = receiveMessageOnPort(this.#port);
      if (ready) return ready.message as Reply;
      if (isLate()) void this.stop();
      else Atomics.wait(this.#replyCount, 0, seen, LOOK_EVERY_MS);
    }
    return undefined;
  }

  /** Open questions fail at once, whatever the worker is doing. Resolves when it has exited. */
  async stop(reason = new Error('The thread was stopped.')): Promise<void> {
    this.#end ??= { reason, exited: this.#worker.terminate() };
    for (const { reject } of this.#waiters.splice(0)) reject(this.#end.reason);
    await this.#end.exited;
  }

  #take(reply: Reply): void {
    if (this.#end) return;
    this.#waiters.shift()?.resolve(reply);
    if (this.#waiters.length === 0) this.#worker.unref();
  }

  #takeReadyReplies(): void {
    while (this.#waiters.length > 0) {
      const ready = receiveMessageOnPort(this.#port);
      if (!ready) return;
      this.#take(ready.message as Reply);
    }
  }

  #noteDeath(reason: Error): void {
    // News of a death can overtake the last replies, and one of those may tell of a commit.
    this.#takeReadyReplies();
    void this.stop(reason);
  }
}

/** Scripts may run the source with tsx, but a worker has no loader for TypeScript. */
function compiledPathOf(file: URL): string {
  const path = fileURLToPath(file);
  const inPackage = relative(PACKAGE_ROOT, path);
  return inPackage.startsWith(`server${sep}`) ? join(PACKAGE_ROOT, 'dist', inPackage) : path;
}
