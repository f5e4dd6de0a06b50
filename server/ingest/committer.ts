import { setImmediate } from 'node:timers/promises';
import type { Logger } from 'pino';
import { placeKeys } from '../groups/place-keys.js';
import { Refusal } from '../lib/refusal.js';
import type { Budgets } from '../projects/budgets.js';
import type { UsageCounter } from '../projects/plugins/usage-counter.js';
import type { ProjectCascades } from '../projects/project-cascades.js';
import type { Append, AppendedTrace, AppendOutcome } from '../store/db/append.js';
import type { Database } from '../store/db/database.js';
import { outageRefusal } from '../store/db/outage.js';
import { present } from '../store/db/session.js';
import { needsOfTrace } from '../store/occurrences/occurrence-codec.js';
import { BatchWriter } from './batch-writer.js';
import type { KeyedError } from './keyed-error.js';
import { NewGroupLimit } from './new-group-limit.js';
import { withUnknownKeys } from './place-errors.js';
import { dropOf, recordErrors, type Report, type Submission } from './record-errors.js';

const KEYS_AT_ONCE = 50;

/** Nothing was stored, because the project's cascade has changed since it gave the keys. */
export type Outdated = 'outdated';

/**
 * Stores keyed errors. Each request is first offered to the store's `append`, which takes known
 * bugs of all projects in one commit. What that leaves goes into a transaction of its project.
 */
export class Committer {
  readonly #database: Database;
  readonly #cascades: ProjectCascades;
  readonly #usage: UsageCounter;
  readonly #newGroups: NewGroupLimit;
  readonly #log: Logger;
  readonly #known = new BatchWriter('all projects', (appends: Append[]) => this.#append(appends));
  /** Waiting for a project's lock in the shared commit would hold up all the others. */
  readonly #locked = new BatchWriter('one project', (appends: Append[]) =>
    this.#append(appends, appends[0]?.projectId),
  );
  readonly #unusual = new BatchWriter('one project', (submissions: Submission[]) =>
    this.#record(submissions),
  );

  constructor(
    database: Database,
    cascades: ProjectCascades,
    usage: UsageCounter,
    budgets: Budgets,
    log: Logger,
  ) {
    this.#newGroups = new NewGroupLimit(database, budgets);
    this.#database = database;
    this.#cascades = cascades;
    this.#usage = usage;
    this.#log = log;
  }

  /** Resolves, with a report for each error, once they are on disk. */
  async commit(submission: Submission): Promise<Report[] | Outdated> {
    const { projectId, grouping } = submission;
    const { tallies } = this.#database;
    await tallies.room(projectId);
    await grouping.prepare([]);
    // Whether a group is full depends on each error before.
    const appended = grouping.cascade.maxGroupSize ? undefined : await this.#offer(submission);
    const reports = appended ?? (await this.#commitUnusual(submission));
    if (reports !== 'outdated') tallies.noteStored(projectId, reports.length);
    return reports;
  }

  async #commitUnusual(submission: Submission): Promise<Report[] | Outdated> {
    const errors = await this.#newGroups.admit(submission.projectId, submission.errors);
    // The match indexes may take long to build, and the requests behind this one may not need them.
    await submission.grouping.prepare(errors);
    const hasEmptyKeys =
      errors.length > KEYS_AT_ONCE && (await this.#placeAhead(submission, errors));
    return this.#unusual.submit({ ...submission, errors, hasEmptyKeys });
  }

  /**
   * Matching many new keys would keep every other project waiting. So they are placed a few at a
   * time, before their errors. Until those come, they and their groups are empty, and nobody sees them.
   */
  async #placeAhead({ projectId, grouping }: Submission, errors: KeyedError[]): Promise<boolean> {
    const unknown = await withUnknownKeys(this.#database, projectId, errors);
    if (unknown.length <= KEYS_AT_ONCE) return false;
    const observe = this.#usage.observerFor(projectId);
    try {
      while (unknown.length > 0) {
        await setImmediate();
        await this.#database.addToProject(projectId, async (transaction) => {
          const isCurrent =
            transaction.project.cascadeRevision === grouping.revision &&
            this.#cascades.peek(projectId)?.index === grouping.index;
          const some = unknown.splice(0, isCurrent ? KEYS_AT_ONCE : Infinity);
          if (isCurrent) await placeKeys(transaction, grouping.index, some, observe);
        });
      }
    } catch (err) {
      this.#cascades.forget(projectId);
      throw this.#refusalFor(err, projectId);
    }
    return true;
  }

  async #offer({ projectId, grouping, receivedAt, errors }: Submission) {
    const append: Append = {
      projectId,
      cascadeRevision: grouping.revision,
      receivedAt,
      errors: errors.map((error) => ({
        keyHash: error.keyHash,
        traceHash: error.trace?.hash,
        columns: error.columns,
        ruleIds: error.marks?.ruleIds,
        drop: error.isDropped ? dropOf(grouping, error) : undefined,
      })),
    };
    let outcome = await this.#submit(append);
    if (outcome === 'new trace')
      outcome = await this.#submit({ ...append, traces: tracesOf(errors) });
    if (typeof outcome === 'string') return undefined;
    return outcome.map(({ occurrenceId, groupId }): Report => {
      return { occurrenceId, groupId, isNewGroup: false, isRepeat: false };
    });
  }

  async #submit(append: Append): Promise<AppendOutcome> {
    const outcome = await this.#known.submit(append);
    return outcome === 'locked' ? this.#locked.submit(append) : outcome;
  }

  async #append(appends: Append[], awaitedId?: number): Promise<AppendOutcome[]> {
    const offered = withoutRepeats(appends);
    if (offered.length === 0) return appends.map(() => 'unusual');
    // This keeps their cascades from being dropped as idle.
    for (const id of new Set(offered.map(({ projectId }) => projectId))) this.#cascades.keep(id);
    const outcomes = await this.#database.append(offered, awaitedId).catch((err: unknown) => {
      throw this.#refusalFor(err, awaitedId);
    });
    let at = 0;
    return appends.map((append) => (append === offered[at] ? present(outcomes[at++]) : 'unusual'));
  }

  async #record(submissions: Submission[]): Promise<(Report[] | Outdated)[]> {
    const { projectId } = present(submissions[0]);
    const { tallies } = this.#database;
    try {
      const grouping = await this.#cascades.cached(projectId);
      const current = submissions.filter((one) => one.grouping.revision === grouping.revision);
      const errors = current.flatMap((one) => one.errors);
      await grouping.prepare(errors);
      // A commit with a new key counts all that is behind, and should not do much of that in the lock.
      if (tallies.isFarBehind(projectId) && (await grouping.hasUnknownKey(errors)))
        await tallies.awaitCurrent([projectId]);
      const reports = await this.#database.addToProject(projectId, async (transaction) =>
        transaction.project.cascadeRevision === grouping.revision
          ? recordErrors(transaction, grouping, current, {
              observe: this.#usage.observerFor(projectId),
              tallies,
            })
          : undefined,
      );
      return submissions.map((one) => reports?.get(one) ?? 'outdated');
    } catch (err) {
      // Its index may hold keys that were never committed.
      this.#cascades.forget(projectId);
      throw this.#refusalFor(err, projectId);
    }
  }

  #refusalFor(err: unknown, projectId: number | undefined): Refusal {
    if (err instanceof Refusal) return err;
    this.#log.error({ err, projectId }, 'A batch of errors could not be stored');
    return outageRefusal(err);
  }
}

/** Leaves out each request that has a sender's id twice, or one that an earlier request has. */
function withoutRepeats(appends: Append[]): Append[] {
  const seen = new Set<string>();
  return appends.filter(({ projectId, errors }) => {
    for (const { columns } of errors) {
      if (columns.senderId === null) continue;
      const id = `${projectId} ${columns.senderId}`;
      if (seen.has(id)) return false;
      seen.add(id);
    }
    return true;
  });
}

function tracesOf(errors: KeyedError[]): AppendedTrace[] {
  const byHash = new Map(
    errors.flatMap(({ trace, isDropped }) => (trace && !isDropped ? [[trace.hash, trace]] : [])),
  );
  return [...byHash.values()].map((trace) => ({ needs: needsOfTrace(trace.content), ...trace }));
}
