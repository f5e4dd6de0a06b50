import { performance } from 'node:perf_hooks';
import type { Logger } from 'pino';
import { pause } from '../../jobs/pause.js';
import { Poller } from '../../jobs/poller.js';
import type { Database } from '../../store/db/database.js';
import { ProjectGone } from '../../store/db/live-projects.js';
import { listProjectsWithKeys } from '../../store/keys/embedding-progress.js';

/** Keys that arrive within this time of a round share the next one's batch. */
const REST_MS = 2000;
/** Finds what no commit told of: a new model, new settings, or work that another server left. */
const SWEEP_MS = 30_000;
/** An event loop that works for more than this share of `WATCH_MS` has no time to spare. */
const BUSY = 0.5;
const WATCH_MS = 100;
/** A server that is always busy still embeds, slowly. */
const LONGEST_WAIT_MS = 2000;

/** Gives the projects that may have work a step each, in turn, until none has more. */
export class Scheduler {
  readonly #database: Database;
  readonly #step: (projectId: number) => Promise<boolean>;
  readonly #log: Logger;
  readonly #warning: string;
  readonly #due = new Set<number>();
  readonly #underWay = new Set<Promise<unknown>>();
  readonly #stepper: Poller;
  readonly #sweeper: Poller;
  #commits = 0;

  constructor(
    database: Database,
    step: (projectId: number) => Promise<boolean>,
    log: Logger,
    warning = 'Embedding will be tried again',
  ) {
    this.#database = database;
    this.#step = step;
    this.#log = log;
    this.#warning = warning;
    const polling = { everyMs: SWEEP_MS, log, warning };
    this.#stepper = new Poller({
      ...polling,
      round: (stopping) => this.#giveTurns(stopping),
      restMs: () => REST_MS,
    });
    this.#sweeper = new Poller({ ...polling, round: () => this.#sweep() });
  }

  start(): void {
    this.#database.events.on('commit', this.#noteCommit);
    this.#stepper.start(SWEEP_MS);
    this.#sweeper.start();
  }

  /** `close` waits for it. Its failure is for its owner to handle. */
  track(work: Promise<unknown>): void {
    const ended = work.catch(() => undefined).finally(() => this.#underWay.delete(ended));
    this.#underWay.add(ended);
  }

  async close(): Promise<void> {
    this.#database.events.off('commit', this.#noteCommit);
    await Promise.all([this.#stepper.close(), this.#sweeper.close(), ...this.#underWay]);
  }

  async #giveTurns(stopping: AbortSignal): Promise<void> {
    // Commits that come meanwhile wait for the next round, or a flood would never let this one end.
    const turns = new Set(this.#due);
    this.#due.clear();
    let commitsSeen = this.#commits;
    for (const projectId of turns) {
      if (stopping.aborted) return;
      turns.delete(projectId);
      if (!(await this.#step(projectId).catch(this.#warn))) continue;
      if (this.#commits > commitsSeen) await giveWay(stopping);
      commitsSeen = this.#commits;
      // One project's backlog must not hold up the others.
      for (const other of this.#due) turns.add(other);
      this.#due.clear();
      turns.add(projectId);
    }
  }

  async #sweep(): Promise<void> {
    for (const id of await listProjectsWithKeys(this.#database)) this.#makeDue(id);
  }

  #makeDue(projectId: number): void {
    this.#due.add(projectId);
    this.#stepper.wake();
  }

  readonly #noteCommit = (projectId: number, kind: string): void => {
    this.#commits += 1;
    // An append makes no keys.
    if (kind !== 'append') this.#makeDue(projectId);
  };

  readonly #warn = (err: unknown): void => {
    if (!(err instanceof ProjectGone)) this.#log.warn({ err }, this.#warning);
  };
}

/** Errors are arriving, so it waits for the server to have time to spare. */
async function giveWay(stopping: AbortSignal): Promise<void> {
  for (let waited = 0; waited < LONGEST_WAIT_MS && !stopping.aborted; waited += WATCH_MS) {
    const before = performance.eventLoopUtilization();
    await pause(WATCH_MS, stopping);
    if (performance.eventLoopUtilization(before).utilization < BUSY) return;
  }
}
