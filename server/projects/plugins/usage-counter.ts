import type { Logger } from 'pino';
import type { Database } from '../../store/db/database.js';
import { addUsage, type Usage } from '../../store/projects/plugin-usage.js';
import { UsageSums } from './usage-sums.js';

const FLUSH_MS = 1000;

/** Adds its sums to the stored figures once a second. */
export class UsageCounter extends UsageSums {
  readonly #database: Database;
  readonly #log: Logger;
  #timer: NodeJS.Timeout | undefined;
  #writing = Promise.resolve();

  constructor(database: Database, log: Logger) {
    super();
    this.#database = database;
    this.#log = log;
  }

  flush(): Promise<void> {
    return (this.#writing = this.#writing.then(() => this.#store()));
  }

  protected override usageOf(projectId: number, name: string): Usage {
    this.#timer ??= setTimeout(() => void this.flush(), FLUSH_MS).unref();
    return super.usageOf(projectId, name);
  }

  async #store(): Promise<void> {
    const due = this.take();
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (due.length === 0) return;
    await this.#database
      .write((session) => addUsage(session, due))
      .catch((err: unknown) => this.#log.warn({ err }, 'Plugin figures were lost'));
  }
}
