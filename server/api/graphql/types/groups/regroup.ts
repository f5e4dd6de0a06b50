import type { ArgBuilder } from '@pothos/core';
import { z } from 'zod';
import {
  previewRegrouping,
  type Portion,
  type Preview,
} from '../../../../groups/regroup/preview.js';
import { skippedBy, startRegrouping } from '../../../../groups/regroup/regroup-job.js';
import { validate } from '../../../../lib/validate.js';
import { builder } from '../../builder.js';
import { projectFor, type Context } from '../../context.js';
import { firstArg, pageSize, type Types } from '../connection.js';
import { GroupStatusType } from '../filters.js';
import { projectArg } from '../project-arg.js';
import { JobType } from '../projects/job.js';
import { GroupType, OccurrenceType } from '../refs.js';

const PortionType = builder.objectRef<Portion>('Portion').implement({
  description: 'The errors of one present group that would be in one future group.',
  fields: (t) => ({
    group: t.field({
      type: GroupType,
      description: 'The present group.',
      resolve: ({ groupId }) => groupId,
    }),
    futureTitle: t.exposeString('futureTitle', { description: 'The title of the future group.' }),
    futureStatus: t.expose('futureStatus', {
      type: GroupStatusType,
      nullable: true,
      description: 'The status of the future group.',
    }),
    count: t.expose('count', {
      type: 'Count',
      description: 'How many of the examined errors these are.',
    }),
    example: t.field({
      type: OccurrenceType,
      nullable: true,
      description: 'One of them.',
      resolve: ({ exampleId }) => exampleId,
    }),
  }),
});

const EffectType = builder.objectRef<Portion[]>('Effect').implement({
  description: 'Groups that would become one, or a group that would become several.',
  fields: (t) => ({
    size: t.int({
      description: 'How many portions it has.',
      resolve: (portions) => portions.length,
    }),
    portions: t.field({
      type: [PortionType],
      description: 'Largest first.',
      args: { first: t.arg.int({ defaultValue: 20, description: 'How many to return, at most.' }) },
      resolve: (portions, { first }) => portions.slice(0, pageSize(first)),
    }),
  }),
});

const SkippedType = builder.objectRef<NonNullable<Preview['skipped']>>('SkippedErrors').implement({
  description:
    'The errors that a regrouping leaves where they are, because a plugin failed on them.',
  fields: (t) => ({
    count: t.expose('count', { type: 'Count', description: 'How many they are.' }),
    plugins: t.exposeStringList('plugins', { description: 'The plugins that failed.' }),
  }),
});

builder.objectField(JobType, 'skipped', (t) =>
  t.field({
    type: SkippedType,
    nullable: true,
    description: 'Set where a regrouping skipped errors.',
    resolve: skippedBy,
  }),
);

export const PreviewType = builder.objectRef<Preview>('RegroupPreview').implement({
  description: 'What regrouping would do.',
  fields: (t) => {
    const effects = (kind: 'merges' | 'splits', description: string) =>
      t.field({
        type: [EffectType],
        description,
        args: { first: firstArg(t.arg) },
        resolve: (preview, { first }) => preview[kind].slice(0, pageSize(first)),
      });
    return {
      examined: t.expose('examined', {
        type: 'Count',
        description: 'How many errors it looked at.',
      }),
      isComplete: t.exposeBoolean('isComplete', {
        description:
          'Whether those were all. If not, keys that do not change are taken to stay where they are.',
      }),
      mergeCount: t.int({
        description: 'How many merges there would be.',
        resolve: ({ merges }) => merges.length,
      }),
      splitCount: t.int({
        description: 'How many groups would split.',
        resolve: ({ splits }) => splits.length,
      }),
      reopenedCount: t.int({
        description: 'How many groups would be reopened, because they get errors of an open one.',
        resolve: ({ reopenedCount = 0 }) => reopenedCount,
      }),
      skipped: t.expose('skipped', {
        type: SkippedType,
        nullable: true,
        description: 'Set if a plugin failed on some.',
      }),
      merges: effects('merges', 'The groups that would merge, those with most errors first.'),
      splits: effects('splits', 'The groups that would split, those with most errors first.'),
    };
  },
});

const DEFAULT_SAMPLE = 10_000;

export function lastArg(arg: ArgBuilder<Types>) {
  return arg.int({
    description: 'How many of the latest errors to look at: 10,000 by default, 1,000,000 at most.',
  });
}

export function sampleSize(last: number | null | undefined): number {
  return validate(z.int().min(1).max(1_000_000), last ?? DEFAULT_SAMPLE, 'last');
}

/** Gives the id of the job. */
function regroup({ database, principal }: Context, projectId: number): Promise<number> {
  return database.writeProject(projectId, (transaction) =>
    startRegrouping(transaction, principal?.name),
  );
}

builder.queryField('previewRegroup', (t) =>
  t.field({
    type: PreviewType,
    description:
      'Shows what `regroup` would merge and split, and changes nothing. It needs a write token.',
    args: { project: projectArg(t.arg), last: lastArg(t.arg) },
    async resolve(_root, { project, last }, context) {
      const projectId = await projectFor(context, project, 'triage');
      const { cascade } = await context.cascades.current(projectId);
      return previewRegrouping(context.database, projectId, cascade, sampleSize(last));
    },
  }),
);

builder.mutationField('regroup', (t) =>
  t.field({
    type: JobType,
    description:
      "Groups a project's history again with its present rules and plugins, in the background. " +
      'It replaces a regrouping that is under way, and needs an admin token.',
    args: { project: projectArg(t.arg) },
    resolve: async (_root, { project }, context) =>
      regroup(context, await projectFor(context, project, 'administer')),
  }),
);
