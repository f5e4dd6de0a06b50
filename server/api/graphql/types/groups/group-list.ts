import type { ArgBuilder } from '@pothos/core';
import { listCursor } from '../../../../features/live/list-cursor.js';
import type { Direction } from '../../../../store/db/paging.js';
import type { GroupFilter } from '../../../../store/groups/group-filter.js';
import {
  findGroups,
  listsOf,
  pageOfLists,
  sortValue,
  type GroupSort,
} from '../../../../store/groups/group-list.js';
import type { Group } from '../../../../store/groups/groups.js';
import type { Match } from '../../../../store/search/count-matches.js';
import { rankGroups, type Ranking } from '../../../../store/search/rank-groups.js';
import { builder } from '../../builder.js';
import { projectsFor, type Context } from '../../context.js';
import {
  connectionType,
  edgeType,
  keyset,
  pageArgs,
  type PageArgs,
  type Types,
} from '../connection.js';
import { GroupFilterInput, readFilter } from '../filters.js';
import { projectsArg } from '../project-arg.js';
import { GroupType } from '../refs.js';
import { matchesOf, MatchesType, type Matches } from './matches.js';

const GroupSortType = builder.enumType('GroupSort', {
  description: 'What groups are sorted by. Ties go by the order in which they were made.',
  values: {
    LAST_SEEN: { value: 'lastSeen', description: 'When it was last seen.' },
    FIRST_SEEN: { value: 'firstSeen', description: 'When it was first seen.' },
    COUNT: { value: 'count', description: 'How many errors it has.' },
    LEVEL: { value: 'level', description: 'Its highest level.' },
    MATCHES: {
      value: 'matches',
      description: 'How many of its errors meet the filter. It implies `together`.',
    },
    USERS: {
      value: 'users',
      description: 'How many users those errors affected. It implies `together`.',
    },
  } as const,
});

const DirectionType = builder.enumType('Direction', {
  description: 'Which end of a sorted list comes first.',
  values: {
    DESC: { description: 'The latest, largest or most severe.' },
    ASC: { description: 'The earliest, smallest or least severe.' },
  } as const,
});

const GroupEdge = edgeType<Group, { matches: Matches }>(GroupType, 'groups');

builder.objectFields(GroupEdge, (t) => ({
  matchCount: t.field({
    type: 'Count',
    description: 'How many of its errors meet the whole filter together.',
    resolve: async ({ matches }) => (await matches.errors()).count,
  }),
  matches: t.expose('matches', {
    type: MatchesType,
    description: 'The same, with their users, and whether each figure is exact.',
  }),
}));

export const GroupConnection = connectionType<Group, { feedCursor: string }, { matches: Matches }>(
  GroupType,
  'groups',
  GroupEdge,
);

builder.objectField(GroupConnection, 'feedCursor', (t) =>
  t.exposeString('feedCursor', {
    description: 'Subscribe with it as `after` to hear of every change since this page was read.',
  }),
);

export function groupListArgs(arg: ArgBuilder<Types>) {
  return {
    filter: arg({ type: GroupFilterInput, description: 'Which groups to list.' }),
    sort: arg({ type: GroupSortType, description: 'LAST_SEEN by default.' }),
    direction: arg({ type: DirectionType, description: 'DESC by default.' }),
    ...pageArgs(arg),
  };
}

interface Order extends PageArgs {
  sort?: GroupSort | Ranking | null;
  direction?: Direction | null;
}

export async function groupPage(
  { database, feed }: Context,
  projectIds: number[],
  given: GroupFilter,
  args: Order,
) {
  const sort = args.sort ?? 'lastSeen';
  const direction = args.direction ?? 'DESC';
  const isRanked = sort === 'matches' || sort === 'users';
  const filter = isRanked ? { ...given, together: true } : given;
  const figures = new Map<number, Match>();
  const { paging, page } = keyset<Group>(
    `${sort} ${direction}`,
    (group) => (isRanked ? (figures.get(group.id)?.count ?? 0) : sortValue(group, sort)),
    args,
    direction,
  );
  // Read first: a change made in between is then heard twice, which is better than never.
  const feedCursor = await listCursor(feed, projectIds);
  const lists = await listsOf(database, projectIds, filter);

  const known = new Map<number, Match>();

  async function readRanked(ranking: Ranking) {
    const ranked = await rankGroups(database, lists, ranking, paging);
    for (const { id, figure, match } of ranked) {
      figures.set(id, figure);
      known.set(id, match);
    }
    const found = await findGroups(database, [...figures.keys()]);
    return ranked.flatMap(({ id }) => found.get(id) ?? []);
  }
  async function countAll() {
    let total = 0;
    for (const list of lists) total += await list.count();
    return total;
  }

  const read = page(
    isRanked ? await readRanked(sort) : await pageOfLists(lists, sort, paging),
    countAll,
  );
  const groups = read.edges.map(({ node }) => node);
  for (const { id, projectId } of groups) {
    const match = (await lists[projectIds.indexOf(projectId)]?.countedMatches())?.get(id);
    if (match) known.set(id, match);
  }
  const matchesFor = matchesOf(database, groups, filter, {
    errors: known.size > 0 ? known : undefined,
    users: sort === 'users' ? figures : undefined,
  });
  const edges = read.edges.map((edge) => ({ ...edge, matches: matchesFor(edge.node.id) }));
  return { ...read, edges, feedCursor };
}

builder.queryField('groups', (t) =>
  t.field({
    type: GroupConnection,
    description: "A project's groups, by default the most recently seen first.",
    args: { project: projectsArg(t.arg), ...groupListArgs(t.arg) },
    resolve: async (_root, args, context) =>
      groupPage(
        context,
        await projectsFor(context, args.project),
        readFilter(args.filter, context.principal),
        args,
      ),
  }),
);
