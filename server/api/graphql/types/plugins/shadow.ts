import { z } from 'zod';
import {
  changeOf,
  reportOf,
  type Failure,
  type Report,
} from '../../../../features/shadow/report.js';
import type { Portion } from '../../../../groups/regroup/preview.js';
import { resolveGroups } from '../../../../store/groups/groups.js';
import { listShadows, SHADOW_STATES, type Shadow } from '../../../../store/projects/shadows.js';
import { builder } from '../../builder.js';
import { projectFor } from '../../context.js';
import { PreviewType } from '../groups/regroup.js';
import { globalId } from '../ids.js';
import { projectArg } from '../project-arg.js';
import { OccurrenceType } from '../refs.js';
import { TriedPluginType } from './plugin-change.js';

const ShadowStateType = builder.enumType('ShadowState', {
  description: 'Where a shadow stands.',
  values: {
    RUNNING: { description: 'It reads stored errors, and follows new ones.' },
    FINISHED: { description: 'It reached a limit. Its report stays.' },
    FAILED: { description: 'Its change no longer builds, or a plugin failed on most errors.' },
  } as const,
});

const FailureType = builder.objectRef<Failure>('ShadowFailure').implement({
  description: 'One way in which a plugin failed in a shadow.',
  fields: (t) => ({
    plugin: t.exposeString('plugin', { description: 'The name of the plugin.' }),
    reason: t.exposeString('reason', { description: 'What went wrong.' }),
    count: t.exposeInt('count', { description: 'How often.' }),
    example: t.field({
      type: OccurrenceType,
      nullable: true,
      description: 'The first error that it failed on.',
      resolve: ({ exampleId }) => exampleId,
    }),
  }),
});

const ReportType = builder.objectRef<Report>('ShadowReport').implement({
  description: 'What a shadow has found.',
  fields: (t) => ({
    preview: t.field({
      type: PreviewType,
      description: 'The groups that promoting it with regrouping would merge and split.',
      async resolve({ preview }, _args, { database }) {
        // A group may have been deleted since the report was made.
        const ids = [...preview.merges, ...preview.splits].flat().map(({ groupId }) => groupId);
        const groups = await resolveGroups(database, [...new Set(ids)]);
        const remaining = (effects: Portion[][]) =>
          effects
            .map((portions) => portions.filter(({ groupId }) => groups.has(groupId)))
            .filter((portions) => portions.length > 1);
        return { ...preview, merges: remaining(preview.merges), splits: remaining(preview.splits) };
      },
    }),
    isCaughtUp: t.exposeBoolean('isCaughtUp', {
      description: 'Whether it had come to the latest error.',
    }),
    dropCount: t.exposeInt('dropCount', {
      description: 'How many of the examined errors would have been dropped on arrival.',
    }),
    failureCount: t.exposeInt('failureCount', {
      description: 'How many errors a plugin failed on. A matcher fails once for each key.',
    }),
    failures: t.expose('failures', {
      type: [FailureType],
      description: 'The first 20 ways of failing, the commonest first.',
    }),
  }),
});

export const ShadowType = builder.objectRef<Shadow>('Shadow').implement({
  description: 'A change to grouping that is tried on stored and new errors, and affects none.',
  fields: (t) => ({
    id: t.id({ description: 'Its id.', resolve: ({ id }) => globalId('Shadow', id) }),
    source: t.string({
      nullable: true,
      description: 'The source of the plugin that it tries.',
      resolve: (shadow) => changeOf(shadow).source,
    }),
    plugin: t.field({
      type: TriedPluginType,
      nullable: true,
      description: 'That plugin, as it was when the shadow started.',
      resolve: (shadow) => changeOf(shadow).plugin,
    }),
    options: t.field({
      type: 'JSON',
      nullable: true,
      description: 'The options of that plugin.',
      resolve: (shadow) => changeOf(shadow).options,
    }),
    settings: t.field({
      type: 'JSON',
      nullable: true,
      description: 'The settings that it changes.',
      resolve: (shadow) => changeOf(shadow).settings,
    }),
    state: t.field({
      type: ShadowStateType,
      description: 'Where it stands.',
      resolve: ({ state }) => z.enum(SHADOW_STATES).parse(state),
    }),
    reason: t.exposeString('reason', { nullable: true, description: 'Why it stopped.' }),
    report: t.field({
      type: ReportType,
      nullable: true,
      description: 'Its latest findings; null until it has any.',
      resolve: reportOf,
    }),
    reportedAt: t.expose('reportedAt', {
      type: 'DateTime',
      nullable: true,
      description: 'When the report was made.',
    }),
    startedBy: t.exposeString('startedBy', { nullable: true, description: 'Who started it.' }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was started.' }),
  }),
});

builder.queryField('shadows', (t) =>
  t.field({
    type: [ShadowType],
    description: "A project's shadows, oldest first. It needs an admin token.",
    args: { project: projectArg(t.arg) },
    resolve: async (_root, { project }, context) =>
      listShadows(context.database, await projectFor(context, project, 'administer')),
  }),
);
