import { deliveryOf } from '../../../../features/alerts/composer.js';
import { newSecret } from '../../../../features/alerts/signature.js';
import { Refusal } from '../../../../lib/refusal.js';
import {
  createWebhook,
  deleteWebhook,
  findWebhookOfDelivery,
  updateWebhook,
  type Webhook,
} from '../../../../store/projects/webhooks.js';
import { enqueueDelivery, retryDelivery } from '../../../../store/queues/deliveries.js';
import { demand } from '../../../access/principal.js';
import { builder } from '../../builder.js';
import { projectFor } from '../../context.js';
import { notFound, rowIdOf } from '../ids.js';
import { projectArg } from '../project-arg.js';
import { DeliveryType } from './delivery.js';
import {
  ASSIGNEES_ARE_BUILT_IN,
  readChanges,
  readNewWebhook,
  WebhookInput,
} from './webhook-input.js';
import { webhookFor, WebhookType } from './webhook.js';

const CreatedWebhookType = builder.objectRef<Webhook>('CreatedWebhook').implement({
  description: 'A new webhook.',
  fields: (t) => ({
    webhook: t.field({ type: WebhookType, description: 'The webhook.', resolve: (made) => made }),
    secret: t.exposeString('secret', {
      description: 'It signs each call, and is shown only here.',
    }),
  }),
});

function demandEnabled({ enabled }: Webhook): void {
  if (!enabled) throw new Refusal('CONFLICT', 'The webhook is turned off. Enable it first.');
}

function refuseAssignees({ format }: Webhook): void {
  if (format === 'ASSIGNEE') throw new Refusal('BAD_INPUT', ASSIGNEES_ARE_BUILT_IN);
}

builder.mutationFields((t) => {
  const id = t.arg.id({ required: true, description: 'The id of the webhook.' });
  const input = t.arg({ type: WebhookInput, required: true, description: 'Its settings.' });
  return {
    createWebhook: t.field({
      type: CreatedWebhookType,
      description: 'Adds a webhook, which hears of what happens from now on.',
      args: { project: projectArg(t.arg), input },
      async resolve(_root, args, context) {
        const projectId = await projectFor(context, args.project, 'administer');
        const { settings, rule } = await readNewWebhook(context, args.input);
        return context.database.writeProject(projectId, (tx) =>
          createWebhook(tx, { ...settings, secret: newSecret() }, rule),
        );
      },
    }),
    updateWebhook: t.field({
      type: WebhookType,
      description: 'Changes the settings that are given. Pending deliveries go to the new URL.',
      args: { id, input },
      async resolve(_root, args, context) {
        const webhook = await webhookFor(context, args.id);
        const { settings, rule } = await readChanges(context, webhook, args.input);
        const updated = await context.database.writeProject(webhook.projectId, (tx) =>
          updateWebhook(tx, webhook.id, settings, rule),
        );
        if (!updated) throw notFound('Webhook', args.id);
        return updated;
      },
    }),
    deleteWebhook: t.id({
      description: 'Deletes a webhook and its deliveries, and gives its id.',
      args: { id },
      async resolve(_root, args, context) {
        const webhook = await webhookFor(context, args.id);
        refuseAssignees(webhook);
        await context.database.write((session) => deleteWebhook(session, webhook.id));
        return args.id;
      },
    }),
    testWebhook: t.field({
      type: DeliveryType,
      description: 'Queues a `webhook.test` alert.',
      args: { id },
      async resolve(_root, args, context) {
        const webhook = await webhookFor(context, args.id);
        demandEnabled(webhook);
        refuseAssignees(webhook);
        return context.database.write((session) =>
          enqueueDelivery(session, webhook, deliveryOf(webhook, 'webhook.test')),
        );
      },
    }),
    retryDelivery: t.field({
      type: DeliveryType,
      description: 'Makes a delivery due now, whatever its state.',
      args: { id: t.arg.id({ required: true, description: 'The id of the delivery.' }) },
      async resolve(_root, args, { database, principal }) {
        const deliveryId = rowIdOf('Delivery', args.id) ?? -1;
        const webhook = await findWebhookOfDelivery(database, deliveryId);
        if (!webhook) throw notFound('Delivery', args.id);
        demand(principal, 'administer', webhook.projectId);
        demandEnabled(webhook);
        return database.write((session) => retryDelivery(session, deliveryId));
      },
    }),
  };
});
