import { cleanError } from '../../../../engine/event/clean-error.js';
import type { Cascade } from '../../../../engine/grouping/cascade.js';
import { parseError } from '../../../../engine/stacks/parse-error.js';
import { mergeGroups } from '../../../../groups/triage/merge.js';
import { unmergeGroup } from '../../../../groups/triage/unmerge.js';
import { Refusal } from '../../../../lib/refusal.js';
import { displayName, validate } from '../../../../lib/validate.js';
import type { Session } from '../../../../store/db/session.js';
import { findGroupStates } from '../../../../store/groups/group-states.js';
import { listFormerGroups, type FormerGroup } from '../../../../store/groups/relatives.js';
import { builder, UNCACHED } from '../../builder.js';
import { firstArg, pageSize } from '../connection.js';
import { globalId } from '../ids.js';
import { GroupType } from '../refs.js';
import {
  authorArgs,
  authorOf,
  groupIdArg,
  locateGroups,
  rowIdsOf,
  triageOne,
} from './triage-args.js';

const FormerGroupType = builder.objectRef<FormerGroup>('FormerGroup').implement({
  description: 'A group that is merged into another.',
  fields: (t) => ({
    groupId: t.id({
      description: 'Its id, which leads to the other until it is unmerged.',
      resolve: ({ id }) => globalId('Group', id),
    }),
    title: t.exposeString('title', { description: 'Its own title.' }),
    count: t.expose('count', { type: 'Count', description: 'How many errors its own keys have.' }),
  }),
});

builder.objectField(GroupType, 'mergedGroups', (t) =>
  t.loadableList({
    type: FormerGroupType,
    description: 'The groups that are merged into it, at any depth.',
    args: { first: firstArg(t.arg) },
    byPath: true,
    loaderOptions: UNCACHED,
    async load(ids: number[], { database }, { first }) {
      const byGroup = await listFormerGroups(database, ids, pageSize(first));
      return ids.map((id) => byGroup.get(id) ?? []);
    },
    resolve: ({ id }) => id,
  }),
);

/** They are made before the project is locked, because a registered plugin may be slow. */
async function keysOfFingerprint(
  session: Session,
  cascade: Cascade,
  ids: number[],
  fingerprint: string[],
) {
  const rootIds = [...(await findGroupStates(session, ids)).values()].map(({ rootId }) => rootId);
  const roots = [...(await findGroupStates(session, rootIds)).values()];
  const environments = [...new Set(roots.map(({ environment }) => environment ?? undefined))];
  const message = fingerprint.join(' ');
  const keys = await cascade.keysOf(
    environments.map((environment) =>
      parseError(cleanError({ message, fingerprint, environment }, new Date(), 'fingerprint')),
    ),
  );
  return (environment: string | undefined) => {
    const key = keys[environments.indexOf(environment)];
    if (!key) throw new Refusal('CONFLICT', 'The groups changed meanwhile. Try again.');
    if (
      key.explanation.steps.find(({ outcome }) => outcome === 'keyed')?.plugin !== 'fingerprint' ||
      key.explanation.plugin !== 'fingerprint'
    ) {
      throw new Refusal(
        'BAD_INPUT',
        'fingerprint: in this project it would not decide the key by itself.',
      );
    }
    return key;
  };
}

builder.mutationFields((t) => ({
  mergeGroups: t.field({
    type: GroupType,
    description:
      'Merges groups into the first, which keeps its status. Later errors follow, and all the ids lead to it.',
    args: {
      ids: t.arg.idList({ required: true, description: 'Up to 1,000 groups of one project.' }),
      title: t.arg.string({ description: 'A new title.' }),
      fingerprint: t.arg.stringList({
        description: 'Errors that are sent with this fingerprint join it too.',
      }),
      ...authorArgs(t.arg),
    },
    async resolve(_root, args, context) {
      const { projectId, ids } = await locateGroups(context, args.ids, 'triage');
      const { cascade } = await context.cascades.current(projectId);
      const options = {
        title: args.title ? validate(displayName, args.title, 'title') : undefined,
        keyFor: args.fingerprint
          ? await keysOfFingerprint(context.database, cascade, ids, args.fingerprint)
          : undefined,
      };
      return context.database.writeProject(projectId, (transaction) =>
        mergeGroups(transaction, ids, options, authorOf(context, args)),
      );
    },
  }),
  unmergeGroup: t.field({
    type: [GroupType],
    description:
      'Restores the groups that were merged into one, with the errors that came since. Where there are none, ' +
      'it makes a group of each key that a matcher attached. It gives the group, then those restored.',
    args: {
      id: groupIdArg(t.arg),
      groups: t.arg.idList({ description: 'Only these of its `mergedGroups`.' }),
      keepApart: t.arg.boolean({
        defaultValue: true,
        description:
          'Whether regrouping and clusters keep them apart from now on. False only takes a merge back.',
      }),
      ...authorArgs(t.arg),
    },
    resolve(_root, args, context) {
      const formerIds = args.groups ? rowIdsOf('Group', args.groups) : undefined;
      return triageOne(context, args.id, (transaction, id) =>
        unmergeGroup(
          transaction,
          id,
          { formerIds, keepsApart: args.keepApart ?? true },
          authorOf(context, args),
        ),
      );
    },
  }),
}));
