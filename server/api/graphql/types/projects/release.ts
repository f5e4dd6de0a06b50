import { Refusal } from '../../../../lib/refusal.js';
import type { Group } from '../../../../store/groups/groups.js';
import {
  countErrorsOfReleases,
  findFirstReleases,
} from '../../../../store/releases/release-groups.js';
import {
  findNamedReleases,
  listReleases,
  type Release,
} from '../../../../store/releases/releases.js';
import { builder, UNCACHED } from '../../builder.js';
import { projectFor } from '../../context.js';
import { connectionType, keyset, pageArgs } from '../connection.js';
import { readFilter } from '../filters.js';
import { GroupConnection, groupListArgs, groupPage } from '../groups/group-list.js';
import { projectArg } from '../project-arg.js';
import { GroupType, ReleaseType } from '../refs.js';
import { projectField } from './project.js';

builder.objectFields(ReleaseType, (t) => {
  const groups = (condition: 'firstRelease' | 'regressedIn', description: string) =>
    t.field({
      type: GroupConnection,
      description,
      args: groupListArgs(t.arg),
      resolve: ({ projectId, name }, args, context) =>
        groupPage(
          context,
          [projectId],
          { ...readFilter(args.filter, context.principal), [condition]: name },
          args,
        ),
    });
  return {
    name: t.exposeString('name', { description: 'As its errors give it.' }),
    firstSeen: t.expose('firstSeen', {
      type: 'DateTime',
      description: 'The earliest timestamp that an error of it had.',
    }),
    lastSeen: t.expose('lastSeen', { type: 'DateTime', description: 'The latest.' }),
    project: t.loadable({ ...projectField, description: 'The project that it is of.' }),
    count: t.loadable({
      type: 'Count',
      description: 'How many errors it has, with those that were pruned.',
      loaderOptions: UNCACHED,
      load: (releases: Release[], { database }) => countErrorsOfReleases(database, releases),
      resolve: (release) => release,
    }),
    newGroups: groups('firstRelease', 'The groups that are new in it.'),
    regressedGroups: groups('regressedIn', 'The groups that an error of it reopened.'),
  };
});

builder.objectField(GroupType, 'firstRelease', (t) =>
  t.loadable({
    type: ReleaseType,
    nullable: true,
    description:
      'The earliest release that it was seen in. Null if it has none, or is older than that release.',
    loaderOptions: UNCACHED,
    async load(groups: Group[], { database }) {
      const firsts = await findFirstReleases(database, groups);
      return groups.map(({ id }) => firsts.get(id) ?? null);
    },
    resolve: (group) => group,
  }),
);

const ReleaseConnection = connectionType<Release>(ReleaseType, 'releases');

builder.queryFields((t) => ({
  releases: t.field({
    type: ReleaseConnection,
    description:
      "A project's releases, the latest first: by version where they have one, and else by first sight.",
    args: { project: projectArg(t.arg), ...pageArgs(t.arg) },
    async resolve(_root, args, context) {
      const rising = await listReleases(
        context.database,
        await projectFor(context, args.project, 'read'),
      );
      const { paging, page } = keyset<Release>('releases', () => 0, args);
      const all = paging.direction === 'ASC' ? rising : rising.toReversed();
      const start = all.findIndex(({ id }) => id === paging.after?.[1]) + 1;
      if (paging.after && start === 0)
        throw new Refusal('BAD_INPUT', "The cursor's release is no longer listed.");
      return page(all.slice(start, start + paging.take), async () => all.length);
    },
  }),
  release: t.field({
    type: ReleaseType,
    nullable: true,
    description: 'One release, or null if no error has come from it.',
    args: {
      project: projectArg(t.arg),
      name: t.arg.string({ required: true, description: 'Its name.' }),
    },
    async resolve(_root, { project, name }, context) {
      const projectId = await projectFor(context, project, 'read');
      return (await findNamedReleases(context.database, projectId, [name])).at(0);
    },
  }),
}));
