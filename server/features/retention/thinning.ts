import type { Budgets } from '../../projects/budgets.js';
import type { Database } from '../../store/db/database.js';
import { listProjects, noteThinned, type Project } from '../../store/projects/projects.js';
import { estimateStored, listGroupSizes } from '../../store/projects/stored-bytes.js';
import { unfinishedJobs } from '../../store/queues/jobs.js';
import { startRetention } from './retention-job.js';

/** It goes well below the budget, so that it need not run every minute. */
const THINNED_SHARE = 0.9;
const FEWEST_KEPT = 10;

/** Keeps projects within their storage, by pruning the oldest errors of their largest groups. */
export class Thinning {
  readonly #database: Database;
  readonly #budgets: Budgets;
  /** Each project's latest commit when it was last found to be within its budget. */
  readonly #checkedAt = new Map<number, bigint>();

  constructor(database: Database, budgets: Budgets) {
    this.#database = database;
    this.#budgets = budgets;
  }

  async checkAll(stopping: AbortSignal): Promise<void> {
    for (const project of await listProjects(this.#database, undefined, {}))
      if (!stopping.aborted && this.#checkedAt.get(project.id) !== project.feedHead)
        await this.#check(project);
  }

  async #check(project: Project): Promise<void> {
    const { id } = project;
    const budget = this.#budgets.of(project).storageMb * 1e6;
    if (budget === 0) return;
    const reader = this.#database.forReaders();
    await reader.tallies.awaitCurrent([id]);
    const { errors, ofErrors, bytes } = await estimateStored(reader, id);
    if (bytes <= budget) {
      this.#budgets.full.delete(id);
      return void this.#checkedAt.set(id, project.feedHead);
    }
    const errorsIn = (some: number) => (errors * some) / ofErrors;
    const { level, pruned } = levelFor(
      await listGroupSizes(reader, id),
      errorsIn(bytes - THINNED_SHARE * budget),
    );
    if (pruned < errorsIn(bytes - budget)) this.#budgets.full.add(id);
    else this.#budgets.full.delete(id);
    if (pruned === 0) return;
    await this.#database.writeProject(id, async (transaction) => {
      if ((await unfinishedJobs(transaction, 'RETENTION')).length > 0) return;
      await startRetention(transaction, { arrivedBy: new Date(), thinTo: level });
      await noteThinned(transaction);
    });
  }
}

/** The most errors that each group can keep, if this many are to go. */
function levelFor(sizes: { size: number; groups: number }[], wanted: number) {
  let [level, larger, pruned] = [sizes[0]?.size ?? 0, 0, 0];
  for (const [at, { groups }] of sizes.entries()) {
    larger += groups;
    const lowest = Math.max(sizes[at + 1]?.size ?? 0, FEWEST_KEPT);
    const step = Math.min(level - lowest, Math.ceil((wanted - pruned) / larger));
    if (step <= 0) break;
    level -= step;
    pruned += step * larger;
  }
  return { level, pruned };
}
