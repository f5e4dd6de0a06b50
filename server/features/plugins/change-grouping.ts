import { BUILT_IN_NAMES } from '../../../plugins/index.js';
import { findSameBugs } from '../../groups/carry-over/same-bugs.js';
import { previewRegrouping, type Preview } from '../../groups/regroup/preview.js';
import { startRegrouping } from '../../groups/regroup/regroup-job.js';
import { renewTitles } from '../../groups/regroup/renew-titles.js';
import { recordChange } from '../../projects/plugin-versions.js';
import type { GroupingChange } from '../../projects/plugins/registered/registry.js';
import type { Candidate, ProjectCascades } from '../../projects/project-cascades.js';
import type { Database } from '../../store/db/database.js';
import { PluginTrial } from './plugin-trial.js';

/** What becomes of the groups that a project has, when a person changes its plugins. */
export type History = 'CARRY_OVER' | 'LEAVE' | 'REGROUP';

interface Services {
  database: Database;
  cascades: ProjectCascades;
}

interface Choice {
  /** By default, another version of a plugin carries over, and any other change leaves. */
  history?: History | null;
  author?: string;
}

/** The one way in which a person changes a project's plugins. */
export async function changeGrouping(
  { database, cascades }: Services,
  projectId: number,
  change: GroupingChange,
  { history, author }: Choice,
) {
  // An upgrade of the server is carried over first, by its own rules.
  await cascades.carriedOver(projectId);
  let jobId: number | undefined;
  const saved = await cascades.save(
    projectId,
    change,
    author,
    async (transaction, { plugins }, isNewVersion) => {
      // The cascades write through a database of their own, which acts for nobody.
      transaction.trueActor = database.trueActor;
      const carriesOver = history ? history === 'CARRY_OVER' : isNewVersion;
      await recordChange(transaction, plugins, { carriesOver, removed: change.remove });
      if (history === 'REGROUP') jobId = await startRegrouping(transaction, author);
    },
  );
  if (history === 'REGROUP')
    jobId ??= await database.writeProject(projectId, (transaction) =>
      startRegrouping(transaction, author),
    );
  const { cascade } = await cascades.carriedOver(projectId);
  for (const name of [saved.name ?? [], Object.keys(change.settings?.plugins ?? {})].flat()) {
    // The built-in plugins' titles follow from their keys.
    if (!BUILT_IN_NAMES.has(name)) await renewTitles(database, projectId, cascade, name);
  }
  return { ...saved, jobId };
}

export interface ChangePreview {
  regrouping: Preview;
  changedGroupCount: number;
  carriedGroupCount: number;
  plugin: Candidate['plugin'];
  trial: PluginTrial | undefined;
}

/** What each choice would do to the latest errors. Nothing is changed. */
export async function previewChange(
  { database, cascades }: Services,
  projectId: number,
  change: GroupingChange,
  last: number,
): Promise<ChangePreview> {
  const candidate = await cascades.candidate(projectId, change);
  try {
    const trial = candidate.plugin && new PluginTrial(candidate.plugin.name);
    const { flows, ...regrouping } = await previewRegrouping(
      database,
      projectId,
      candidate.cascade,
      last,
      ({ key }) => trial?.add(key),
    );
    const { sameBugs, changedGroupIds } = await findSameBugs(database, projectId, flows);
    const carried = new Set(
      sameBugs.flatMap(({ lineages }) => lineages.map(({ base }) => base.groupId)),
    );
    return {
      regrouping,
      changedGroupCount: changedGroupIds.size,
      carriedGroupCount: carried.size,
      plugin: candidate.plugin,
      trial,
    };
  } finally {
    candidate.dispose();
  }
}
