import { embeddingOptions } from '../../../../engine/grouping/embedder.js';
import {
  dismissCluster,
  findClusters,
  type Cluster,
} from '../../../../features/semantic/clusters.js';
import { mergeIntoOpen } from '../../../../groups/triage/merge.js';
import { LIMITS } from '../../../../lib/limits.js';
import { validate } from '../../../../lib/validate.js';
import { builder } from '../../builder.js';
import { projectFor } from '../../context.js';
import { firstArg, pageSize } from '../connection.js';
import { globalId } from '../ids.js';
import { projectArg } from '../project-arg.js';
import { GroupType } from '../refs.js';
import { authorArgs, authorOf, triage } from './triage-args.js';

const ClusterType = builder.objectRef<Cluster>('Cluster').implement({
  description: 'Groups that may be one problem in different words: a suggestion to merge them.',
  fields: (t) => ({
    groupIds: t.idList({
      description: 'Its oldest 1,000 groups, to accept or dismiss it with.',
      resolve: ({ groupIds }) =>
        groupIds.slice(0, LIMITS.bulkSize).map((id) => globalId('Group', id)),
    }),
    groups: t.field({
      type: [GroupType],
      description: 'Its groups, oldest first.',
      args: { first: t.arg.int({ defaultValue: 10, description: 'How many to return, at most.' }) },
      resolve: ({ groupIds }, { first }) => groupIds.slice(0, pageSize(first)),
    }),
    size: t.int({ description: 'How many groups it has.', resolve: (it) => it.groupIds.length }),
    score: t.exposeFloat('score', { description: 'How near its neighbours are, from 0 to 1.' }),
  }),
});

builder.queryField('clusters', (t) =>
  t.field({
    type: [ClusterType],
    description:
      'Suggested merges, the surest first: DBSCAN by meaning, around the 2,000 groups that were seen last.',
    args: {
      project: projectArg(t.arg),
      eps: t.arg.float({ description: "In place of the plugin's option: the cosine distance." }),
      minSamples: t.arg.int({ description: "In place of the plugin's option." }),
      first: firstArg(t.arg),
    },
    async resolve(_root, args, context) {
      const projectId = await projectFor(context, args.project, 'read');
      const take = pageSize(args.first);
      const { space, options } = await context.embeddings.ready(projectId);
      const { shape } = embeddingOptions;
      const clusters = await findClusters(context.database, space, {
        eps: validate(shape.eps, args.eps ?? options.eps, 'eps'),
        minSamples: validate(shape.minSamples, args.minSamples ?? options.minSamples, 'minSamples'),
      });
      return clusters.slice(0, take);
    },
  }),
);

const IDS = { required: true, description: "A cluster's `groupIds`, or some of them." } as const;

builder.mutationFields((t) => ({
  acceptCluster: t.field({
    type: GroupType,
    description: 'Merges the groups into the first that is open, or else into the first.',
    args: { ids: t.arg.idList(IDS), ...authorArgs(t.arg) },
    resolve: (_root, args, context) =>
      triage(context, args.ids, (transaction, ids) =>
        mergeIntoOpen(transaction, ids, authorOf(context, args)),
      ),
  }),
  dismissCluster: t.field({
    type: [GroupType],
    description: 'No two of these groups are suggested together again, or merged automatically.',
    args: { ids: t.arg.idList(IDS), ...authorArgs(t.arg) },
    resolve: (_root, args, context) =>
      triage(context, args.ids, (transaction, ids) =>
        dismissCluster(transaction, ids, authorOf(context, args)),
      ),
  }),
}));
