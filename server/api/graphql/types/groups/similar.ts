import {
  findSimilarGroups,
  type SimilarGroup,
} from '../../../../features/proposals/similar-groups.js';
import { builder, UNCACHED } from '../../builder.js';
import { pageSize } from '../connection.js';
import { GroupType } from '../refs.js';
import { openProject } from './proposing-project.js';

const SimilarGroupType = builder.objectRef<SimilarGroup>('SimilarGroup').implement({
  description: 'A group that is near another, though apart from it.',
  fields: (t) => ({
    group: t.field({
      type: GroupType,
      description: 'The near group.',
      resolve: ({ groupId }) => groupId,
    }),
    plugin: t.exposeString('plugin', { description: 'The plugin that found it.' }),
    score: t.exposeFloat('score', { description: 'How near it is, from 0 to 1.' }),
    reason: t.exposeString('reason', { description: "What is alike, in the plugin's words." }),
    differences: t.exposeStringList('differences', {
      description: 'What sets their nearest keys apart. The near group is "the second".',
    }),
  }),
});

builder.objectField(GroupType, 'similar', (t) =>
  t.loadableList({
    type: SimilarGroupType,
    description: 'The nearest other groups of its project and environment, best first.',
    args: { first: t.arg.int({ defaultValue: 10, description: 'How many to return, at most.' }) },
    byPath: true,
    loaderOptions: UNCACHED,
    async load(ids: number[], context, { first }) {
      const open = (projectId: number) => openProject(context, projectId);
      const byGroup = await findSimilarGroups(context.database, open, ids, pageSize(first));
      return ids.map((id) => byGroup.get(id) ?? []);
    },
    resolve: ({ id }) => id,
  }),
);
