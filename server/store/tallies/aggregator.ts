import type { ReaderAddress } from '../db/dialect.js';
import type { ProjectTransaction } from '../db/project-transaction.js';
import type { Session } from '../db/session.js';
import type { Writes } from '../db/writes.js';
import type { Step } from './step.js';
import { StepReader } from './step-reader.js';
import { findBacklogs, writeStep } from './untallied.js';

/** How many errors of a project this server may store ahead of the tallies. */
const AHEAD = {
  /** A transaction that needs exact tallies counts this many itself, under its lock. */
  inLock: 250,
  /** So many, in all projects together, are worth starting a thread for. */
  worthAThread: 2000,
  /** These are worth counting without waiting for the poller. */
  worthCounting: 5000,
  /** And these, where errors are so varied that they fill steps. Waiting would share no more rows. */
  worthCountingIfVaried: 1000,
  /** Intake then waits, so that no reader has to wait long. */
  most: 20_000,
};
/** Another process may hold the lock for long, and slightly old figures are better than none. */
const PATIENCE_MS = 2000;
/** One's step is read while another's is written. More would only queue ahead of intake. */
const PROJECTS_AT_ONCE = 3;

/** One project's counting. A run covers the errors that were stored before it began. */
interface Runs {
  current: Promise<void>;
  next?: Promise<void>;
  steps: number;
  /** Reading a step waits for no lock, however slow the machine makes it. */
  isReading: boolean;
}

/**
 * Counts stored errors into their keys' tallies, behind intake. A commit of 30 errors would change
 * nearly as many tallies as one of 1,000 does. All that it needs is in the database, so any server
 * can carry on after a crash.
 */
export class Aggregator {
  readonly #session: Session;
  readonly #writes: Writes;
  readonly #ahead = new Map<number, number>();
  /** The projects whose last run found their errors to be varied. */
  readonly #varied = new Set<number>();
  readonly #runs = new Map<number, Runs>();
  readonly #steps: StepReader;

  constructor(session: Session, writes: Writes, address: ReaderAddress) {
    this.#session = session;
    this.#writes = writes;
    this.#steps = new StepReader(address);
    // What it has learned may have been rolled back, and SQLite gives the ids of keys out again.
    writes.events.on('failure', () => this.#steps.forget());
  }

  /** Intake calls it after each commit. */
  noteStored(projectId: number, errors: number): void {
    const ahead = (this.#ahead.get(projectId) ?? 0) + errors;
    this.#ahead.set(projectId, ahead);
    const isEager = this.#varied.has(projectId) && this.#steps.hasThread;
    const isWorthIt = ahead >= (isEager ? AHEAD.worthCountingIfVaried : AHEAD.worthCounting);
    if (isWorthIt && !this.#runs.has(projectId)) this.#run(projectId).catch(() => undefined);
  }

  /** Intake waits for it before it stores more. */
  room(projectId: number): Promise<unknown> | undefined {
    return this.#isAheadBy(projectId, AHEAD.most) ? this.awaitCurrent([projectId]) : undefined;
  }

  /** Whether `completeIn` would hold the lock for long. */
  isFarBehind(projectId: number): boolean {
    return this.#isAheadBy(projectId, AHEAD.inLock);
  }

  /**
   * For a reader: has these projects' tallies include all that was stored, on any server, before the
   * call. It gives up where that fails or stands still. Gives whether any was behind.
   */
  async awaitCurrent(projectIds: number[]): Promise<boolean> {
    const backlogs = await findBacklogs(this.#session, projectIds);
    const left = backlogs.values();
    const countInTurn = async () => {
      for (const { id } of left) await this.#patiently(id, this.#run(id));
    };
    await Promise.all(backlogs.slice(0, PROJECTS_AT_ONCE).map(countInTurn));
    return backlogs.length > 0;
  }

  /** A round of background work. One project's failure does not keep the others waiting. */
  async countAll(stopping: AbortSignal): Promise<void> {
    const failures: unknown[] = [];
    for (const { id } of await findBacklogs(this.#session))
      if (!stopping.aborted) await this.#run(id).catch((error: unknown) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  }

  /** Counts everything from the watermark on, in this transaction. */
  async completeIn(transaction: ProjectTransaction, watermark: number | null): Promise<void> {
    for (let from = watermark; from !== null;) {
      const step = await this.#steps.inPlace(transaction, transaction.project.id, from);
      from = await writeStep(transaction, step);
    }
  }

  /** Waits for the runs under way. */
  async close(): Promise<void> {
    await Promise.allSettled([...this.#runs.values()].map(({ current, next }) => next ?? current));
    await this.#steps.close();
  }

  #isAheadBy(projectId: number, errors: number): boolean {
    return (this.#ahead.get(projectId) ?? 0) > errors;
  }

  /** Gives a run that begins after this call. */
  #run(projectId: number): Promise<void> {
    const runs = this.#runs.get(projectId);
    if (runs) {
      const again = () => this.#run(projectId);
      return (runs.next ??= runs.current.then(again, again));
    }
    const started: Runs = { current: Promise.resolve(), steps: 0, isReading: false };
    this.#runs.set(projectId, started);
    const counting = this.#count(projectId, started);
    return (started.current = counting.finally(() => this.#runs.delete(projectId)));
  }

  async #count(projectId: number, runs: Runs): Promise<void> {
    const noted = this.#ahead.get(projectId) ?? 0;
    const [backlog] = await findBacklogs(this.#session, [projectId]);
    let from = backlog?.from ?? null;
    while (from !== null && from <= (backlog?.lastId ?? from)) {
      runs.isReading = true;
      const step = await this.#readStep(projectId, from).finally(() => (runs.isReading = false));
      from = await this.#writeStep(projectId, from, step);
      runs.steps += 1;
    }
    if (runs.steps > Math.ceil(noted / AHEAD.worthCountingIfVaried)) this.#varied.add(projectId);
    else this.#varied.delete(projectId);
    const left = (this.#ahead.get(projectId) ?? 0) - noted;
    if (left > 0) this.#ahead.set(projectId, left);
    else this.#ahead.delete(projectId);
  }

  /** Gives the new watermark. */
  #writeStep(projectId: number, from: number, step: Step): Promise<number | null> {
    return this.#writes.locked(projectId, async (transaction) => {
      // Whoever changes keys, occurrences or tallies has counted first, and so has moved it.
      const { untalliedFrom } = transaction.project;
      if (untalliedFrom === from) return writeStep(transaction, step);
      this.#steps.forget();
      return untalliedFrom;
    });
  }

  async #readStep(projectId: number, from: number): Promise<Step> {
    let aheadInAll = 0;
    for (const errors of this.#ahead.values()) aheadInAll += errors;
    const isBusy = this.#steps.hasThread || aheadInAll >= AHEAD.worthAThread;
    const step = isBusy ? await this.#steps.onThread(projectId, from) : undefined;
    return step ?? this.#steps.inPlace(this.#session, projectId, from);
  }

  #patiently(projectId: number, run: Promise<void>): Promise<void> {
    const progress = () => [this.#runs.get(projectId), this.#runs.get(projectId)?.steps] as const;
    return new Promise((resolve) => {
      let [runs, steps] = progress();
      const timer = setInterval(() => {
        const [runsNow, stepsNow] = progress();
        if (runsNow === runs && stepsNow === steps && !runsNow?.isReading) stop();
        [runs, steps] = [runsNow, stepsNow];
      }, PATIENCE_MS);
      function stop(): void {
        clearInterval(timer);
        resolve();
      }
      run.then(stop, stop);
    });
  }
}
