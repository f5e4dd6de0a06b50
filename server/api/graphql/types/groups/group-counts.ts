import { GROUP_STATUSES, type GroupStatus } from '../../../../store/groups/group-filter.js';
import { listsOf } from '../../../../store/groups/group-list.js';
import { findGroupsOfReleases } from '../../../../store/releases/release-groups.js';
import { listReleases, type Release } from '../../../../store/releases/releases.js';
import { builder } from '../../builder.js';
import { projectsFor } from '../../context.js';
import { pageSize } from '../connection.js';
import { GroupFilterInput, GroupStatusType, readFilter } from '../filters.js';
import { projectsArg } from '../project-arg.js';
import { ReleaseType } from '../refs.js';

const DEFAULT_RELEASES = 5;

const StatusCountType = builder
  .objectRef<{ status: GroupStatus; count: number }>('StatusCount')
  .implement({
    description: 'How many groups have one status.',
    fields: (t) => ({
      status: t.expose('status', { type: GroupStatusType, description: 'The status.' }),
      count: t.expose('count', { type: 'Count', description: 'The number of groups.' }),
    }),
  });

/** Of each group. */
type Statuses = GroupStatus[];

const byStatus = (statuses: Statuses) =>
  GROUP_STATUSES.map((status) => ({
    status,
    count: statuses.filter((one) => one === status).length,
  }));

const ReleaseCountType = builder
  .objectRef<{ release: Release; statuses: Statuses }>('ReleaseCount')
  .implement({
    description: 'How many groups were seen in one release.',
    fields: (t) => ({
      release: t.expose('release', { type: ReleaseType, description: 'The release.' }),
      count: t.field({
        type: 'Count',
        description: 'The number of groups.',
        resolve: ({ statuses }) => statuses.length,
      }),
      byStatus: t.field({
        type: [StatusCountType],
        description: 'The same for each status.',
        resolve: ({ statuses }) => byStatus(statuses),
      }),
    }),
  });

interface Counts {
  projectIds: number[];
  statuses: Map<number, GroupStatus>;
}

const GroupCountsType = builder.objectRef<Counts>('GroupCounts').implement({
  description: 'How the groups that pass a filter divide.',
  fields: (t) => ({
    total: t.field({
      type: 'Count',
      description: 'How many there are.',
      resolve: ({ statuses }) => statuses.size,
    }),
    byStatus: t.field({
      type: [StatusCountType],
      description: 'For each status.',
      resolve: ({ statuses }) => byStatus([...statuses.values()]),
    }),
    byRelease: t.field({
      type: [ReleaseCountType],
      description:
        'For the latest releases, the latest first. A group counts in each that it was ever seen in.',
      args: {
        first: t.arg.int({ defaultValue: DEFAULT_RELEASES, description: 'How many releases.' }),
      },
      async resolve({ projectIds, statuses }, { first }, { database }) {
        const size = pageSize(first ?? DEFAULT_RELEASES);
        const all = [];
        for (const id of projectIds)
          all.push(...(await listReleases(database, id)).toReversed().slice(0, size));
        const latest = all.toSorted((a, b) => b.since.getTime() - a.since.getTime()).slice(0, size);
        const groupIds = await findGroupsOfReleases(database, latest);
        return latest.map((release, at) => ({
          release,
          statuses: [...(groupIds[at] ?? [])].flatMap((id) => statuses.get(id) ?? []),
        }));
      },
    }),
  }),
});

builder.queryField('groupCounts', (t) =>
  t.field({
    type: GroupCountsType,
    description: 'Counts of groups, by status and by release.',
    args: {
      project: projectsArg(t.arg),
      filter: t.arg({ type: GroupFilterInput, description: 'Which groups to count.' }),
    },
    async resolve(_root, args, context) {
      const projectIds = await projectsFor(context, args.project);
      const statuses = new Map<number, GroupStatus>();
      for (const list of await listsOf(
        context.database,
        projectIds,
        readFilter(args.filter, context.principal),
      ))
        for (const { id, status } of await list.outline()) statuses.set(id, status);
      return { projectIds, statuses };
    },
  }),
);
