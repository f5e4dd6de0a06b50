import { readInvariants } from '../../../../groups/invariants/index.js';
import { deleteGroups } from '../../../../groups/triage/delete.js';
import { addNote, setStatus } from '../../../../groups/triage/status.js';
import { Refusal } from '../../../../lib/refusal.js';
import { present } from '../../../../store/db/session.js';
import type { GroupStatus } from '../../../../store/groups/group-filter.js';
import { builder } from '../../builder.js';
import type { Context } from '../../context.js';
import { globalId } from '../ids.js';
import { GroupType } from '../refs.js';
import { authorArgs, authorOf, groupIdArg, groupIdsArg, triage, triageOne } from './triage-args.js';

builder.objectFields(GroupType, (t) => ({
  statusChangedAt: t.expose('statusChangedAt', {
    type: 'DateTime',
    nullable: true,
    description: 'When its status was last set.',
  }),
  statusChangedBy: t.exposeString('statusChangedBy', {
    nullable: true,
    description: 'Who set it; null where it regressed.',
  }),
  statusNote: t.exposeString('statusNote', {
    nullable: true,
    description: 'What they said of it.',
  }),
  invariants: t.field({
    type: 'JSON',
    description: 'What it is resolved or muted until, as an array of invariants.',
    resolve: ({ invariants }) => invariants ?? [],
  }),
  reopenCount: t.exposeInt('reopenCount', { description: 'How often an error has reopened it.' }),
  lastReopenedAt: t.expose('lastReopenedAt', {
    type: 'DateTime',
    nullable: true,
    description: 'When an error last did.',
  }),
  lastViolatedInvariant: t.expose('lastViolatedInvariant', {
    type: 'JSON',
    nullable: true,
    description: 'The invariant that this error violated, if it was not resolved plainly.',
  }),
}));

const VERBS: { verb: string; status: GroupStatus; effect: string }[] = [
  {
    verb: 'resolve',
    status: 'RESOLVED',
    effect: 'It reopens when it happens again, or else as `until` says.',
  },
  { verb: 'mute', status: 'MUTED', effect: 'It stays muted for good, or else as `until` says.' },
  {
    verb: 'archive',
    status: 'ARCHIVED',
    effect: 'Its errors are still counted, but never reopen it.',
  },
  { verb: 'reopen', status: 'OPEN', effect: 'Its invariants are dropped.' },
];

interface StatusArgs {
  until?: unknown;
  by?: string | null;
  note?: string | null;
}

function changeStatus(
  context: Context,
  ids: string[],
  status: GroupStatus,
  args: StatusArgs,
): Promise<number[]> {
  return triage(context, ids, (transaction, groupIds) =>
    setStatus(
      transaction,
      groupIds,
      status,
      readInvariants(args.until ?? [], 'until'),
      authorOf(context, args),
    ),
  );
}

for (const { verb, status, effect } of VERBS) {
  builder.mutationFields((t) => {
    const args = () => {
      const until = t.arg({
        type: 'JSON',
        description: "Invariants in Backtrace's format. Any one of them reopens it.",
      });
      return {
        ...((status === 'RESOLVED' || status === 'MUTED') && { until }),
        ...authorArgs(t.arg),
      };
    };
    return {
      [`${verb}Group`]: t.field({
        type: GroupType,
        description: `Sets a group to ${status}. ${effect}`,
        args: { id: groupIdArg(t.arg), ...args() },
        resolve: async (_root, { id, ...rest }, context) =>
          present((await changeStatus(context, [id], status, rest))[0]),
      }),
      [`${verb}Groups`]: t.field({
        type: [GroupType],
        description: `As ${verb}Group, for several groups of one project, all or none.`,
        args: { ids: groupIdsArg(t.arg), ...args() },
        resolve: (_root, { ids, ...rest }, context) => changeStatus(context, ids, status, rest),
      }),
    };
  });
}

async function remove(context: Context, ids: string[]): Promise<string[]> {
  const deleted = await triage(context, ids, (transaction, groupIds) =>
    deleteGroups(transaction, groupIds, context.principal?.name),
  );
  return deleted.map((id) => globalId('Group', id));
}

builder.mutationFields((t) => ({
  deleteGroup: t.id({
    description:
      'Deletes a group and its errors for good, and gives its id. The same error would start a new group.',
    args: { id: groupIdArg(t.arg) },
    resolve: async (_root, { id }, context) => present((await remove(context, [id]))[0]),
  }),
  deleteGroups: t.idList({
    description: 'As deleteGroup, for several groups of one project, all or none.',
    args: { ids: groupIdsArg(t.arg) },
    resolve: (_root, { ids }, context) => remove(context, ids),
  }),
  addNote: t.field({
    type: GroupType,
    description: "Adds a note to a group's activity log.",
    args: {
      id: groupIdArg(t.arg),
      ...authorArgs(t.arg),
      note: t.arg.string({ required: true, description: 'The note.' }),
    },
    resolve(_root, args, context) {
      if (args.note.trim() === '') throw new Refusal('BAD_INPUT', 'note: it is empty.');
      return triageOne(context, args.id, (transaction, id) =>
        addNote(transaction, id, authorOf(context, args)),
      );
    },
  }),
}));
