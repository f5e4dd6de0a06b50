import type { ArgBuilder } from '@pothos/core';
import { assignGroups } from '../../../../groups/triage/assign.js';
import { issueUrl, linkIssue } from '../../../../groups/triage/link-issue.js';
import { validate } from '../../../../lib/validate.js';
import { present } from '../../../../store/db/session.js';
import { builder } from '../../builder.js';
import type { Context } from '../../context.js';
import type { Types } from '../connection.js';
import { readPersonId } from '../people/person-id.js';
import { personField } from '../people/person.js';
import { GroupType } from '../refs.js';
import { authorArgs, authorOf, groupIdArg, groupIdsArg, triage, triageOne } from './triage-args.js';

builder.objectFields(GroupType, (t) => ({
  assignee: t.loadable({
    ...personField,
    description: 'The person who is to deal with it.',
    resolve: ({ assigneeId }) => assigneeId,
  }),
  issueUrl: t.exposeString('issueUrl', {
    nullable: true,
    description: 'Where a tracker has its issue. It is always an http or https URL.',
  }),
}));

type AuthorArgs = Parameters<typeof authorOf>[1];

function toArg(arg: ArgBuilder<Types>) {
  return arg.id({
    required: true,
    description: 'The id of a person with a role in the project, or `me`.',
  });
}

function assign(context: Context, ids: string[], args: AuthorArgs & { to?: string }) {
  return triage(context, ids, (transaction, groupIds) => {
    const personId = args.to === undefined ? null : readPersonId(args.to, context.principal, 'to');
    return assignGroups(transaction, groupIds, personId, authorOf(context, args));
  });
}

function link(context: Context, args: AuthorArgs & { id: string; url?: string }) {
  const url = args.url === undefined ? null : validate(issueUrl, args.url, 'url');
  return triageOne(context, args.id, (transaction, id) =>
    linkIssue(transaction, id, url, authorOf(context, args)),
  );
}

builder.mutationFields((t) => ({
  assignGroup: t.field({
    type: GroupType,
    description: 'Gives a group its assignee, in place of any other.',
    args: { id: groupIdArg(t.arg), to: toArg(t.arg), ...authorArgs(t.arg) },
    resolve: async (_root, args, context) => present((await assign(context, [args.id], args))[0]),
  }),
  assignGroups: t.field({
    type: [GroupType],
    description: 'As assignGroup, for several groups of one project, all or none.',
    args: { ids: groupIdsArg(t.arg), to: toArg(t.arg), ...authorArgs(t.arg) },
    resolve: (_root, args, context) => assign(context, args.ids, args),
  }),
  unassignGroup: t.field({
    type: GroupType,
    description: 'Leaves a group with no assignee.',
    args: { id: groupIdArg(t.arg), ...authorArgs(t.arg) },
    resolve: async (_root, args, context) => present((await assign(context, [args.id], args))[0]),
  }),
  unassignGroups: t.field({
    type: [GroupType],
    description: 'As unassignGroup, for several groups of one project, all or none.',
    args: { ids: groupIdsArg(t.arg), ...authorArgs(t.arg) },
    resolve: (_root, args, context) => assign(context, args.ids, args),
  }),
  linkIssue: t.field({
    type: GroupType,
    description:
      'Links a group to an issue in a tracker, in place of any other. Sheaf never calls the URL.',
    args: {
      id: groupIdArg(t.arg),
      url: t.arg.string({
        required: true,
        description: 'An http or https URL of up to 2,000 characters.',
      }),
      ...authorArgs(t.arg),
    },
    resolve: (_root, args, context) => link(context, args),
  }),
  unlinkIssue: t.field({
    type: GroupType,
    description: "Removes a group's link to an issue.",
    args: { id: groupIdArg(t.arg), ...authorArgs(t.arg) },
    resolve: (_root, args, context) => link(context, args),
  }),
}));
