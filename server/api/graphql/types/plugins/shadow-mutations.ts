import { changeOf } from '../../../../features/shadow/report.js';
import { Refusal } from '../../../../lib/refusal.js';
import type { Project } from '../../../../store/projects/projects.js';
import {
  deleteShadow,
  findShadow,
  insertShadow,
  type Shadow,
} from '../../../../store/projects/shadows.js';
import { demand } from '../../../access/principal.js';
import { builder } from '../../builder.js';
import { projectFor, type Context } from '../../context.js';
import { lastArg, sampleSize } from '../groups/regroup.js';
import { notFound, rowIdOf } from '../ids.js';
import { projectArg } from '../project-arg.js';
import { JobType } from '../projects/job.js';
import { ProjectType } from '../projects/project.js';
import { GroupingInput, settingsFrom } from './grouping-input.js';
import { historyArg, readOptions, saveChange } from './plugin-change.js';
import { ShadowType } from './shadow.js';

const PromotionType = builder
  .objectRef<{ project: Project; jobId?: number }>('Promotion')
  .implement({
    description: 'What promoting a shadow did.',
    fields: (t) => ({
      project: t.expose('project', { type: ProjectType, description: 'The changed project.' }),
      job: t.field({
        type: JobType,
        nullable: true,
        description: 'The regrouping, if one was asked for.',
        resolve: ({ jobId }) => jobId,
      }),
    }),
  });

async function shadowFor({ database, principal }: Context, id: string): Promise<Shadow> {
  const shadow = await findShadow(database, rowIdOf('Shadow', id) ?? 0);
  if (!shadow) throw notFound('Shadow', id);
  demand(principal, 'administer', shadow.projectId);
  return shadow;
}

builder.mutationFields((t) => ({
  startShadow: t.field({
    type: ShadowType,
    description:
      'Tries a plugin, changed settings or both on the latest errors and on those to come. ' +
      'It needs an admin token.',
    args: {
      project: projectArg(t.arg),
      source: t.arg.string({ description: 'A plugin, as for `registerPlugin`.' }),
      options: t.arg({ type: 'JSON', description: 'The options of that plugin.' }),
      settings: t.arg({ type: GroupingInput, description: 'Changes, as for `configureGrouping`.' }),
      last: lastArg(t.arg),
    },
    async resolve(_root, { project, source, options, settings, last }, context) {
      const projectId = await projectFor(context, project, 'administer');
      const size = sampleSize(last);
      const change = {
        source: source ?? undefined,
        options: readOptions(options),
        settings: settings ? settingsFrom(settings, 'settings') : undefined,
      };
      if (change.source === undefined && (!change.settings || change.options))
        throw new Refusal('BAD_INPUT', 'Give source, settings or both. Options go with source.');
      const candidate = await context.cascades.candidate(projectId, change);
      candidate.dispose();
      const row = {
        change: JSON.stringify({ ...change, plugin: candidate.plugin }),
        startedBy: context.principal?.name,
      };
      return context.database.writeProject(projectId, (transaction) =>
        insertShadow(transaction, size, row),
      );
    },
  }),
  promoteShadow: t.field({
    type: PromotionType,
    description:
      "Makes a shadow's change for real, and removes the shadow. It needs an admin token.",
    args: {
      id: t.arg.id({ required: true, description: 'The id of the shadow.' }),
      regroup: t.arg.boolean({
        defaultValue: false,
        description: 'Whether to group the stored errors again, too. `history` overrules it.',
      }),
      history: historyArg(t.arg),
    },
    async resolve(_root, args, context) {
      const shadow = await shadowFor(context, args.id);
      const history = args.history ?? (args.regroup ? 'REGROUP' : undefined);
      // The shadow goes last, so that a promotion that is cut short can be made again.
      const { project, jobId } = await saveChange(
        context,
        shadow.projectId,
        changeOf(shadow),
        history,
      );
      await deleteShadow(context.database, shadow.id);
      return { project, jobId };
    },
  }),
  discardShadow: t.id({
    description: 'Stops a shadow, removes it and gives its id. It needs an admin token.',
    args: { id: t.arg.id({ required: true, description: 'The id of the shadow.' }) },
    async resolve(_root, { id }, context) {
      await deleteShadow(context.database, (await shadowFor(context, id)).id);
      return id;
    },
  }),
}));
