import { setTimeout } from 'node:timers/promises';
import type { Database, ProjectTransaction } from '../store/db/database.js';
import {
  saveProgress,
  trueActorOf,
  type ClaimedJob,
  type Job,
  type Progress,
} from '../store/queues/jobs.js';
import type { Lease } from '../store/queues/lease.js';
import { pause } from './pause.js';

/** The job was cancelled or taken over, or this server is stopping. */
export class JobInterrupted extends Error {}

/** Runs again from the job's last checkpoint after a crash, perhaps on another server. */
export type JobHandler = (job: RunningJob) => Promise<void>;

export class RunningJob {
  readonly job: Job;
  readonly database: Database;
  readonly #lease: Lease;
  readonly #stopping: AbortSignal;

  constructor({ job, lease }: ClaimedJob, database: Database, stopping: AbortSignal) {
    this.job = job;
    this.database = database;
    this.#lease = lease;
    this.#stopping = stopping;
  }

  /** Commits a piece of work with its progress, but only while the job is still this server's. */
  async step(
    work: (transaction: ProjectTransaction) => Promise<Progress> | Progress,
  ): Promise<void> {
    // Intake gets a turn between any two steps.
    await setTimeout(2);
    if (this.#stopping.aborted) throw new JobInterrupted();
    const { id, projectId } = this.job;
    await this.database.writeProject(projectId, async (transaction) => {
      if (!(await this.#lease.hold(transaction))) throw new JobInterrupted();
      transaction.trueActor = trueActorOf(this.job);
      await saveProgress(transaction, id, await work(transaction));
    });
  }

  /** Waits between two steps, but does not hold up a server that is stopping. */
  pause(ms: number): Promise<void> {
    return pause(ms, this.#stopping);
  }
}
