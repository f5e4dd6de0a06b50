import type { Session } from '../../../../store/db/session.js';
import type { GroupFilter } from '../../../../store/groups/group-filter.js';
import { scopeOf } from '../../../../store/groups/group-list.js';
import type { Group } from '../../../../store/groups/groups.js';
import { countMatches, type Match } from '../../../../store/search/count-matches.js';
import { countUsers } from '../../../../store/search/count-users.js';
import type { Scope } from '../../../../store/search/leads.js';
import { builder, UNCACHED } from '../../builder.js';
import { GroupFilterInput, readFilter } from '../filters.js';
import { GroupType } from '../refs.js';

const NONE: Match = { count: 0, isExact: true };

export interface Matches {
  errors(): Promise<Match>;
  users(): Promise<Match>;
}

export const MatchesType = builder.objectRef<Matches>('Matches').implement({
  description: "A group's errors that meet all the conditions of a filter together.",
  fields: (t) => ({
    count: t.field({
      type: 'Count',
      description: 'How many there are.',
      resolve: async (matches) => (await matches.errors()).count,
    }),
    isCountExact: t.boolean({
      description: 'False where retention has pruned errors that only they could have told of.',
      resolve: async (matches) => (await matches.errors()).isExact,
    }),
    userCount: t.field({
      type: 'Count',
      description: 'How many distinct users they affected.',
      resolve: async (matches) => (await matches.users()).count,
    }),
    isUserCountExact: t.boolean({
      description: 'False where it is estimated: some are pruned, or they are too many to read.',
      resolve: async (matches) => (await matches.users()).isExact,
    }),
  }),
});

type Figures = Map<number, Match>;

/** Counts for all of some groups at once, and only what is asked for and not `known`. */
export function matchesOf(
  session: Session,
  groups: Group[],
  filter: GroupFilter,
  known: { errors?: Figures; users?: Figures } = {},
): (id: number) => Matches {
  async function byProject(count: (scope: Scope, some: Group[]) => Promise<Figures>) {
    const figures: Figures = new Map();
    for (const projectId of new Set(groups.map((group) => group.projectId))) {
      const some = groups.filter((group) => group.projectId === projectId);
      for (const [id, figure] of await count(await scopeOf(session, projectId, filter), some))
        figures.set(id, figure);
    }
    return figures;
  }
  let errors = known.errors && Promise.resolve(known.errors);
  let users = known.users && Promise.resolve(known.users);
  const readErrors = () =>
    (errors ??= byProject((scope, some) =>
      countMatches(session, scope, { groupIds: some.map(({ id }) => id) }),
    ));
  const readUsers = () =>
    (users ??= byProject(async (scope, some) => {
      const counts = await readErrors();
      return countUsers(
        session,
        scope,
        some.map((group) => ({ ...group, match: counts.get(group.id) ?? NONE })),
      );
    }));
  return (id) => ({
    errors: async () => (await readErrors()).get(id) ?? NONE,
    users: async () => (await readUsers()).get(id) ?? NONE,
  });
}

builder.objectField(GroupType, 'matches', (t) =>
  t.loadable({
    type: MatchesType,
    description:
      'Its errors that meet a filter. Conditions on the group itself, such as its status, are left aside.',
    args: { filter: t.arg({ type: GroupFilterInput, description: 'As for a list of groups.' }) },
    byPath: true,
    loaderOptions: UNCACHED,
    async load(groups: Group[], { database, principal }, args) {
      const of = matchesOf(database, groups, readFilter(args.filter, principal));
      return groups.map(({ id }) => of(id));
    },
    resolve: (group) => group,
  }),
);
