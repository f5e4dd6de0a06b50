import { followList } from '../../../../features/live/lists/follow-list.js';
import type { GroupChange } from '../../../../features/live/lists/live-list.js';
import { openStream } from '../../../../features/live/stream.js';
import { may } from '../../../access/principal.js';
import { builder } from '../../builder.js';
import { EVERY_PROJECT, projectsFor } from '../../context.js';
import { subscriberOf } from '../../subscriber.js';
import { GroupFilterInput, readFilter } from '../filters.js';
import { globalId } from '../ids.js';
import { projectsArg } from '../project-arg.js';
import { GroupType } from '../refs.js';

const GroupChangeKindType = builder.enumType('GroupChangeKind', {
  description: 'What a change means for a filtered list of groups.',
  values: {
    ENTERED: { description: 'The group meets the filter now. Add its row, or replace it.' },
    UPDATED: { description: 'The group changed, and still meets the filter.' },
    LEFT: { description: 'The group is gone, or fails the filter now. Remove its row, if any.' },
  } as const,
});

const GroupChangeType = builder.objectRef<GroupChange>('GroupChange').implement({
  description: 'A change to a filtered list of groups.',
  fields: (t) => ({
    cursor: t.exposeString('cursor', {
      description: 'Pass it as `after`, with the same filter, to resume.',
    }),
    kind: t.expose('kind', { type: GroupChangeKindType, description: 'What to do with the row.' }),
    groupId: t.id({
      description: 'The id of the group.',
      resolve: ({ groupId }) => globalId('Group', groupId),
    }),
    group: t.field({
      type: GroupType,
      nullable: true,
      description: 'The group as it is now. Null if it was merged away, emptied or deleted.',
      resolve: ({ group }) => group,
    }),
  }),
});

builder.subscriptionField('groupChanged', (t) =>
  t.field({
    type: GroupChangeType,
    description:
      'Keeps a list of groups current. Changes in quick succession arrive as one, about three times a second.',
    args: {
      project: projectsArg(t.arg),
      filter: t.arg({ type: GroupFilterInput, description: 'Which groups the list holds.' }),
      after: t.arg.string({
        description:
          "Resume after this `cursor`, or a list's `feedCursor`, with no gap. By default it starts now.",
      }),
    },
    async subscribe(outlet, args, context) {
      const projectIds = await projectsFor(context, args.project);
      const isNamed = args.project !== EVERY_PROJECT;
      const isAll = !isNamed && may(context.principal, 'read', null);
      const subscriber = subscriberOf(outlet, context, isAll ? null : projectIds);
      const deliveries = await followList(context.feed, {
        projectIds,
        reach: isAll ? 'all' : isNamed ? 'named' : 'readable',
        filter: readFilter(args.filter, context.principal),
        after: args.after ?? undefined,
        access: subscriber.access,
      });
      const changes: AsyncIterable<GroupChange> = openStream(context.feed, {
        ...subscriber,
        deliveries,
      });
      return changes;
    },
    resolve: (change) => change,
  }),
);
