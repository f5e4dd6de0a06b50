import type { ArgBuilder } from '@pothos/core';
import type { History } from '../../../../features/plugins/change-grouping.js';
import { tryPlugin } from '../../../../features/plugins/plugin-trial.js';
import { Refusal } from '../../../../lib/refusal.js';
import type { GroupingChange } from '../../../../projects/plugins/registered/registry.js';
import { present } from '../../../../store/db/session.js';
import { findVersion, listVersions } from '../../../../store/projects/registered-plugins.js';
import { builder } from '../../builder.js';
import { projectFor, type Context } from '../../context.js';
import type { Types } from '../connection.js';
import { projectArg } from '../project-arg.js';
import { ProjectType } from '../projects/project.js';
import { GroupingInput, settingsFrom } from './grouping-input.js';
import { historyArg, readOptions, saveChange } from './plugin-change.js';
import { pluginsOf, PluginType } from './plugin.js';

function pluginArgs(arg: ArgBuilder<Types>) {
  return {
    project: projectArg(arg),
    name: arg.string({ required: true, description: 'The name of the plugin.' }),
    history: historyArg(arg),
  };
}

function optionsArg(arg: ArgBuilder<Types>) {
  return arg({ type: 'JSON', description: 'Options to set. Null restores the default of one.' });
}

/** Gives the plugin that is named, or else the one in the change's source. */
async function save(
  context: Context,
  projectId: number,
  change: GroupingChange,
  given: { name?: string; history?: History | null },
) {
  const { project, name = given.name } = await saveChange(
    context,
    projectId,
    change,
    given.history,
  );
  return present((await pluginsOf(context, project)).find(({ plugin }) => plugin.name === name));
}

async function configure(
  context: Context,
  args: { project: string; name: string; history?: History | null },
  changes: { enabled?: boolean; options?: Record<string, unknown> },
) {
  const projectId = await projectFor(context, args.project, 'administer');
  return save(context, projectId, { settings: { plugins: { [args.name]: changes } } }, args);
}

/** By default, the highest version below the one in force. */
async function sourceToRestore(
  { database, cascades }: Context,
  projectId: number,
  name: string,
  wanted?: number,
) {
  const current = (await cascades.current(projectId)).registered.get(name);
  if (!current)
    throw new Refusal('NOT_FOUND', `There is no registered plugin named ${JSON.stringify(name)}.`);
  const numbers = (await listVersions(database, projectId, name)).map(({ version }) => version);
  const version = wanted ?? numbers.find((number) => number < current.version);
  const stored =
    version !== undefined && (await findVersion(database, { projectId, name, version }));
  if (stored) return stored.source;
  const missing = wanted ?? `below ${current.version}`;
  throw new Refusal(
    'NOT_FOUND',
    `${name} has no version ${missing}; it has ${numbers.join(', ')}.`,
  );
}

builder.mutationFields((t) => ({
  registerPlugin: t.field({
    type: PluginType,
    description:
      'Adds a sandboxed plugin, or puts another version of one in force, from the next error on. It needs an admin token.',
    args: {
      project: projectArg(t.arg),
      source: t.arg.string({
        required: true,
        description:
          'An ES module whose default export is `{ name, version, key(error, context) }`. It may have `shape` too.',
      }),
      options: optionsArg(t.arg),
      history: historyArg(t.arg),
      refuseIfFailing: t.arg.boolean({
        description: 'Refuses the plugin if it fails on any of the latest 100 errors.',
      }),
    },
    async resolve(_root, { project, source, options, history, refuseIfFailing }, context) {
      const projectId = await projectFor(context, project, 'administer');
      const change = { source, options: readOptions(options) };
      const trial = await tryPlugin(context, projectId, change);
      if (refuseIfFailing) trial.refuseIfFailing();
      return { ...(await save(context, projectId, change, { history })), trial };
    },
  }),
  rollBackPlugin: t.field({
    type: PluginType,
    description: 'Puts a stored version of a registered plugin in force. It needs an admin token.',
    args: {
      ...pluginArgs(t.arg),
      version: t.arg.int({ description: 'By default, the highest below the one in force.' }),
      options: optionsArg(t.arg),
    },
    async resolve(_root, { project, name, version, options, history }, context) {
      const projectId = await projectFor(context, project, 'administer');
      const source = await sourceToRestore(context, projectId, name, version ?? undefined);
      return save(context, projectId, { source, options: readOptions(options) }, { history });
    },
  }),
  enablePlugin: t.field({
    type: PluginType,
    description: 'Lets a plugin run, also one that was switched off. It needs an admin token.',
    args: pluginArgs(t.arg),
    resolve: (_root, args, context) => configure(context, args, { enabled: true }),
  }),
  disablePlugin: t.field({
    type: PluginType,
    description: 'Stops a plugin from running. It needs an admin token.',
    args: pluginArgs(t.arg),
    resolve: (_root, args, context) => configure(context, args, { enabled: false }),
  }),
  configurePlugin: t.field({
    type: PluginType,
    description: "Sets some of a plugin's options. It needs an admin token.",
    args: { ...pluginArgs(t.arg), options: optionsArg(t.arg) },
    resolve: (_root, args, context) =>
      configure(context, args, { options: readOptions(args.options) }),
  }),
  reorderPlugins: t.field({
    type: [PluginType],
    description:
      'Sets the running order, and gives all the plugins in it. It needs an admin token.',
    args: {
      project: projectArg(t.arg),
      order: t.arg.stringList({
        required: true,
        description: 'These plugins run first, and the rest in their default order.',
      }),
      history: historyArg(t.arg),
    },
    async resolve(_root, { project, order, history }, context) {
      const projectId = await projectFor(context, project, 'administer');
      return pluginsOf(
        context,
        (await saveChange(context, projectId, { settings: { order } }, history)).project,
      );
    },
  }),
  removePlugin: t.field({
    type: ProjectType,
    description:
      'Deletes a registered plugin with all its versions. Its groups stay. It needs an admin token.',
    args: pluginArgs(t.arg),
    async resolve(_root, { project, name, history }, context) {
      const projectId = await projectFor(context, project, 'administer');
      return (await saveChange(context, projectId, { remove: name }, history)).project;
    },
  }),
}));

builder.mutationField('configureGrouping', (t) =>
  t.field({
    type: ProjectType,
    description: 'Changes how a project groups, from the next error on. It needs an admin token.',
    args: {
      project: projectArg(t.arg),
      input: t.arg({ type: GroupingInput, required: true, description: 'The changes.' }),
      history: historyArg(t.arg),
    },
    async resolve(_root, { project, input, history }, context) {
      const projectId = await projectFor(context, project, 'administer');
      const settings = settingsFrom(input, 'input');
      return (await saveChange(context, projectId, { settings }, history)).project;
    },
  }),
);
