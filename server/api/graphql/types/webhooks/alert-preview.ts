import { previewAlerts, type AlertPreview } from '../../../../features/alerts/preview.js';
import { builder } from '../../builder.js';
import { projectFor } from '../../context.js';
import { projectArg } from '../project-arg.js';
import { readNewRule, WebhookInput } from './webhook-input.js';

const AlertPreviewType = builder.objectRef<AlertPreview>('AlertPreview').implement({
  description:
    'The alerts that a rule would have raised in the last week, before any became a digest. It takes errors to have arrived when they happened, and groups as they are now.',
  fields: (t) => ({
    total: t.int({
      description: 'All of them.',
      resolve: ({ created, regressed, threshold, spike }) =>
        created + regressed + threshold + spike,
    }),
    created: t.exposeInt('created', { description: 'Those of new groups.' }),
    regressed: t.exposeInt('regressed', { description: 'Those of regressions.' }),
    threshold: t.exposeInt('threshold', { description: 'Those of the threshold.' }),
    spike: t.exposeInt('spike', { description: 'Those of spikes.' }),
    caveats: t.exposeStringList('caveats', {
      description: 'A sentence for each part that was estimated or left out.',
    }),
  }),
});

builder.queryField('alertPreview', (t) =>
  t.field({
    type: AlertPreviewType,
    description: 'How often a rule would have fired in the last week. It needs an admin token.',
    args: {
      project: projectArg(t.arg),
      input: t.arg({
        type: WebhookInput,
        required: true,
        description: 'As for `createWebhook`. It needs no `url` or `recipients`.',
      }),
    },
    async resolve(_root, { project, input }, context) {
      const projectId = await projectFor(context, project, 'administer');
      const { switches, rule } = readNewRule(input);
      return previewAlerts(context.database, projectId, switches, rule);
    },
  }),
);
