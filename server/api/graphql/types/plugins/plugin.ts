import { z } from 'zod';
import { BUILT_IN_NAMES } from '../../../../../plugins/index.js';
import type { ConfiguredPlugin } from '../../../../engine/grouping/settings.js';
import type { PluginTrial } from '../../../../features/plugins/plugin-trial.js';
import type { Project } from '../../../../store/projects/projects.js';
import type { Registration } from '../../../../store/projects/registered-plugins.js';
import { builder } from '../../builder.js';
import type { Context } from '../../context.js';
import { PluginTrialType } from './plugin-trial.js';

export interface ProjectPlugin extends ConfiguredPlugin {
  projectId: number;
  position: number;
  registration?: Registration;
  trial?: PluginTrial;
}

export async function pluginsOf({ cascades }: Context, project: Project): Promise<ProjectPlugin[]> {
  const { cascade, registered } = await cascades.of(project);
  return cascade.plugins.map((configured, position) => {
    const registration = registered.get(configured.plugin.name);
    return { ...configured, projectId: project.id, position, registration };
  });
}

const PluginKind = builder.enumType('PluginKind', {
  description: 'Where a plugin comes from.',
  values: {
    BUILT_IN: { description: 'It is part of Sheaf.' },
    INSTALLED: { description: "The server's configuration names it." },
    REGISTERED: { description: 'It was sent with `registerPlugin`, and runs in a sandbox.' },
  },
});

const PluginState = builder.enumType('PluginState', {
  description: 'Whether a plugin runs.',
  values: {
    ENABLED: { description: 'It runs.' },
    DISABLED: { description: 'The settings turn it off.' },
    SWITCHED_OFF: { description: 'It failed too often. Enable it, or register another version.' },
  },
});

export const PluginType = builder.objectRef<ProjectPlugin>('Plugin').implement({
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
    kind: t.field({
      type: PluginKind,
      description: 'Where it comes from.',
      resolve({ plugin, registration }) {
        if (registration) return 'REGISTERED';
        return BUILT_IN_NAMES.has(plugin.name) ? 'BUILT_IN' : 'INSTALLED';
      },
    }),
    proposesMerges: t.boolean({
      description: 'Whether it has a `propose` hook, whose suggestions become clusters.',
      resolve: ({ plugin }) => plugin.propose !== undefined,
    }),
    position: t.exposeInt('position', { description: 'Its place in the running order, from 0.' }),
    state: t.field({
      type: PluginState,
      description: 'Whether it runs, and if not, who stopped it.',
      resolve({ enabled, registration }) {
        if (registration?.switchedOffReason) return 'SWITCHED_OFF';
        return enabled ? 'ENABLED' : 'DISABLED';
      },
    }),
    switchedOffReason: t.string({
      nullable: true,
      description: 'Why Sheaf switched it off.',
      resolve: ({ registration }) => registration?.switchedOffReason,
    }),
    source: t.string({
      nullable: true,
      description: 'The source of a registered plugin. It needs an admin token.',
      authScopes: ({ projectId }) => ({ administer: projectId }),
      resolve: ({ registration }) => registration?.source,
    }),
    trial: t.expose('trial', {
      type: PluginTrialType,
      nullable: true,
      description:
        'How it fared on the latest 100 errors. Only the answer of `registerPlugin` has it.',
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
      resolve({ plugin: { options }, registration }): unknown {
        if (registration) return JSON.parse(registration.optionsSchema ?? 'null');
        return options && z.toJSONSchema(options, { io: 'input', unrepresentable: 'any' });
      },
    }),
  }),
});

builder.prismaObjectFields('Project', (t) => ({
  plugins: t.field({
    type: [PluginType],
    description: 'Its plugins, in the order in which they run.',
    resolve: (project, _args, context) => pluginsOf(context, project),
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
