import type { Logger } from 'pino';
import { cleanError } from '../event/clean-error.js';
import type { ErrorInput } from '../event/error-input.js';
import { Refusal } from '../refusal.js';
import { parseError } from '../stacks/parse-error.js';
import { BatchWriter } from '../store/batch-writer.js';
import type { Database } from '../store/database.js';
import { DropCounter } from './drop-counter.js';
import type { ProjectCascades } from './project-cascades.js';
import { recordErrors, type KeyedError, type Report } from './record-errors.js';

type ParsedError = Omit<KeyedError, 'key'>;

/** The one path that every error takes: clean, parse, key, commit. */
export class Intake {
  /** For errors that are turned away before they get here. */
  readonly drops: DropCounter;
  readonly #database: Database;
  readonly #cascades: ProjectCascades;
  readonly #log: Logger;
  readonly #writer = new BatchWriter<ParsedError, Report>((projectId, errors) =>
    this.#commitOrRefuse(projectId, errors),
  );

  constructor(database: Database, cascades: ProjectCascades, log: Logger) {
    this.#database = database;
    this.#cascades = cascades;
    this.#log = log;
    this.drops = new DropCounter(database, log);
  }

  /** Resolves once all the errors are on disk. If it rejects, the sender should keep them all. */
  async report(projectId: number, inputs: ErrorInput[]): Promise<Report[]> {
    if (inputs.length === 0) return [];
    const receivedAt = new Date();
    const errors = inputs.map((input, index) => {
      const error = cleanError(input, receivedAt, `errors[${index}]`);
      return { error, event: parseError(error), receivedAt };
    });
    return this.#writer.submit(projectId, errors);
  }

  async drain(): Promise<void> {
    await this.#writer.drain();
    await this.drops.flush();
  }

  async #commitOrRefuse(projectId: number, errors: ParsedError[]): Promise<Report[]> {
    try {
      return await this.#commit(projectId, errors);
    } catch (err) {
      // Its index may hold keys that were never committed.
      this.#cascades.forget(projectId);
      if (err instanceof Refusal) throw err;
      this.#log.error({ err, projectId }, 'A batch of errors could not be stored');
      const message = 'The database could not store the errors. Send them again shortly.';
      throw new Refusal('UNAVAILABLE', message, { retryAfterSeconds: 5 });
    }
  }

  /** Plugins run outside the lock, and again in the rare case that settings changed meanwhile. */
  async #commit(projectId: number, errors: ParsedError[]): Promise<Report[]> {
    let grouping = await this.#cascades.cached(projectId);
    for (;;) {
      const { cascade, revision } = grouping;
      await grouping.prepare();
      const keyed = errors.map((error) => ({ ...error, key: cascade.keyOf(error.event) }));
      const reports = await this.#database.writeProject(projectId, async (transaction) =>
        transaction.project.cascadeRevision === revision
          ? recordErrors(transaction, grouping, keyed)
          : undefined,
      );
      if (reports) return reports;
      grouping = await this.#cascades.current(projectId);
    }
  }
}
