import type { Suggestion } from '../../../../../plugins/rules/suggest/suggest.js';
import { draftRuleFor, suggestRules } from '../../../../features/rules/suggestions.js';
import { findLiveProjects } from '../../../../store/db/live-projects.js';
import { resolveGroups } from '../../../../store/groups/groups.js';
import { may } from '../../../access/principal.js';
import { builder } from '../../builder.js';
import { projectFor } from '../../context.js';
import { pageSize } from '../connection.js';
import { notFound, rowIdOf } from '../ids.js';
import { projectArg } from '../project-arg.js';
import { GroupType } from '../refs.js';
import { RuleDraftType } from './rule.js';

const SuggestionType = builder.objectRef<Suggestion>('RuleSuggestion').implement({
  description: 'A pattern that would remove noise.',
  fields: (t) => ({
    rule: t.expose('rule', { type: RuleDraftType, description: 'The rule, to preview or save.' }),
    noise: t.exposeInt('noise', {
      description:
        'How many fewer groups there would be or, for a URL pattern, how many fewer URLs.',
    }),
    examples: t.exposeStringList('examples', {
      description: 'Up to five of the messages or URLs that it matches.',
    }),
    groupCount: t.int({
      description: 'How many groups have errors that it matches.',
      resolve: ({ groupIds }) => groupIds.length,
    }),
    groups: t.field({
      type: [GroupType],
      description: 'Those groups.',
      args: { first: t.arg.int({ defaultValue: 20, description: 'How many to return, at most.' }) },
      resolve: ({ groupIds }, { first }) => groupIds.slice(0, pageSize(first)),
    }),
  }),
});

builder.queryFields((t) => ({
  ruleSuggestions: t.field({
    type: [SuggestionType],
    description: 'Message and URL patterns for a project, those that remove most noise first.',
    args: {
      project: projectArg(t.arg),
      first: t.arg.int({ defaultValue: 20, description: 'How many to return, at most.' }),
    },
    async resolve(_root, { project, first }, context) {
      const size = pageSize(first);
      const grouping = await context.cascades.current(await projectFor(context, project, 'read'));
      return (await suggestRules(context.database, grouping)).slice(0, size);
    },
  }),
  draftRule: t.field({
    type: RuleDraftType,
    nullable: true,
    description:
      'A rule that matches the latest errors of a group, and sends such errors to it. ' +
      'It is null where they have too little in common.',
    args: { group: t.arg.id({ required: true, description: 'The id of the group.' }) },
    async resolve(_root, args, { database, principal }) {
      const [group] = (await resolveGroups(database, [rowIdOf('Group', args.group) ?? 0])).values();
      const isReadable =
        group &&
        may(principal, 'read', group.projectId) &&
        (await findLiveProjects(database, [group.projectId])).size > 0;
      if (!isReadable) throw notFound('Group', args.group);
      return draftRuleFor(database, group.id);
    },
  }),
}));
