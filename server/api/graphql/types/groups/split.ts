import { splitByField } from '../../../../groups/triage/split-field.js';
import { splitByKeys } from '../../../../groups/triage/split-keys.js';
import { undoSplits } from '../../../../groups/triage/undo-split.js';
import { Refusal } from '../../../../lib/refusal.js';
import { displayName, validate } from '../../../../lib/validate.js';
import type { Session } from '../../../../store/db/session.js';
import { resolveGroups } from '../../../../store/groups/groups.js';
import { findSuccessors } from '../../../../store/groups/relatives.js';
import {
  findOrigins,
  findSplitFields,
  listBranches,
  listBranchesOfGroups,
} from '../../../../store/groups/splits.js';
import { builder, UNCACHED } from '../../builder.js';
import { firstArg, pageSize } from '../connection.js';
import { notFound } from '../ids.js';
import { JobType } from '../projects/job.js';
import { GroupType } from '../refs.js';
import { authorArgs, authorOf, groupIdArg, rowIdsOf, triageOne } from './triage-args.js';

/** Most splits are done by then, so that the answer can show their groups. */
const SPLIT_WAIT_MS = 5000;

const SplitResultType = builder
  .objectRef<{ groupIds: number[]; jobId?: number }>('SplitResult')
  .implement({
    description: 'What came of a split.',
    fields: (t) => ({
      groups: t.field({
        type: [GroupType],
        description: 'The group, then those split off so far.',
        resolve: ({ groupIds }) => groupIds,
      }),
      job: t.field({
        type: JobType,
        nullable: true,
        description:
          'The job of a split by field. If it takes over five seconds, it is still running.',
        resolve: ({ jobId }) => jobId,
      }),
    }),
  });

async function groupsIn(session: Session, lists: number[][]) {
  const groups = await resolveGroups(session, lists.flat());
  return lists.map((ids) => ids.flatMap((id) => groups.get(id) ?? []));
}

builder.objectFields(GroupType, (t) => ({
  splitBy: t.loadableList({
    type: 'String',
    description: 'The fields by which its errors are sent on to other groups.',
    loaderOptions: UNCACHED,
    async load(ids: number[], { database }) {
      const byGroup = await findSplitFields(database, ids);
      return ids.map((id) => byGroup.get(id) ?? []);
    },
    resolve: ({ id }) => id,
  }),
  branches: t.loadableList({
    type: GroupType,
    description: 'The groups that its splits by field send errors to, largest first.',
    args: { first: firstArg(t.arg) },
    byPath: true,
    loaderOptions: UNCACHED,
    async load(ids: number[], { database }, { first }) {
      const byGroup = await listBranchesOfGroups(database, ids, pageSize(first));
      return groupsIn(
        database,
        ids.map((id) => byGroup.get(id) ?? []),
      );
    },
    resolve: ({ id }) => id,
  }),
  splitFrom: t.loadable({
    type: GroupType,
    nullable: true,
    description: 'The group whose split by field sends errors to this one.',
    loaderOptions: UNCACHED,
    async load(ids: number[], { database }) {
      const origins = await findOrigins(database, ids);
      return (
        await groupsIn(
          database,
          ids.map((id) => origins.get(id) ?? []),
        )
      ).map(([origin]) => origin ?? null);
    },
    resolve: ({ id }) => id,
  }),
  predecessor: t.field({
    type: GroupType,
    nullable: true,
    description: 'The group that it continues, because that reached `maxGroupSize`.',
    resolve: ({ predecessorId }) => predecessorId,
  }),
  successor: t.loadable({
    type: GroupType,
    nullable: true,
    description: 'The group that continues it.',
    loaderOptions: UNCACHED,
    async load(ids: number[], { database }) {
      const successors = await findSuccessors(database, ids);
      const groups = await resolveGroups(database, [...successors.values()]);
      return ids.map((id) => groups.get(successors.get(id) ?? 0) ?? null);
    },
    resolve: ({ id }) => id,
  }),
}));

builder.mutationFields((t) => ({
  splitGroup: t.field({
    type: SplitResultType,
    description: 'Splits a group by `keys` or by `field`. It holds for future errors too.',
    args: {
      id: groupIdArg(t.arg),
      keys: t.arg.idList({
        description: 'These keys become one new group. Merge the two to undo it.',
      }),
      field: t.arg.string({
        description:
          'Such as `metadata.feature`, `release`, or `sheaf.caller` for `Group.callers`. Each value gets a group, and the commonest stays.',
      }),
      ...authorArgs(t.arg),
    },
    async resolve(_root, args, context) {
      const author = authorOf(context, args);
      if (!args.keys === !args.field)
        throw new Refusal('BAD_INPUT', 'Choose some keys or a field to split by, and not both.');
      if (args.keys) {
        const keyIds = rowIdsOf('Key', args.keys);
        return {
          groupIds: await triageOne(context, args.id, (transaction, id) =>
            splitByKeys(transaction, id, keyIds, author),
          ),
        };
      }
      const field = validate(displayName, args.field, 'field');
      const { groupId, splitId, jobId } = await triageOne(context, args.id, (transaction, id) =>
        splitByField(transaction, id, field, author),
      );
      if (jobId) await context.jobs.waitFor(jobId, SPLIT_WAIT_MS);
      return {
        groupIds: [groupId, ...(await listBranches(context.database, splitId ?? 0))],
        jobId,
      };
    },
  }),
  undoSplit: t.field({
    type: GroupType,
    description:
      "Ends a group's splits by field, and takes back the errors that they sent on. It is open if any of those were.",
    args: { id: groupIdArg(t.arg), ...authorArgs(t.arg) },
    async resolve(_root, args, context) {
      const { groupId, jobId } = await triageOne(context, args.id, (transaction, id) =>
        undoSplits(transaction, id, authorOf(context, args)),
      );
      await context.jobs.waitFor(jobId, SPLIT_WAIT_MS);
      // Someone may have deleted it meanwhile.
      const group = (await resolveGroups(context.database, [groupId])).get(groupId);
      if (!group) throw notFound('Group', args.id);
      return group;
    },
  }),
}));
