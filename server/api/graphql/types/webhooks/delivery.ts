import { z } from 'zod';
import { findPeople } from '../../../../store/people/people.js';
import { DELIVERY_STATES, type Delivery } from '../../../../store/queues/deliveries.js';
import { builder, UNCACHED } from '../../builder.js';
import { globalId } from '../ids.js';
import { GroupType } from '../refs.js';

export const DeliveryStateType = builder.enumType('DeliveryState', {
  description: 'Where a delivery stands.',
  values: {
    PENDING: { description: 'It is being sent, or waits for its next attempt.' },
    DELIVERED: {
      description: 'The receiver answered with a 2xx status, or the mail server took it.',
    },
    FAILED: { description: 'It was given up.' },
  } as const,
});

export const DeliveryType = builder.objectRef<Delivery>('Delivery').implement({
  description: 'One alert for one webhook. Its record is kept for a week after it ends.',
  fields: (t) => ({
    id: t.id({ description: 'Its id.', resolve: ({ id }) => globalId('Delivery', id) }),
    event: t.exposeString('event', {
      description:
        '`group.created`, `group.regressed` or `webhook.test`. If the webhook asks for them, also `group.threshold`, `group.spike` or `digest`.',
    }),
    body: t.exposeString('body', {
      description: 'The JSON that is sent, or that the e-mail is written from.',
    }),
    group: t.field({
      type: GroupType,
      nullable: true,
      description: 'The group that it tells of, if there is one and it still exists.',
      resolve: ({ groupId }) => groupId,
    }),
    assignee: t.loadable({
      type: 'String',
      nullable: true,
      description: 'For an e-mail to an assignee: their login.',
      loaderOptions: UNCACHED,
      async load(ids: number[], { database }) {
        const people = await findPeople(database, ids);
        return ids.map((id) => people.get(id)?.login ?? null);
      },
      resolve: ({ personId }) => personId,
    }),
    state: t.field({
      type: DeliveryStateType,
      description: 'Where it stands.',
      resolve: ({ state }) => z.enum(DELIVERY_STATES).parse(state),
    }),
    attempts: t.exposeInt('attempts', { description: 'How many calls have been started.' }),
    nextAttemptAt: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'When it is next due, while it is pending.',
      resolve: ({ state, nextAttemptAt }) => (state === 'PENDING' ? nextAttemptAt : null),
    }),
    lastStatus: t.exposeInt('lastStatus', {
      nullable: true,
      description: 'The HTTP status or SMTP code of the last attempt, if it got an answer.',
    }),
    lastError: t.exposeString('lastError', {
      nullable: true,
      description: 'Why the last attempt failed.',
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was queued.' }),
  }),
});
