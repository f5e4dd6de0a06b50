import type { Logger } from 'pino';
import type { Parsed } from '../artifacts/artifact-kind.js';
import { mapLong } from '../lib/pace.js';
import type { UsageCounter } from '../projects/plugins/usage-counter.js';
import type { ProjectCascade, ProjectCascades } from '../projects/project-cascades.js';
import type { Database } from '../store/db/database.js';
import { present } from '../store/db/session.js';
import { switchOff } from '../store/projects/registered-plugins.js';
import { BatchWriter } from './batch-writer.js';
import { withKey, withoutOwnSecrets, type KeyedError } from './keyed-error.js';

export interface Keyed {
  /** The cascade that gave the keys. */
  grouping: ProjectCascade;
  errors: KeyedError[];
}

interface Unkeyed {
  projectId: number;
  errors: Parsed[];
}

/** Keys errors on the main thread. Only this counts for or against a plugin: previews do not. */
export class Keyer {
  readonly #database: Database;
  readonly #cascades: ProjectCascades;
  readonly #usage: UsageCounter;
  readonly #log: Logger;
  /** A call into the sandbox is costly, so a project's requests share one. */
  readonly #forSandbox = new BatchWriter('one project', (requests: Unkeyed[]) =>
    this.#keyTogether(requests),
  );

  constructor(database: Database, cascades: ProjectCascades, usage: UsageCounter, log: Logger) {
    this.#database = database;
    this.#cascades = cascades;
    this.#usage = usage;
    this.#log = log;
  }

  async key(grouping: ProjectCascade, errors: Parsed[]): Promise<Keyed> {
    const { projectId, registered } = grouping;
    if (registered.size > 0) return this.#forSandbox.submit({ projectId, errors });
    return { grouping, errors: await this.#keyWith(grouping, errors) };
  }

  /** A fault here is not the sender's: the next batch tries again. */
  async switchOffFailing({ projectId, registered }: ProjectCascade): Promise<void> {
    for (const { name, version, breaker } of registered.values()) {
      const { reason } = breaker;
      if (!reason) continue;
      try {
        await this.#database.writeProject(projectId, (transaction) =>
          switchOff(transaction, { name, version }, reason),
        );
        await this.#cascades.current(projectId);
        this.#log.warn({ projectId, plugin: name, version, reason }, 'A plugin was switched off');
      } catch (err) {
        this.#log.error({ err, projectId, plugin: name }, 'A plugin could not be switched off');
      }
    }
  }

  async #keyTogether(requests: Unkeyed[]): Promise<Keyed[]> {
    const { projectId } = present(requests[0]);
    // A plugin that hangs would take its whole time for this batch too.
    await this.switchOffFailing(await this.#cascades.cached(projectId));
    const grouping = await this.#cascades.cached(projectId);
    const keyed = await this.#keyWith(
      grouping,
      requests.flatMap(({ errors }) => errors),
    );
    return requests.map(({ errors }) => ({ grouping, errors: keyed.splice(0, errors.length) }));
  }

  async #keyWith(
    { projectId, cascade, registered }: ProjectCascade,
    given: Parsed[],
  ): Promise<KeyedError[]> {
    const errors = await mapLong(given, (one) => withoutOwnSecrets(one, cascade));
    const count = this.#usage.observerFor(projectId);
    const keys = await cascade.keysOf(
      errors.map(({ event }) => event),
      (step, answer) => {
        count(step, answer);
        registered.get(step.plugin)?.breaker.note(answer);
      },
    );
    return mapLong(errors, (error, index) => withKey(error, present(keys[index])));
  }
}
