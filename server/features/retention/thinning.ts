import type { Budgets } from '../../projects/budgets.js';
import type { Database } from '../../store/db/database.js';
import { listProjects, noteThinned, type Project } from '../../store/projects/projects.js';
import {
  estimateStored,
  weighGroups,
  type GroupWeight,
} from '../../store/projects/stored-bytes.js';
import { unfinishedJobs } from '../../store/queues/jobs.js';
import { startRetention } from './retention-job.js';

/** It goes well below the budget, so that it need not run every minute. */
const THINNED_SHARE = 0.9;
/** A group that takes less of the budget is not what filled it, and loses nothing. */
const SPARED_SHARE = 0.001;
const SPARED_BYTES = 100_000;
const GROUPS_PER_JOB = 1000;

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
    for (const project of await listProjects(this.#database, null, {}))
      if (!stopping.aborted && this.#checkedAt.get(project.id) !== project.feedHead)
        await this.#check(project);
  }

  async #check(project: Project): Promise<void> {
    const { id } = project;
    const budget = this.#budgets.of(project).storageMb * 1e6;
    if (budget === 0) return;
    const reader = this.#database.forReaders();
    await reader.tallies.awaitCurrent([id]);
    const bytes = await estimateStored(reader, id);
    if (bytes <= budget) {
      this.#budgets.full.delete(id);
      return void this.#checkedAt.set(id, project.feedHead);
    }
    const groups = (await weighGroups(reader, id)).toSorted((a, b) => b.bytes - a.bytes);
    const lowest = Math.max(SPARED_BYTES, SPARED_SHARE * budget);
    const { level, freed } = levelFor(groups, bytes - THINNED_SHARE * budget, lowest);
    if (freed < bytes - budget) this.#budgets.full.add(id);
    else this.#budgets.full.delete(id);
    const thinned = groups
      .filter((group) => group.bytes > level)
      .slice(0, GROUPS_PER_JOB)
      .map((group) => ({
        groupId: group.id,
        keep: Math.floor((group.stored * level) / group.bytes),
      }));
    if (thinned.length === 0) return;
    await this.#database.writeProject(id, async (transaction) => {
      if ((await unfinishedJobs(transaction, 'RETENTION')).length > 0) return;
      await startRetention(transaction, { arrivedBy: new Date(), thinned });
      await noteThinned(transaction);
    });
  }
}

/** The most bytes that each group can keep, if this many are to go. The largest group comes first. */
function levelFor(groups: GroupWeight[], wanted: number, lowest: number) {
  let [level, freed] = [Math.max(groups[0]?.bytes ?? 0, lowest), 0];
  for (let larger = 1; larger <= groups.length && freed < wanted; larger += 1) {
    const step = Math.min(
      level - Math.max(groups[larger]?.bytes ?? 0, lowest),
      (wanted - freed) / larger,
    );
    level -= step;
    freed += step * larger;
  }
  return { level, freed };
}
