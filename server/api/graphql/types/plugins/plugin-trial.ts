import type { PluginTrial } from '../../../../features/plugins/plugin-trial.js';
import { builder } from '../../builder.js';

export const PluginTrialType = builder.objectRef<PluginTrial>('PluginTrial').implement({
  description: "How a plugin fared on the project's latest errors.",
  fields: (t) => ({
    triedCount: t.exposeInt('triedCount', {
      description: 'How many of them reached it. A disabled plugin is tried on none.',
    }),
    failureCount: t.exposeInt('failureCount', { description: 'On how many of those it failed.' }),
    dropCount: t.exposeInt('dropCount', { description: 'How many of those it would drop.' }),
    firstFailure: t.exposeString('firstFailure', {
      nullable: true,
      description: 'Why it failed the first time.',
    }),
  }),
});
