import { z } from 'zod';
import { groupingSettings, type ConfiguredPlugin } from '../grouping/settings.js';
import { validate } from '../validate.js';
import { builder } from './builder.js';
import { projectFor } from './context.js';
import { projectArg } from './project-arg.js';
import { ProjectType } from './project.js';

const PluginType = builder.objectRef<ConfiguredPlugin>('Plugin').implement({
  description: 'A grouping strategy, as one project has it set up.',
  fields: (t) => ({
    name: t.string({ description: 'Its name.', resolve: ({ plugin }) => plugin.name }),
    version: t.int({
      description: 'It rises when the keys change.',
      resolve: ({ plugin }) => plugin.version,
    }),
    description: t.string({
      nullable: true,
      description: 'What it does.',
      resolve: ({ plugin }) => plugin.description,
    }),
    enabled: t.exposeBoolean('enabled', { description: 'Whether it runs.' }),
    options: t.expose('options', {
      type: 'JSON',
      description: 'The options in force, defaults included.',
    }),
    optionsSchema: t.field({
      type: 'JSON',
      nullable: true,
      description: 'The options that it takes, as JSON Schema.',
      resolve: ({ plugin: { options } }) =>
        options && z.toJSONSchema(options, { io: 'input', unrepresentable: 'any' }),
    }),
  }),
});

builder.prismaObjectFields('Project', (t) => ({
  plugins: t.field({
    type: [PluginType],
    description: 'Its plugins, in the order in which they run.',
    resolve: async (project, _args, { cascades }) => (await cascades.of(project)).cascade.plugins,
  }),
  maxGroupSize: t.int({
    nullable: true,
    description: 'The count at which a group is continued in a new one; null for none.',
    resolve: async (project, _args, { cascades }) =>
      (await cascades.of(project)).cascade.maxGroupSize,
  }),
  separateEnvironments: t.boolean({
    description: 'Whether the same error in two environments makes two groups.',
    resolve: async (project, _args, { cascades }) =>
      (await cascades.of(project)).cascade.separatesEnvironments,
  }),
}));

const PluginSettingsInput = builder.inputType('PluginSettingsInput', {
  description: 'Changes to one plugin. What is left out stays as it is.',
  fields: (t) => ({
    name: t.string({ required: true, description: 'The name of the plugin.' }),
    enabled: t.boolean({ description: 'Whether it runs.' }),
    options: t.field({
      type: 'JSON',
      description: 'The options to set. Null restores the default of one.',
    }),
  }),
});

const GroupingInput = builder.inputType('GroupingInput', {
  description: 'Changes to how a project groups. What is left out stays as it is.',
  fields: (t) => ({
    separateEnvironments: t.boolean({ description: 'Whether to keep environments apart.' }),
    maxGroupSize: t.int({
      description: 'The count at which a group is continued in a new one; 0 for none.',
    }),
    order: t.stringList({
      description: 'These plugins run first, and the rest in their default order.',
    }),
    plugins: t.field({ type: [PluginSettingsInput], description: 'Changes to single plugins.' }),
  }),
});

builder.mutationField('configureGrouping', (t) =>
  t.field({
    type: ProjectType,
    description: 'Changes how a project groups, from the next error on. It needs an admin token.',
    args: {
      project: projectArg(t.arg),
      input: t.arg({ type: GroupingInput, required: true, description: 'The changes.' }),
    },
    async resolve(_root, { project, input }, context) {
      const projectId = await projectFor(context, project, 'administer');
      const plugins = (input.plugins ?? []).map(
        ({ name, enabled, options }) =>
          [name, { enabled: enabled ?? undefined, options: options ?? undefined }] as const,
      );
      const changes = {
        separateEnvironments: input.separateEnvironments ?? undefined,
        maxGroupSize: input.maxGroupSize ?? undefined,
        order: input.order ?? undefined,
        plugins: Object.fromEntries(plugins),
      };
      return context.cascades.configure(projectId, validate(groupingSettings, changes, 'input'));
    },
  }),
);
