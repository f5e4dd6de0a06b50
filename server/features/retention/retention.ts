import { setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Config } from '../../config.js';
import { Poller } from '../../jobs/poller.js';
import type { RunningJob } from '../../jobs/running-job.js';
import type { Budgets } from '../../projects/budgets.js';
import type { Database, ProjectTransaction } from '../../store/db/database.js';
import { ProjectGone } from '../../store/db/live-projects.js';
import { readProject } from '../../store/projects/projects.js';
import { unfinishedJobs } from '../../store/queues/jobs.js';
import type { Lease } from '../../store/queues/lease.js';
import { claimSweep, listProjectsToSweep } from '../../store/queues/sweeps.js';
import { overlayPolicy, type Overrides, type Policy } from './policy.js';
import { isAnythingDue } from './preview.js';
import { projectPurger } from './project-purge.js';
import { runRetentionJob, startRetention } from './retention-job.js';
import { Thinning } from './thinning.js';
import { tidy } from './tidy.js';

const POLL_MS = 60_000;
const SWEEP_EVERY_MS = 3_600_000;
/** Senders retry, and subscribers catch up, well within this. The chart by minute spans it too. */
const SPARED_MS = 3_600_000;
const WARNING = 'Retention will be tried again';

type Options = Policy & Pick<Config, 'pruneByPartition'>;

/** Applies each project's policy once an hour, on whichever server comes first, and its budget each minute. */
export class Retention {
  readonly #database: Database;
  readonly #defaults: Options;
  readonly #uploadKinds: string[];
  readonly #log: Logger;
  readonly #thinning: Thinning;
  readonly #poller: Poller;
  readonly #purger: Poller;
  #partitionsDueAt = 0;

  constructor(
    database: Database,
    defaults: Options,
    uploadKinds: string[],
    budgets: Budgets,
    log: Logger,
  ) {
    this.#thinning = new Thinning(database, budgets);
    this.#database = database;
    this.#defaults = defaults;
    this.#uploadKinds = uploadKinds;
    this.#log = log;
    this.#purger = projectPurger(database, log);
    this.#poller = new Poller({
      round: () => this.sweepDue(),
      everyMs: POLL_MS,
      log,
      warning: WARNING,
    });
  }

  /** Nobody waits for a sweep, so the first leaves a server that has just started to its backlog. */
  start(): void {
    this.#poller.start(POLL_MS);
    this.#purger.start();
  }

  policyOf(overrides: Overrides): Policy {
    return overlayPolicy(this.#defaults, overrides);
  }

  async runJob(running: RunningJob): Promise<void> {
    const policy = await this.currentPolicy(running.job.projectId);
    await runRetentionJob(running, policy, this.#uploadKinds);
  }

  async currentPolicy(id: number): Promise<Policy> {
    return this.policyOf(await readProject(this.#database, id));
  }

  /** Sweeps the projects that are due, and that no other server gets first. Gives their ids. */
  async sweepDue(): Promise<number[]> {
    const { stopping } = this.#poller;
    const swept: number[] = [];
    await this.#tendPartitions();
    for (const id of await listProjectsToSweep(this.#database)) {
      if (stopping.aborted) break;
      try {
        const lease = await claimSweep(this.#database, id);
        if (!lease) continue;
        await this.#sweep(id, lease);
        swept.push(id);
      } catch (err) {
        // One project whose lock is stuck must not keep the later ones from their sweeps.
        if (!stopping.aborted && !(err instanceof ProjectGone)) this.#log.warn({ err }, WARNING);
      }
    }
    await this.#thinning.checkAll(stopping);
    return swept;
  }

  async close(): Promise<void> {
    await Promise.all([this.#poller.close(), this.#purger.close()]);
  }

  /** It comes first, so that no job deletes one by one what can be dropped whole. */
  async #tendPartitions(): Promise<void> {
    if (Date.now() < this.#partitionsDueAt) return;
    this.#partitionsDueAt = Date.now() + SWEEP_EVERY_MS;
    const { stopping } = this.#poller;
    try {
      const errors = await this.#database.partitions?.tend(this.#defaults.keepDays, stopping);
      if (errors) this.#log.info({ errors }, 'Expired errors were dropped with their partitions');
    } catch (err) {
      if (!stopping.aborted) this.#log.warn({ err }, WARNING);
    }
  }

  /** A job is started only where there are errors or files to delete, so an idle project shows none. */
  async #sweep(projectId: number, lease: Lease): Promise<void> {
    const database = this.#database;
    const step = async (work: (transaction: ProjectTransaction) => Promise<unknown>) => {
      // Intake gets a turn between any two steps.
      await setTimeout(2, undefined, { signal: this.#poller.stopping });
      await database.writeProject(projectId, work);
    };
    const policy = await this.currentPolicy(projectId);
    await tidy({ database, projectId, uploadKinds: this.#uploadKinds, step }, policy);
    const awaited = this.#defaults.pruneByPartition ? database.partitions : undefined;
    const leeway = {
      arrivedBy: new Date(Date.now() - SPARED_MS),
      extraDays: awaited?.longestWait(policy.keepDays),
    };
    const hasWork = await isAnythingDue(database, projectId, policy, leeway);
    await step(async (transaction) => {
      if (hasWork && (await unfinishedJobs(transaction, 'RETENTION')).length === 0)
        await startRetention(transaction, leeway);
      await lease.end(transaction, {}, SWEEP_EVERY_MS);
    });
  }
}
