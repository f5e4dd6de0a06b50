import { z } from 'zod';
import { HIDDEN_PASSWORD, withoutPassword } from '../../../../features/alerts/shown-url.js';
import {
  listWebhooks,
  WEBHOOK_FORMATS,
  type Webhook,
} from '../../../../store/projects/webhooks.js';
import { listDeliveries } from '../../../../store/queues/deliveries.js';
import { builder, UNCACHED } from '../../builder.js';
import { projectFor } from '../../context.js';
import { firstArg, pageSize } from '../connection.js';
import { globalId } from '../ids.js';
import { projectArg } from '../project-arg.js';
import { DeliveryStateType, DeliveryType } from './delivery.js';

export const ABOUT = {
  url: 'Where alerts are posted.',
  format: 'The shape of the body.',
  onCreated: 'Whether it hears of new groups.',
  onRegressed: 'Whether it hears of regressions.',
  enabled: 'While it is off, nothing is queued or sent. An answer of 410 turns it off.',
};

export const FormatType = builder.enumType('WebhookFormat', {
  description: 'The shape of the body of an alert.',
  values: {
    JSON: { description: 'The event, the project and the group. This is the default.' },
    SLACK: { description: 'A message for a Slack incoming webhook.' },
  } as const,
});

export const WebhookType = builder.objectRef<Webhook>('Webhook').implement({
  description: 'A URL that is told of new and regressed groups. Only admins see it.',
  fields: (t) => ({
    id: t.id({ description: 'Its id.', resolve: ({ id }) => globalId('Webhook', id) }),
    url: t.string({
      description: `${ABOUT.url} A password in it is shown as \`${HIDDEN_PASSWORD}\`.`,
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
  }),
});

builder.queryField('webhooks', (t) =>
  t.field({
    type: [WebhookType],
    description: 'The webhooks of a project, oldest first. It needs an admin token.',
    args: { project: projectArg(t.arg) },
    async resolve(_root, { project }, context) {
      return listWebhooks(context.database, await projectFor(context, project, 'administer'));
    },
  }),
);
