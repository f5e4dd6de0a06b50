import type { ProjectTransaction } from './database.js';
import { rememberFacets } from './facet-bounds.js';
import { scanProject } from './occurrences.js';
import { sql } from './sql.js';
import { addToKeyTallies, type PlacedError } from './tally.js';

/** Tallying more at once would hold the lock for too long. */
const MOST_UNTALLIED = 1500;
/** An alert that follows one of these reads the group's figures at once. */
const ALERTING = new Set(['groupCreated', 'groupRegressed']);

export interface Untallied {
  /** The id of the first occurrence. All later ones of the project are here too. */
  from: number;
  errors: PlacedError[];
}

/**
 * A commit of 30 errors changes nearly as many tallies as one of 1,000. So intake may leave its keys'
 * tallies to a later commit. The project's row says from which occurrence on they are owed, and every
 * other transaction pays them first, from the stored occurrences if this server has not got them.
 */
export class LateTallies {
  readonly #facets = rememberFacets();
  readonly #owed = new Map<number, Untallied & { feedHead: number }>();

  /** The projects that this server has left owing. */
  get projectIds(): number[] {
    return [...this.#owed.keys()];
  }

  async find(transaction: ProjectTransaction): Promise<Untallied | undefined> {
    const { id, untalliedFrom: from, feedHead } = transaction.project;
    if (from === null) return undefined;
    const known = this.#owed.get(id);
    if (known?.from === from && known.feedHead === feedHead) return known;
    return { from, errors: await scanProject(transaction, id, from - 1, MOST_UNTALLIED) };
  }

  async pay(transaction: ProjectTransaction): Promise<void> {
    if (!transaction.untallied) return;
    await addToKeyTallies(transaction, transaction.untallied.errors, this.#facets);
    transaction.untallied = undefined;
  }

  /** Pays what cannot wait, and records the rest. */
  async finish(transaction: ProjectTransaction, mayWait: boolean): Promise<void> {
    const isDue =
      !mayWait ||
      transaction.hasNewKeys ||
      (transaction.untallied?.errors.length ?? 0) >= MOST_UNTALLIED ||
      transaction.changes.some(([kind]) => ALERTING.has(kind));
    if (isDue) await this.pay(transaction);
    const { id, untalliedFrom } = transaction.project;
    const from = transaction.untallied?.from ?? null;
    if (from !== untalliedFrom)
      await transaction.send(sql`UPDATE "Project" SET "untalliedFrom" = ${from} WHERE id = ${id}`);
  }

  /** Call it once the transaction has committed. */
  remember({ project, untallied, changes }: ProjectTransaction): void {
    const feedHead = project.feedHead + (changes.length > 0 ? 1 : 0);
    if (!untallied) this.#owed.delete(project.id);
    else this.#owed.set(project.id, { from: untallied.from, errors: untallied.errors, feedHead });
  }
}
