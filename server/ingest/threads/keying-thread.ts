import { Thread } from '../../lib/thread.js';
import type { ProjectCascade } from '../../projects/project-cascades.js';
import type { Payload } from '../protocols/payload.js';
import type { Reply, Setup, Task } from './protocol.js';

const WORKER = new URL('./worker.js', import.meta.url);

export interface Job {
  grouping: ProjectCascade;
  receivedAt: Date;
  payload: Payload;
}

/** One thread that parses, cleans, keys and encodes. */
export class KeyingThread {
  /** The jobs that it has yet to answer. */
  load = 0;
  lastUsedAt = performance.now();
  readonly #thread: Thread<Task[], Reply>;
  readonly #taught = new WeakSet<ProjectCascade>();

  constructor(setup: Setup) {
    const resourceLimits = { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 1024 };
    this.#thread = new Thread(WORKER, { setup, resourceLimits });
  }

  async perform(jobs: Job[]): Promise<Reply> {
    const { payloads, memory } = packed(jobs.map(({ payload }) => payload));
    const tasks = jobs.map(({ grouping, receivedAt, payload }, at): Task => {
      const { projectId, revision } = grouping;
      const recipe = this.#taught.has(grouping) ? undefined : grouping.recipe;
      this.#taught.add(grouping);
      return { projectId, revision, recipe, receivedAt, payload: payloads[at] ?? payload };
    });
    this.load += jobs.length;
    try {
      const reply = await this.#thread.ask(tasks, { moved: [memory] });
      // It may have failed because the thread has dropped that cascade.
      for (const [at, job] of jobs.entries())
        if (!reply.results[at]) this.#taught.delete(job.grouping);
      return reply;
    } finally {
      this.load -= jobs.length;
      this.lastUsedAt = performance.now();
    }
  }

  stop(): Promise<void> {
    return this.#thread.stop();
  }
}

/** A body may be a small part of a large buffer, all of which a message would copy. */
function packed(given: Payload[]): { payloads: Payload[]; memory: ArrayBuffer } {
  const size = given.reduce((sum, one) => sum + ('bytes' in one ? one.bytes.length : 0), 0);
  const all = Buffer.allocUnsafeSlow(size);
  let end = 0;
  const payloads = given.map((one) =>
    'bytes' in one ? { ...one, bytes: all.subarray(end, (end += one.bytes.copy(all, end))) } : one,
  );
  return { payloads, memory: all.buffer };
}
