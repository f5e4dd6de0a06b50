import type { ArgBuilder } from '@pothos/core';
import { z } from 'zod';
import {
  changeGrouping,
  previewChange,
  type ChangePreview,
  type History,
} from '../../../../features/plugins/change-grouping.js';
import { validate } from '../../../../lib/validate.js';
import type { GroupingChange } from '../../../../projects/plugins/registered/registry.js';
import { builder } from '../../builder.js';
import { projectFor, type Context } from '../../context.js';
import type { Types } from '../connection.js';
import { lastArg, PreviewType, sampleSize } from '../groups/regroup.js';
import { projectArg } from '../project-arg.js';
import { GroupingInput, settingsFrom } from './grouping-input.js';
import { PluginTrialType } from './plugin-trial.js';

const HistoryType = builder.enumType('History', {
  description: 'What becomes of the groups that a project has, when its plugins change.',
  values: {
    CARRY_OVER: {
      description:
        'No stored error moves. A group whose errors all get one new key, which no other gets, goes on under that key and its title.',
    },
    LEAVE: { description: 'No stored error moves, and an error with a new key starts a group.' },
    REGROUP: { description: 'The stored errors are grouped again, in the background.' },
  } as const satisfies Record<History, unknown>,
});

export function historyArg(arg: ArgBuilder<Types>) {
  return arg({
    type: HistoryType,
    description: 'By default CARRY_OVER for another version of a plugin, and otherwise LEAVE.',
  });
}

export function readOptions(options: unknown) {
  return validate(z.record(z.string(), z.unknown()).optional(), options ?? undefined, 'options');
}

export async function saveChange(
  context: Context,
  projectId: number,
  change: GroupingChange,
  history?: History | null,
) {
  // Or the failures of a version that is replaced would be written after its record is cleared.
  await context.intake.usage.flush();
  return changeGrouping(context, projectId, change, { history, author: context.principal?.name });
}

export const TriedPluginType = builder
  .objectRef<NonNullable<ChangePreview['plugin']>>('TriedPlugin')
  .implement({
    description: 'The plugin in the source of a change that is not made yet.',
    fields: (t) => ({
      name: t.exposeString('name', { description: 'Its name.' }),
      version: t.exposeInt('version', { description: 'Its version.' }),
      options: t.expose('options', {
        type: 'JSON',
        nullable: true,
        description: 'The options that it runs with.',
      }),
      isEnabled: t.exposeBoolean('isEnabled', {
        description:
          'False where a plugin of that name is disabled. It then stays so, and does not run.',
      }),
    }),
  });

const ChangePreviewType = builder.objectRef<ChangePreview>('GroupingPreview').implement({
  description: 'What each choice of `History` would do to the latest errors.',
  fields: (t) => ({
    changedGroupCount: t.exposeInt('changedGroupCount', {
      description:
        'With LEAVE, how many groups have errors that would go elsewhere if they came again.',
    }),
    carriedGroupCount: t.exposeInt('carriedGroupCount', {
      description: 'How many of those go on with CARRY_OVER.',
    }),
    regrouping: t.expose('regrouping', {
      type: PreviewType,
      description: 'What REGROUP would do.',
    }),
    plugin: t.expose('plugin', {
      type: TriedPluginType,
      nullable: true,
      description: 'The plugin in `source`.',
    }),
    trial: t.expose('trial', {
      type: PluginTrialType,
      nullable: true,
      description: 'How the plugin in `source` fared.',
    }),
  }),
});

builder.queryField('previewGrouping', (t) =>
  t.field({
    type: ChangePreviewType,
    description:
      'Tries a change to plugins on the latest errors. It changes nothing, and needs an admin token.',
    args: {
      project: projectArg(t.arg),
      source: t.arg.string({
        description: 'A plugin to register, or a stored version to restore.',
      }),
      options: t.arg({ type: 'JSON', description: 'The options of that plugin.' }),
      settings: t.arg({ type: GroupingInput, description: 'Changes, as for `configureGrouping`.' }),
      remove: t.arg.string({ description: 'The name of a registered plugin to remove.' }),
      last: lastArg(t.arg),
    },
    async resolve(_root, { project, source, options, settings, remove, last }, context) {
      const projectId = await projectFor(context, project, 'administer');
      const change = {
        source: source ?? undefined,
        options: readOptions(options),
        settings: settings ? settingsFrom(settings, 'settings') : undefined,
        remove: remove ?? undefined,
      };
      return previewChange(context, projectId, change, sampleSize(last));
    },
  }),
);
