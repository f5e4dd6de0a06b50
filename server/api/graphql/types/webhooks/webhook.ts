import { z } from 'zod';
import { recipientsOf } from '../../../../features/alerts/mail/recipients.js';
import { HIDDEN_PASSWORD, withoutPassword } from '../../../../features/alerts/shown-url.js';
import { ruleOf } from '../../../../store/alerts/rule.js';
import {
  findWebhook,
  listWebhooks,
  WEBHOOK_FORMATS,
  type Webhook,
} from '../../../../store/projects/webhooks.js';
import {
  countFailing,
  countOutstanding,
  listDeliveries,
  listOutstanding,
  type Delivery,
} from '../../../../store/queues/deliveries.js';
import { demand } from '../../../access/principal.js';
import { builder, UNCACHED } from '../../builder.js';
import { projectFor, type Context } from '../../context.js';
import { connectionType, firstArg, keyset, pageArgs, pageSize } from '../connection.js';
import { globalId, notFound, rowIdOf } from '../ids.js';
import { projectArg } from '../project-arg.js';
import { LevelType } from '../scalars.js';
import { DeliveryStateType, DeliveryType } from './delivery.js';
import { ABOUT, FormatType, SpikeType, TagType, ThresholdType } from './webhook-settings.js';

const DeliveryConnection = connectionType(DeliveryType, 'deliveries');

export const WebhookType = builder.objectRef<Webhook>('Webhook').implement({
  description:
    'An alert rule, with the URL or the e-mail addresses that it tells. Only admins see it.',
  fields: (t) => ({
    id: t.id({ description: 'Its id.', resolve: ({ id }) => globalId('Webhook', id) }),
    url: t.string({
      description: `${ABOUT.url} A password in it is shown as \`${HIDDEN_PASSWORD}\`. For e-mail it is a \`mailto:\` URL.`,
      resolve: ({ url }) => withoutPassword(url),
    }),
    format: t.field({
      type: FormatType,
      description: ABOUT.format,
      resolve: ({ format }) => z.enum(WEBHOOK_FORMATS).parse(format),
    }),
    onCreated: t.exposeBoolean('onCreated', { description: ABOUT.onCreated }),
    onRegressed: t.exposeBoolean('onRegressed', { description: ABOUT.onRegressed }),
    enabled: t.exposeBoolean('enabled', { description: ABOUT.enabled }),
    recipients: t.stringList({
      description: ABOUT.recipients,
      resolve: ({ url }) => recipientsOf(url),
    }),
    environments: t.stringList({
      description: ABOUT.environments,
      resolve: (webhook) => ruleOf(webhook).environments,
    }),
    levels: t.field({
      type: [LevelType],
      description: ABOUT.levels,
      resolve: (webhook) => ruleOf(webhook).levels,
    }),
    tags: t.field({
      type: [TagType],
      description: ABOUT.tags,
      resolve: (webhook) => ruleOf(webhook).tags,
    }),
    ignoreOlderThanHours: t.int({
      description: ABOUT.ignoreOlderThanHours,
      resolve: (webhook) => ruleOf(webhook).ignoreOlderThanHours,
    }),
    digest: t.boolean({ description: ABOUT.digest, resolve: (webhook) => ruleOf(webhook).digest }),
    threshold: t.field({
      type: ThresholdType,
      nullable: true,
      description: ABOUT.threshold,
      resolve: (webhook) => ruleOf(webhook).threshold,
    }),
    spike: t.field({
      type: SpikeType,
      nullable: true,
      description: ABOUT.spike,
      resolve: (webhook) => ruleOf(webhook).spike,
    }),
    pausedUntil: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'Set while nothing is sent, because the receiver answered 429.',
      resolve: ({ pausedUntil }) => (pausedUntil && pausedUntil > new Date() ? pausedUntil : null),
    }),
    nextDigestAt: t.expose('digestDueAt', {
      type: 'DateTime',
      nullable: true,
      description: 'Set while alerts are gathered for a digest: when that is due.',
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was made.' }),
    deliveries: t.loadableList({
      type: DeliveryType,
      description: 'Its deliveries, newest first.',
      args: {
        first: firstArg(t.arg),
        state: t.arg({ type: DeliveryStateType, description: 'Only those in this state.' }),
      },
      byPath: true,
      loaderOptions: UNCACHED,
      load: async (ids: number[], { database }, { first, state }) =>
        listDeliveries(database, ids, pageSize(first), state),
      resolve: ({ id }) => id,
    }),
    outstandingDeliveries: t.field({
      type: DeliveryConnection,
      description: 'Its deliveries that are pending or have failed, oldest first.',
      args: pageArgs(t.arg),
      async resolve({ id }, args, { database }) {
        const { paging, page } = keyset<Delivery>('Delivery', () => 0, args, 'ASC');
        return page(await listOutstanding(database, id, paging), () =>
          countOutstanding(database, id),
        );
      },
    }),
    failingCount: t.int({
      description: 'How many of its outstanding deliveries failed at their last attempt.',
      resolve: ({ id }, _args, { database }) => countFailing(database, id),
    }),
  }),
});

export async function webhookFor({ database, principal }: Context, written: string) {
  const webhook = await findWebhook(database, rowIdOf('Webhook', written) ?? -1);
  if (!webhook || webhook.project.deletedAt) throw notFound('Webhook', written);
  demand(principal, 'administer', webhook.projectId);
  return webhook;
}

builder.queryFields((t) => ({
  webhook: t.field({
    type: WebhookType,
    description: 'One webhook, of any format. It needs an admin token.',
    args: { id: t.arg.id({ required: true, description: 'Its id.' }) },
    resolve: (_root, { id }, context) => webhookFor(context, id),
  }),
  webhooks: t.field({
    type: [WebhookType],
    description: 'The webhooks of a project, oldest first. It needs an admin token.',
    args: {
      project: projectArg(t.arg),
      formats: t.arg({
        type: [FormatType],
        description:
          'Only those of these formats. By default JSON and SLACK, which leaves out e-mail.',
      }),
    },
    async resolve(_root, { project, formats }, context) {
      const projectId = await projectFor(context, project, 'administer');
      return listWebhooks(context.database, projectId, formats ?? ['JSON', 'SLACK']);
    },
  }),
  canSendEmail: t.boolean({
    description: 'Whether the server has a mail server for alerts. It needs an admin token.',
    args: { project: projectArg(t.arg) },
    async resolve(_root, { project }, context) {
      await projectFor(context, project, 'administer');
      return context.alerts.canMail;
    },
  }),
}));
