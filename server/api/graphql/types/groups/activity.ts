import { countActivity, listActivity, type Activity } from '../../../../store/groups/activity.js';
import { builder, UNCACHED } from '../../builder.js';
import { connectionType, keyset, pageArgs, sharedTotals } from '../connection.js';
import { globalId } from '../ids.js';
import { personField } from '../people/person.js';
import { GroupType } from '../refs.js';

const ActivityKindType = builder.enumType('ActivityKind', {
  description: 'What happened to a group.',
  values: {
    RESOLVED: { description: 'Someone resolved it.' },
    MUTED: { description: 'Someone muted it.' },
    ARCHIVED: { description: 'Someone archived it.' },
    REOPENED: { description: 'Someone reopened it.' },
    REGRESSED: { description: 'An error reopened it.' },
    NOTED: { description: 'Someone added a note.' },
    MATCHED: { description: 'A matcher attached a key to it.' },
    MERGED: { description: 'A group was merged into it.' },
    UNMERGED: { description: 'A merge or a match was undone.' },
    SPLIT: { description: 'It was split, or split off.' },
    CONTINUED: { description: 'It reached `maxGroupSize`, or continues a group that did.' },
    REGROUPED: { description: 'Regrouping changed it.' },
    ASSIGNED: { description: 'Someone assigned it.' },
    UNASSIGNED: { description: 'It lost its assignee.' },
    ASSIGNEE_ADOPTED: { description: 'It took on the assignee of a group that is merged into it.' },
    LINKED: { description: 'Someone linked it to an issue.' },
    UNLINKED: { description: 'It lost its link to an issue.' },
    LINK_ADOPTED: { description: 'It took on the link of a group that is merged into it.' },
  } as const,
});

const ActorKindType = builder.enumType('ActorKind', {
  description: 'How a request proved whom it is from.',
  values: {
    PERSON: { description: 'A person had signed in.' },
    TOKEN: { description: 'It had a token, whose name may be anything.' },
  } as const,
});

const TrueActorType = builder
  .objectRef<Pick<Activity, 'personId' | 'tokenId'> & { name: string }>('TrueActor')
  .implement({
    description: 'The person or token that a request came from. No argument changes it.',
    fields: (t) => ({
      kind: t.field({
        type: ActorKindType,
        description: 'Whether it was a person or a token.',
        resolve: ({ personId }) => (personId === null ? 'TOKEN' : 'PERSON'),
      }),
      name: t.exposeString('name', { description: 'Their name at the time.' }),
      person: t.loadable({
        ...personField,
        description: 'Null for a token, and for a person who has been removed.',
        resolve: ({ personId }) => personId,
      }),
      tokenId: t.id({
        nullable: true,
        description: 'The id of the token; null for a person, and for `SHEAF_ADMIN_TOKEN`.',
        resolve: ({ tokenId }) => (tokenId === null ? null : globalId('Token', tokenId)),
      }),
    }),
  });

const ActivityType = builder.objectRef<Activity>('Activity').implement({
  description: "An entry in a group's log.",
  fields: (t) => ({
    kind: t.expose('kind', { type: ActivityKindType, description: 'What happened.' }),
    actor: t.exposeString('actor', {
      nullable: true,
      description: 'The person, token or plugin; null for Sheaf itself. `by` can make it any name.',
    }),
    trueActor: t.field({
      type: TrueActorType,
      nullable: true,
      description:
        'Whose request led to it. Null where errors or uploads did, and in entries from before format 5.',
      resolve: ({ trueActor: name, personId, tokenId }) =>
        name === null ? null : { name, personId, tokenId },
    }),
    reason: t.exposeString('reason', {
      description: 'What was done and why, in a sentence or two.',
    }),
    note: t.exposeString('note', { nullable: true, description: 'What the person said of it.' }),
    release: t.exposeString('release', {
      nullable: true,
      description: 'Of a regression: the release of the error that reopened the group.',
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When.' }),
  }),
});

const ActivityConnection = connectionType<Activity>(ActivityType, 'log entries');

builder.objectField(GroupType, 'activity', (t) =>
  t.loadable({
    type: ActivityConnection,
    description: 'Every change to it and to the groups merged into it, latest first.',
    args: pageArgs(t.arg),
    byPath: true,
    loaderOptions: UNCACHED,
    async load(ids: number[], { database }, args) {
      const { paging, page } = keyset<Activity>('activity', () => 0, args);
      const byGroup = await listActivity(database, ids, paging);
      const totalOf = sharedTotals(() => countActivity(database, ids));
      return ids.map((id) => page(byGroup.get(id) ?? [], totalOf(id)));
    },
    resolve: ({ id }) => id,
  }),
);
