import { z } from 'zod';
import { searchGroups } from '../../../../features/semantic/search.js';
import type { Neighbour } from '../../../../features/semantic/space.js';
import { validate } from '../../../../lib/validate.js';
import { builder } from '../../builder.js';
import { projectFor } from '../../context.js';
import { pageSize } from '../connection.js';
import { projectArg } from '../project-arg.js';
import { GroupType } from '../refs.js';

const searchText = z.string().trim().min(1, 'give some words to search for').max(10_000);

const GroupHitType = builder.objectRef<Neighbour>('GroupHit').implement({
  description: 'A group that a search by words and meaning found.',
  fields: (t) => ({
    group: t.field({ type: GroupType, description: 'The group.', resolve: (hit) => hit.groupId }),
    score: t.exposeFloat('score', { description: 'How well it matches the text, from 0 to 1.' }),
  }),
});

builder.queryFields((t) => ({
  searchGroups: t.field({
    type: [GroupHitType],
    description:
      'The groups that best match a text, by its words and its meaning together. Best first.',
    args: {
      project: projectArg(t.arg),
      text: t.arg.string({ required: true, description: 'A message, or words for the problem.' }),
      environment: t.arg.string({ description: 'Only this one, where they are kept apart.' }),
      first: t.arg.int({ defaultValue: 10, description: 'How many to return, at most.' }),
    },
    async resolve(_root, args, context) {
      const projectId = await projectFor(context, args.project, 'read');
      const [text, take] = [validate(searchText, args.text, 'text'), pageSize(args.first)];
      const searchable = await context.embeddings.searchable(projectId);
      const { cascade } = await context.cascades.current(projectId);
      const environment = args.environment ?? undefined;
      return searchGroups(context.database, searchable, cascade, { text, environment, take });
    },
  }),
}));
