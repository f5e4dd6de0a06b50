import { setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import { headline } from '../engine/grouping/headline.js';
import { messageOf } from '../lib/refusal.js';
import type { Database } from '../store/db/database.js';
import { ProjectGone } from '../store/db/live-projects.js';
import { isOutage } from '../store/db/outage.js';
import {
  claimJob,
  endJob,
  findJobs,
  LANES,
  listJobQueue,
  type ClaimedJob,
  type JobKind,
} from '../store/queues/jobs.js';
import { keepLease } from './keep-lease.js';
import { Poller } from './poller.js';
import { JobInterrupted, RunningJob, type JobHandler } from './running-job.js';

const POLL_MS = 1000;
const MOST_AT_ONCE = 4;
/** A new policy starts a long job in every project, and those that people wait for need room. */
const MOST_RETENTIONS_AT_ONCE = 2;

/** Runs each stored job on one server at a time, and takes over those whose server died. */
export class JobRunner {
  readonly #database: Database;
  readonly #handlers: Record<JobKind, JobHandler>;
  readonly #log: Logger;
  readonly #poller: Poller;
  readonly #running = new Map<number, { kind: JobKind; ended: Promise<void> }>();

  constructor(database: Database, handlers: Record<JobKind, JobHandler>, log: Logger) {
    this.#database = database;
    this.#handlers = handlers;
    this.#log = log;
    this.#poller = new Poller({
      round: (stopping) => this.#startDueJobs(stopping),
      everyMs: POLL_MS,
      wokenBy: { database, queue: 'jobs' },
      log,
      warning: 'Jobs could not be read',
    });
  }

  start(): void {
    this.#poller.start();
  }

  /** Resolves when the job has ended, or after a while all the same. */
  async waitFor(id: number, longestMs: number): Promise<void> {
    for (const deadline = Date.now() + longestMs; Date.now() < deadline; await setTimeout(20)) {
      const job = (await findJobs(this.#database, [id])).get(id);
      if (!job || job.finishedAt || this.#poller.stopping.aborted) return;
    }
  }

  /** Stops each job at its next step, and leaves it for the next server. */
  async close(): Promise<void> {
    await this.#poller.close();
    await Promise.all([...this.#running.values()].map(({ ended }) => ended));
  }

  async #startDueJobs(stopping: AbortSignal): Promise<void> {
    const lanes = new Set<string>();
    for (const job of await listJobQueue(this.#database)) {
      if (stopping.aborted) return;
      const lane = `${job.projectId} ${LANES[job.kind]}`;
      const isDue = job.isFree && !lanes.has(lane) && !this.#running.has(job.id);
      lanes.add(lane);
      const claimed = isDue && this.#hasRoomFor(job.kind) && (await claimJob(this.#database, job));
      if (claimed) this.#running.set(job.id, { kind: job.kind, ended: this.#run(claimed) });
    }
  }

  #hasRoomFor(kind: JobKind): boolean {
    const alike = [...this.#running.values()].filter((job) => job.kind === kind);
    const isCrowded = kind === 'RETENTION' && alike.length >= MOST_RETENTIONS_AT_ONCE;
    return !isCrowded && this.#running.size < MOST_AT_ONCE;
  }

  async #run(claimed: ClaimedJob): Promise<void> {
    const { job, lease } = claimed;
    const running = new RunningJob(claimed, this.#database, this.#poller.stopping);
    const stopRenewing = keepLease(lease, this.#log);
    const end = (state: 'DONE' | 'FAILED', error?: string) =>
      running.step(async (transaction) => {
        await endJob(transaction, job.id, state, error);
        return {};
      });
    try {
      await this.#handlers[job.kind](running);
      await end('DONE');
    } catch (err) {
      // After an outage the lease runs out, and the job goes on from its checkpoint.
      if (err instanceof JobInterrupted || err instanceof ProjectGone || isOutage(err)) return;
      this.#log.error({ err, jobId: job.id }, 'A job failed');
      await end('FAILED', headline(messageOf(err))).catch(() => undefined);
    } finally {
      await stopRenewing();
      if (this.#poller.stopping.aborted) await lease.release();
      this.#running.delete(job.id);
      // There is room for another now.
      this.#poller.wake();
    }
  }
}
