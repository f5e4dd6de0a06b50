import type { ColumnFacet } from '../../../../store/tallies/facets.js';
import { builder, UNCACHED } from '../../builder.js';
import { firstArg, pageSize } from '../connection.js';
import { GroupStatusType } from '../filters.js';
import { rowIdOf } from '../ids.js';
import { GroupType } from '../refs.js';
import { LevelType } from '../scalars.js';

export const AffectedUser = builder
  .objectRef<{ value: string; count: number }>('AffectedUser')
  .implement({
    description: 'A user to whom errors of a group happened.',
    fields: (t) => ({
      userId: t.exposeString('value', { description: 'The id that the sender gave.' }),
      count: t.expose('count', { type: 'Count', description: 'How many happened to this user.' }),
    }),
  });

builder.objectFields(GroupType, (t) => {
  const affected = (facet: ColumnFacet) =>
    t.loadableList({
      type: 'String',
      description: `The ${facet}s that it was seen in, most frequent first.`,
      args: { first: firstArg(t.arg) },
      byPath: true,
      loaderOptions: UNCACHED,
      async load(ids: number[], { database }, { first }) {
        const byGroup = await database.occurrences.affected(ids, facet, pageSize(first));
        return ids.map((id) => byGroup.get(id)?.map(({ value }) => value) ?? []);
      },
      resolve: ({ id }) => id,
    });

  return {
    title: t.exposeString('title', {
      description: 'The type and message, with what varies masked.',
    }),
    culprit: t.exposeString('culprit', {
      nullable: true,
      description: 'Where the bug seems to be.',
    }),
    status: t.expose('status', {
      type: GroupStatusType,
      description: 'Where it stands in triage.',
    }),
    count: t.expose('count', { type: 'Count', description: 'How many errors it has.' }),
    level: t.expose('level', { type: LevelType, description: 'The highest level of its errors.' }),
    firstSeen: t.expose('firstSeen', {
      type: 'DateTime',
      description: 'The earliest timestamp of its errors.',
    }),
    lastSeen: t.expose('lastSeen', {
      type: 'DateTime',
      description: 'The latest timestamp of its errors.',
    }),
    apps: affected('app'),
    releases: affected('release'),
    environments: affected('environment'),
    userCount: t.expose('userCount', {
      type: 'Count',
      description: 'How many distinct users it affected.',
    }),
    users: t.loadableList({
      type: AffectedUser,
      description: 'The users that it affected most.',
      args: { first: firstArg(t.arg) },
      byPath: true,
      loaderOptions: UNCACHED,
      async load(ids: number[], { database }, { first }) {
        const byGroup = await database.occurrences.affected(ids, 'user', pageSize(first));
        return ids.map((id) => byGroup.get(id) ?? []);
      },
      resolve: ({ id }) => id,
    }),
    cursor: t.exposeString('cursor', {
      nullable: true,
      description: 'Set where a subscription delivered the group. Pass it as `after` to resume.',
    }),
  };
});

builder.queryField('group', (t) =>
  t.field({
    type: GroupType,
    nullable: true,
    description: 'One group, or null if there is none with this id.',
    args: { id: t.arg.id({ required: true, description: 'The id of the group.' }) },
    resolve: (_root, { id }) => rowIdOf('Group', id),
  }),
);
