import { groupingSettings } from '../../../../engine/grouping/settings.js';
import { validate } from '../../../../lib/validate.js';
import { builder } from '../../builder.js';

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

export const GroupingInput = builder.inputType('GroupingInput', {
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

export function settingsFrom(input: typeof GroupingInput.$inferInput, subject: string) {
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
  return validate(groupingSettings, changes, subject);
}
