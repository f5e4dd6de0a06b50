import { randomUUID } from 'node:crypto';
import type { Logger } from 'pino';
import type { Intake } from '../intake/intake.js';
import { LEASE_MS } from '../jobs/running-job.js';
import type { Database } from '../store/database.js';
import { claimDump, finishDump, setLease, sweepLooseFiles, type Dump } from '../store/dumps.js';
import { dumpError } from './dump-error.js';
import type { Walked } from './protocol.js';
import type { WalkThread } from './walk-thread.js';

const POLL_MS = 1000;
/** A dump that takes its server down with it must not do so for ever. */
const MOST_ATTEMPTS = 5;

/**
 * Walks stored dumps, oldest first, and reports each as an error. That error has the dump's id, so
 * a server that takes over from a dead one cannot count it twice.
 */
export class DumpQueue {
  readonly #database: Database;
  readonly #walks: WalkThread;
  readonly #intake: Intake;
  readonly #log: Logger;
  readonly #owner = randomUUID();
  readonly #stopping = new AbortController();
  readonly #timer = setInterval(() => this.look(), POLL_MS);
  #working: Promise<void> = Promise.resolve();
  #isLookDue = false;

  constructor(database: Database, walks: WalkThread, intake: Intake, log: Logger) {
    this.#database = database;
    this.#walks = walks;
    this.#intake = intake;
    this.#log = log;
  }

  /** Takes whatever is queued now, sooner than the next poll would. */
  look(): void {
    if (this.#isLookDue) return;
    this.#isLookDue = true;
    this.#working = this.#working
      .then(() => this.#drain())
      .catch((err: unknown) => this.#log.warn({ err }, 'A dump will be tried again'));
  }

  /** Leaves the dump under way to the next server. */
  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#stopping.abort();
    await this.#walks.close();
    await this.#working;
  }

  async #drain(): Promise<void> {
    this.#isLookDue = false;
    const { signal } = this.#stopping;
    if (!signal.aborted) await sweepLooseFiles(this.#database);
    // Ending on each new look lets the sweep have its turn while the queue is long.
    while (!signal.aborted && !this.#isLookDue) {
      const dump = await claimDump(this.#database, this.#owner, leaseEnd());
      if (!dump) return;
      await this.#whileLeased(dump);
    }
  }

  async #whileLeased(dump: Dump): Promise<void> {
    const lease = (until: Date, isVoid?: boolean) =>
      this.#database
        .write((session) => setLease(session, dump.id, this.#owner, until, isVoid))
        .catch(() => undefined);
    const renewal = setInterval(() => void lease(leaseEnd()), LEASE_MS / 3);
    try {
      await this.#report(dump);
    } catch (error) {
      // A dump's own faults are results, so this is an outage or a shutdown.
      const isStopping = this.#stopping.signal.aborted;
      await lease(isStopping ? new Date(0) : leaseEnd(), true);
      if (!isStopping) throw error;
    } finally {
      clearInterval(renewal);
    }
  }

  async #report(dump: Dump): Promise<void> {
    const walked: Walked =
      dump.attempts < MOST_ATTEMPTS
        ? await this.#walks.walk(dump)
        : { problem: 'The server stopped each time that it was walked.' };
    const { projectId, receivedAt } = dump;
    const report = await this.#intake.reportAccepted(
      projectId,
      dumpError(dump, walked),
      receivedAt,
    );
    const state = report.occurrenceId === undefined ? 'DROPPED' : 'REPORTED';
    const problem = 'problem' in walked ? walked.problem : undefined;
    await this.#database.write((session) => finishDump(session, dump.id, { state, problem }));
  }
}

function leaseEnd(): Date {
  return new Date(Date.now() + LEASE_MS);
}
