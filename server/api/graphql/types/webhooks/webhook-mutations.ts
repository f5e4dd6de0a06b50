import { z } from 'zod';
import { SIZES } from '../../../../engine/event/sizes.js';
import { bodyOf } from '../../../../features/alerts/bodies.js';
import { newSecret } from '../../../../features/alerts/signature.js';
import { withPasswordOf } from '../../../../features/alerts/shown-url.js';
import { Refusal } from '../../../../lib/refusal.js';
import { validate } from '../../../../lib/validate.js';
import {
  createWebhook,
  deleteWebhook,
  findWebhook,
  findWebhookOfDelivery,
  updateWebhook,
  type Webhook,
  type WebhookSettings,
} from '../../../../store/projects/webhooks.js';
import { enqueueDelivery, retryDelivery } from '../../../../store/queues/deliveries.js';
import { demand } from '../../../access/principal.js';
import { builder } from '../../builder.js';
import { projectFor, type Context } from '../../context.js';
import { notFound, rowIdOf } from '../ids.js';
import { projectArg } from '../project-arg.js';
import { DeliveryType } from './delivery.js';
import { ABOUT, FormatType, WebhookType } from './webhook.js';

const DEFAULTS = { format: 'JSON', onCreated: true, onRegressed: true, enabled: true };

const webhookUrl = z
  .url({ protocol: /^https?$/, error: 'use an http:// or https:// URL' })
  .max(SIZES.url)
  .transform((url) => new URL(url).href);

const CreatedWebhookType = builder.objectRef<Webhook>('CreatedWebhook').implement({
  description: 'A new webhook.',
  fields: (t) => ({
    webhook: t.field({ type: WebhookType, description: 'The webhook.', resolve: (made) => made }),
    secret: t.exposeString('secret', {
      description: 'It signs each call, and is shown only here.',
    }),
  }),
});

const WebhookInput = builder.inputType('WebhookInput', {
  description: 'Settings of a webhook. A new one needs `url`, and has every switch on by default.',
  fields: (t) => ({
    url: t.string({ description: ABOUT.url }),
    format: t.field({ type: FormatType, description: ABOUT.format }),
    onCreated: t.boolean({ description: ABOUT.onCreated }),
    onRegressed: t.boolean({ description: ABOUT.onRegressed }),
    enabled: t.boolean({ description: ABOUT.enabled }),
  }),
});

async function acceptUrl({ alerts }: Context, written: unknown): Promise<string> {
  const url = validate(webhookUrl, written, 'input.url');
  await alerts.checkUrl(url);
  return url;
}

function withoutNulls(input: typeof WebhookInput.$inferInput): Partial<WebhookSettings> {
  return Object.fromEntries(Object.entries(input).filter(([, value]) => (value ?? null) !== null));
}

async function webhookFor({ database, principal }: Context, written: string) {
  const webhook = await findWebhook(database, rowIdOf('Webhook', written) ?? -1);
  if (!webhook) throw notFound('Webhook', written);
  demand(principal, 'administer', webhook.projectId);
  return webhook;
}

function demandEnabled({ enabled }: Webhook): void {
  if (!enabled) throw new Refusal('CONFLICT', 'The webhook is turned off. Enable it first.');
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
        const url = await acceptUrl(context, args.input.url);
        const settings = { ...DEFAULTS, ...withoutNulls(args.input), url, secret: newSecret() };
        return context.database.writeProject(projectId, (tx) => createWebhook(tx, settings));
      },
    }),
    updateWebhook: t.field({
      type: WebhookType,
      description: 'Changes the settings that are given. Pending deliveries go to the new URL.',
      args: { id, input },
      async resolve(_root, args, context) {
        const webhook = await webhookFor(context, args.id);
        const changes = withoutNulls(args.input);
        if (changes.url !== undefined)
          changes.url = withPasswordOf(webhook.url, await acceptUrl(context, changes.url));
        const updated = await context.database.writeProject(webhook.projectId, (tx) =>
          updateWebhook(tx, webhook.id, changes),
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
        const event = 'webhook.test';
        const body = bodyOf({ event, project: webhook.project }, webhook.format);
        return context.database.write((session) =>
          enqueueDelivery(session, webhook, { event, body }),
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
