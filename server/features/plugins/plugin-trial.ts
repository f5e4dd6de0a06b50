import type { Key } from '../../engine/grouping/key.js';
import { rekeyHistory } from '../../groups/regroup/history.js';
import { Refusal } from '../../lib/refusal.js';
import type { GroupingChange } from '../../projects/plugins/registered/registry.js';
import type { ProjectCascades } from '../../projects/project-cascades.js';
import type { Session } from '../../store/db/session.js';
import { lastOccurrenceId, startOfLatest } from '../../store/occurrences/history.js';

/** Less than a batch, so that the sandbox's time for one batch of each hook bounds the trial. */
const ERRORS_TRIED = 100;

/** How a plugin fared on stored errors. */
export class PluginTrial {
  triedCount = 0;
  failureCount = 0;
  dropCount = 0;
  firstFailure: string | undefined;
  readonly #name: string | undefined;

  constructor(name: string | undefined) {
    this.#name = name;
  }

  add({ explanation }: Key): void {
    const steps = explanation.steps.filter(({ plugin }) => plugin === this.#name);
    if (steps.length > 0) this.triedCount += 1;
    if (steps.some(({ outcome }) => outcome === 'dropped')) this.dropCount += 1;
    const failed = steps.find(({ outcome }) => outcome === 'failed');
    if (!failed) return;
    this.failureCount += 1;
    this.firstFailure ??= failed.reason;
  }

  refuseIfFailing(): void {
    const { triedCount, failureCount, firstFailure } = this;
    if (failureCount === 0) return;
    throw new Refusal(
      'BAD_INPUT',
      `source: It failed on ${failureCount} of ${triedCount} recent errors. The first time: ${firstFailure}`,
    );
  }
}

/** Runs the plugin in the change's source on the latest errors. Nothing is changed or counted. */
export async function tryPlugin(
  { database, cascades }: { database: Session; cascades: ProjectCascades },
  projectId: number,
  change: GroupingChange,
): Promise<PluginTrial> {
  const candidate = await cascades.candidate(projectId, change);
  try {
    const trial = new PluginTrial(candidate.plugin?.name);
    const lastId = await lastOccurrenceId(database);
    const afterId = await startOfLatest(database, projectId, ERRORS_TRIED);
    const range = { projectId, afterId, lastId };
    for await (const rekeyed of rekeyHistory(database, candidate.cascade, range))
      for (const { key } of rekeyed) trial.add(key);
    return trial;
  } finally {
    candidate.dispose();
  }
}
