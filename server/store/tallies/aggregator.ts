import type { ReaderAddress } from '../db/dialect.js';
import type { Piece } from '../db/piece.js';
import type { ProjectTransaction } from '../db/project-transaction.js';
import type { Session } from '../db/session.js';
import type { Writes } from '../db/writes.js';
import { readStep } from './step.js';
import { StepThread } from './step-thread.js';
import { findBacklogs } from './untallied.js';

/** How many errors of a project this server may store ahead of the tallies. */
const AHEAD = {
  /** A transaction that needs exact tallies counts this many itself, under its lock. */
  inLock: 250,
  /** So many, in all projects together, are worth starting a thread for. */
  worthAThread: 2000,
  /** These are worth counting without waiting for the poller. */
  worthCounting: 5000,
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
  pieces: number;
  /** Reading a piece waits for no lock, however slow the machine makes it. */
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
  readonly #runs = new Map<number, Runs>();
  readonly #thread: StepThread;

  constructor(session: Session, writes: Writes, address: ReaderAddress) {
    this.#session = session;
    this.#writes = writes;
    this.#thread = new StepThread(address);
  }

  /** Intake calls it after each commit. */
  noteStored(projectId: number, errors: number): void {
    const ahead = (this.#ahead.get(projectId) ?? 0) + errors;
    this.#ahead.set(projectId, ahead);
    if (ahead >= AHEAD.worthCounting && !this.#runs.has(projectId))
      this.#run(projectId).catch(() => undefined);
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
   * call. It gives up where that fails or stands still.
   */
  async awaitCurrent(projectIds: number[]): Promise<void> {
    const backlogs = await findBacklogs(this.#session, projectIds);
    const left = backlogs.values();
    const countInTurn = async () => {
      for (const { id } of left) await this.#patiently(id, this.#run(id));
    };
    await Promise.all(backlogs.slice(0, PROJECTS_AT_ONCE).map(countInTurn));
  }

  /** A round of background work. One project's failure does not keep the others waiting. */
  async countAll(stopping: AbortSignal): Promise<void> {
    const failures: unknown[] = [];
    for (const { id } of await findBacklogs(this.#session))
      if (!stopping.aborted) await this.#run(id).catch((error: unknown) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  }

  /** Counts everything from the watermark on, in this transaction. */
  async completeIn(transaction: ProjectTransaction): Promise<void> {
    for (;;) {
      const [backlog] = await findBacklogs(transaction, [transaction.project.id]);
      if (!backlog) return;
      for await (const { aside, locked } of readStep(transaction, backlog))
        for (const write of [...aside, ...locked]) await transaction.statements.send(...write);
    }
  }

  /** Waits for the runs under way. */
  async close(): Promise<void> {
    await Promise.allSettled([...this.#runs.values()].map(({ current, next }) => next ?? current));
    await this.#thread.close();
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
    const started: Runs = { current: Promise.resolve(), pieces: 0, isReading: false };
    this.#runs.set(projectId, started);
    const counting = this.#count(projectId, started);
    return (started.current = counting.finally(() => this.#runs.delete(projectId)));
  }

  async #count(projectId: number, runs: Runs): Promise<void> {
    const noted = this.#ahead.get(projectId) ?? 0;
    let [backlog] = await findBacklogs(this.#session, [projectId]);
    const lastId = backlog?.lastId ?? Infinity;
    let tried: number | undefined;
    while (backlog && backlog.from <= lastId) {
      // A step that the thread left unfinished may be too much for it.
      const isForThread = backlog.from !== tried && this.#isWorthAThread();
      tried = backlog.from;
      const pieces = isForThread ? this.#thread.read(backlog) : readStep(this.#session, backlog);
      await this.#write(pieces, runs);
      [backlog] = await findBacklogs(this.#session, [projectId]);
    }
    const left = (this.#ahead.get(projectId) ?? 0) - noted;
    if (left > 0) this.#ahead.set(projectId, left);
    else this.#ahead.delete(projectId);
  }

  /** It stops where someone else has moved the watermark. */
  async #write(pieces: AsyncIterable<Piece>, runs: Runs): Promise<void> {
    runs.isReading = true;
    for await (const piece of pieces) {
      runs.isReading = false;
      const isWritten = await this.#writes.piece(piece);
      runs.pieces += 1;
      if (!isWritten) return;
      runs.isReading = true;
    }
  }

  #isWorthAThread(): boolean {
    let aheadInAll = 0;
    for (const errors of this.#ahead.values()) aheadInAll += errors;
    return this.#thread.isRunning || aheadInAll >= AHEAD.worthAThread;
  }

  #patiently(projectId: number, run: Promise<void>): Promise<void> {
    const progress = () => [this.#runs.get(projectId), this.#runs.get(projectId)?.pieces] as const;
    return new Promise((resolve) => {
      let [runs, pieces] = progress();
      const timer = setInterval(() => {
        const [runsNow, piecesNow] = progress();
        if (runsNow === runs && piecesNow === pieces && !runsNow?.isReading) stop();
        [runs, pieces] = [runsNow, piecesNow];
      }, PATIENCE_MS);
      function stop(): void {
        clearInterval(timer);
        resolve();
      }
      run.then(stop, stop);
    });
  }
}
