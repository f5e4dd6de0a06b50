import type { ArgBuilder } from '@pothos/core';
import { coalesce } from '../../../../features/live/coalesce.js';
import type { FeedEntry } from '../../../../features/live/feed-commit.js';
import { loadPages } from '../../../../features/live/load-pages.js';
import { feedCursor, readFeedCursor } from '../../../../features/live/position.js';
import { openStream } from '../../../../features/live/stream.js';
import type { Database } from '../../../../store/db/database.js';
import { findGroups } from '../../../../store/groups/group-list.js';
import type { ChangeKind } from '../../../../store/projects/change-text.js';
import { findJobs } from '../../../../store/queues/jobs.js';
import { builder } from '../../builder.js';
import { projectFor, type Context } from '../../context.js';
import { subscriberOf } from '../../subscriber.js';
import { leadsToTallies } from '../../tally-waits.js';
import type { Types } from '../connection.js';
import {
  GroupFilterInput,
  OccurrenceFilterInput,
  readFilter,
  readOccurrenceFilter,
} from '../filters.js';
import { globalId, notFound, rowIdOf } from '../ids.js';
import { projectArg } from '../project-arg.js';
import { JobType } from '../projects/job.js';
import { GroupType, OccurrenceType, type Delivered } from '../refs.js';

const RemovalType = builder.objectRef<Delivered<{ id: number }>>('Removal').implement({
  description: 'A group that left the list.',
  fields: (t) => ({
    groupId: t.id({ description: 'Its id.', resolve: ({ id }) => globalId('Group', id) }),
    group: t.field({
      type: GroupType,
      nullable: true,
      description: 'What that id leads to now.',
      resolve: ({ id }) => id,
    }),
    cursor: t.exposeString('cursor', {
      nullable: true,
      description: 'Pass it as `after` to resume.',
    }),
  }),
});

function feedArgs(arg: ArgBuilder<Types>) {
  return {
    project: projectArg(arg),
    after: arg.string({
      description:
        'Resume after this `cursor` or `feedCursor`, with no gap. By default it starts now.',
    }),
  };
}

/** What `find` gives must depend only on the ids and the filter: subscribers share it by those. */
async function subscribe<Item extends object, Filter>(
  outlet: unknown,
  context: Context,
  kind: ChangeKind,
  args: { project: string; after?: string | null },
  find: (database: Database, ids: number[], filter?: Filter) => Promise<Map<number, Item>>,
  filter?: Filter,
  needsTallies = kind.startsWith('group'),
): Promise<AsyncIterable<Delivered<Item>>> {
  const { database, feed } = context;
  const projectId = await projectFor(context, args.project, 'read');
  const start = await feed.startFor(
    projectId,
    args.after ? readFeedCursor(projectId, args.after) : undefined,
  );

  async function load(entries: FeedEntry[]): Promise<Delivered<Item>[]> {
    const ids = entries.map(({ id }) => id);
    if (needsTallies) await database.tallies.awaitCurrent([projectId]);
    const items = await find(database, ids, filter);
    return entries.flatMap(({ id, next }) => {
      const item = items.get(id);
      return item ? [{ ...item, cursor: feedCursor(projectId, next) }] : [];
    });
  }

  const subscriber = subscriberOf(outlet, context, projectId);
  const name = JSON.stringify([projectId, kind, filter, needsTallies]);
  const isCoalesced = kind === 'groupUpdated' || kind === 'jobUpdated';
  return openStream(feed, {
    ...subscriber,
    deliveries(signal) {
      const pages = feed.follow(projectId, kind, start, signal);
      const loader = { name, load, access: subscriber.access };
      return loadPages(feed, isCoalesced ? coalesce(pages) : pages, loader, signal);
    },
  });
}

builder.subscriptionFields((t) => {
  const groupSubscription = (kind: ChangeKind, description: string) =>
    t.field({
      type: GroupType,
      description,
      args: {
        ...feedArgs(t.arg),
        filter: t.arg({
          type: GroupFilterInput,
          description: 'Tested on the group as it is when delivered.',
        }),
      },
      subscribe: (outlet, args, context) =>
        subscribe(
          outlet,
          context,
          kind,
          args,
          findGroups,
          readFilter(args.filter, context.principal),
        ),
      resolve: (group) => group,
    });

  return {
    groupCreated: groupSubscription('groupCreated', 'Each new group, once.'),
    groupUpdated: groupSubscription(
      'groupUpdated',
      'Groups that changed. Changes in quick succession arrive as one, about three times a second.',
    ),
    groupRegressed: groupSubscription(
      'groupRegressed',
      'Each resolved or muted group that an error reopens.',
    ),
    groupRemoved: t.field({
      type: RemovalType,
      description: 'Groups that leave the list: merged into another, emptied or deleted.',
      args: feedArgs(t.arg),
      subscribe: (outlet, args, context) =>
        subscribe(
          outlet,
          context,
          'groupRemoved',
          args,
          async (_database, ids) => new Map(ids.map((id) => [id, { id }])),
        ),
      resolve: (removal) => removal,
    }),
    jobUpdated: t.field({
      type: JobType,
      description: "The progress of a project's jobs, about three times a second.",
      args: feedArgs(t.arg),
      subscribe: (outlet, args, context) =>
        subscribe(outlet, context, 'jobUpdated', args, findJobs),
      resolve: (job) => job,
    }),
    occurrenceAdded: t.field({
      type: OccurrenceType,
      description: 'Each stored error, once.',
      args: {
        ...feedArgs(t.arg),
        group: t.arg.id({ description: 'Only the errors of this group.' }),
        filter: t.arg({ type: OccurrenceFilterInput, description: 'Which errors to deliver.' }),
      },
      subscribe(outlet, args, context, info) {
        const groupId = args.group ? rowIdOf('Group', args.group) : undefined;
        if (args.group && groupId === undefined) throw notFound('Group', args.group);
        const filter = { ...readOccurrenceFilter(args.filter, context.principal), groupId };
        return subscribe(
          outlet,
          context,
          'occurrenceAdded',
          args,
          ({ occurrences }, ids) => occurrences.find(ids, filter),
          filter,
          leadsToTallies(info),
        );
      },
      resolve: (occurrence) => occurrence,
    }),
  };
});
