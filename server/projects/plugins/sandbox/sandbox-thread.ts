import { messageOf } from '../../../lib/refusal.js';
import { Thread } from '../../../lib/thread.js';
import { SANDBOX_LIMITS, type Request, type Task, type TimedOutput } from './protocol.js';
import { Stopwatch } from './stopwatch.js';

const WORKER = new URL('./worker.js', import.meta.url);
/** QuickJS checks the time between steps of a script, but not inside every built-in function. */
const TERMINATE_AFTER_MS = SANDBOX_LIMITS.batchMs + 1000;
/** For a thread that neither works nor answers. */
const MOST_WALL_MS = 60_000;
const WATCH_EVERY_MS = 250;
const STOPPED = `It took more than ${TERMINATE_AFTER_MS} ms, and was stopped.`;

function isOverdue(stopwatch: Stopwatch): boolean {
  return stopwatch.hasWorked(TERMINATE_AFTER_MS) || stopwatch.wallMs > MOST_WALL_MS;
}

/** A thread that does one task at a time, and is stopped if it does not answer. */
export class SandboxThread {
  readonly #thread = new Thread<Request, TimedOutput[]>(WORKER, {
    env: {},
    resourceLimits: { maxOldGenerationSizeMb: 256, stackSizeMb: 8 },
  });
  #started: Promise<unknown> | undefined;

  get hasEnded(): boolean {
    return this.#thread.hasEnded;
  }

  /** Gives one output for each error of the task, or just one for a task with no errors. */
  async perform(task: Task): Promise<TimedOutput[]> {
    let timer: NodeJS.Timeout | undefined;
    let isLate = false;
    let isAnswered = false;
    try {
      // Starting up must not be on a plugin's time.
      await (this.#started ??= this.#thread.ask({ kind: 'start' }));
      const outputs = this.#thread.ask(task);
      const stopwatch = new Stopwatch();
      const watch = () => {
        if (isAnswered) return;
        isLate = isOverdue(stopwatch);
        if (isLate) void this.stop();
      };
      // If it is this thread that was held up, the answer is waiting, and gets its turn first.
      timer = setInterval(() => setImmediate(watch), WATCH_EVERY_MS);
      return await outputs;
    } catch (thrown) {
      void this.stop();
      const failure = isLate ? STOPPED : `Its sandbox stopped: ${messageOf(thrown)}`;
      const length = 'errors' in task ? task.errors.length : 1;
      return Array.from({ length }, (_, index) => ({ failure, overran: index === 0 }));
    } finally {
      isAnswered = true;
      clearInterval(timer);
    }
  }

  /** As `perform` for a task with one output, but it blocks this thread. */
  performNow(task: Task): TimedOutput {
    if (!this.#started) {
      const starting = new Stopwatch();
      this.#thread.askNow({ kind: 'start' }, () => starting.wallMs > MOST_WALL_MS);
      this.#started = Promise.resolve();
    }
    const stopwatch = new Stopwatch();
    const [output] = this.#thread.askNow(task, () => isOverdue(stopwatch)) ?? [];
    return output ?? { failure: STOPPED, overran: true };
  }

  unload(id: string): void {
    this.#thread.tell({ kind: 'unload', id });
  }

  stop(): Promise<void> {
    return this.#thread.stop();
  }
}
