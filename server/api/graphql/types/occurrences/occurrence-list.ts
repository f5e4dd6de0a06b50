import type { Group } from '../../../../store/groups/groups.js';
import type { Occurrence } from '../../../../store/occurrences/occurrences.js';
import { builder, UNCACHED } from '../../builder.js';
import { projectsFor } from '../../context.js';
import { connectionType, keyset, pageArgs, sharedTotals, type PageArgs } from '../connection.js';
import { OccurrenceFilterInput, readOccurrenceFilter } from '../filters.js';
import { projectsArg } from '../project-arg.js';
import { ProjectType } from '../projects/project.js';
import { GroupType, OccurrenceType } from '../refs.js';

const OccurrenceConnection = connectionType<Occurrence>(OccurrenceType, 'occurrences');

const byTimestamp = (args: PageArgs) =>
  keyset<Occurrence>('occurrences', ({ error }) => error.timestamp.getTime(), args);

builder.objectFields(GroupType, (t) => ({
  latestOccurrence: t.loadable({
    type: OccurrenceType,
    nullable: true,
    description: 'The error with the latest timestamp.',
    loaderOptions: UNCACHED,
    async load(ids: number[], { database }) {
      const byGroup = await database.occurrences.list(ids, { filter: {}, take: 1 });
      return ids.map((id) => byGroup.get(id)?.[0] ?? null);
    },
    resolve: ({ id }) => id,
  }),
  occurrences: t.loadable({
    type: OccurrenceConnection,
    description: 'Its errors, latest first.',
    args: {
      filter: t.arg({ type: OccurrenceFilterInput, description: 'Which occurrences to list.' }),
      ...pageArgs(t.arg),
    },
    byPath: true,
    loaderOptions: UNCACHED,
    async load(groups: Group[], { database: { occurrences }, principal }, args) {
      const filter = readOccurrenceFilter(args.filter, principal);
      const { paging, page } = byTimestamp(args);
      const { pieces, words, senderId, isLatestRelease } = filter;
      // One query serves many groups, but only forward, and only by what their tallies know.
      if (
        paging.direction === 'DESC' &&
        !pieces?.length &&
        !words?.length &&
        !senderId &&
        !isLatestRelease
      ) {
        const ids = groups.map(({ id }) => id);
        const byGroup = await occurrences.list(ids, { filter, ...paging });
        const totalOf = sharedTotals(() => occurrences.count(ids, filter));
        return ids.map((id) => page(byGroup.get(id) ?? [], totalOf(id)));
      }
      const pages = [];
      for (const { id: groupId, projectId } of groups) {
        const own = { ...filter, groupId };
        const found = await occurrences.search([projectId], own, paging);
        pages.push(page(found, () => occurrences.countFound([projectId], own)));
      }
      return pages;
    },
    resolve: (group) => group,
  }),
}));

builder.queryField('occurrences', (t) =>
  t.field({
    type: OccurrenceConnection,
    description: 'The stored errors of a project, latest first.',
    args: {
      project: projectsArg(t.arg),
      filter: t.arg({ type: OccurrenceFilterInput, description: 'Which occurrences to list.' }),
      ...pageArgs(t.arg),
    },
    async resolve(_root, args, context) {
      const { occurrences } = context.database;
      const projectIds = await projectsFor(context, args.project);
      const filter = readOccurrenceFilter(args.filter, context.principal);
      const { paging, page } = byTimestamp(args);
      const found = await occurrences.search(projectIds, filter, paging);
      return page(found, () => occurrences.countFound(projectIds, filter));
    },
  }),
);

builder.prismaObjectField(ProjectType, 'isIndexing', (t) =>
  t.boolean({
    description:
      'Whether errors from before an upgrade are still being made searchable, the latest first.',
    resolve: ({ wordlessTo }) => wordlessTo !== null,
  }),
);
