import { embeddingOptions } from '../../../../engine/grouping/embedder.js';
import {
  dismissCluster,
  findClusters,
  type Cluster,
} from '../../../../features/proposals/clusters.js';
import {
  proposersOnAsking,
  proposersOnCreation,
} from '../../../../features/proposals/proposers.js';
import { mergeIntoOpen } from '../../../../groups/triage/merge.js';
import { LIMITS } from '../../../../lib/limits.js';
import { validate } from '../../../../lib/validate.js';
import type { Link } from '../../../../store/groups/proposals.js';
import { builder } from '../../builder.js';
import { projectFor } from '../../context.js';
import { firstArg, pageSize } from '../connection.js';
import { globalId } from '../ids.js';
import { projectArg } from '../project-arg.js';
import { GroupType } from '../refs.js';
import { openProject } from './proposing-project.js';
import { authorArgs, authorOf, triage } from './triage-args.js';

const ClusterReasonType = builder.objectRef<Link>('ClusterReason').implement({
  description: "Why a plugin takes two of a cluster's groups for one problem.",
  fields: (t) => ({
    plugin: t.exposeString('plugin', { description: 'The plugin that proposed the merge.' }),
    score: t.exposeFloat('score', { description: 'How sure it is, from 0 to 1.' }),
    text: t.exposeString('reason', { description: "Why, in the plugin's words." }),
    groupIds: t.idList({
      description: 'The two groups.',
      resolve: ({ groupId, otherId }) => [groupId, otherId].map((id) => globalId('Group', id)),
    }),
  }),
});

const ClusterType = builder.objectRef<Cluster>('Cluster').implement({
  description: 'Groups that may be one problem: a suggestion to merge them.',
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
    reasons: t.field({
      type: [ClusterReasonType],
      description: 'Why its groups belong together, the surest first. Equal texts are given once.',
      args: { first: t.arg.int({ defaultValue: 10, description: 'How many to return, at most.' }) },
      resolve({ links }, { first }) {
        const byText = new Map<string, Link>();
        for (const link of links) if (!byText.has(link.reason)) byText.set(link.reason, link);
        return [...byText.values()].slice(0, pageSize(first));
      },
    }),
  }),
});

builder.queryField('clusters', (t) =>
  t.field({
    type: [ClusterType],
    description:
      'Suggested merges, the surest first: what plugins propose, joined by DBSCAN. Embedding starts from the 2,000 groups that were seen last.',
    args: {
      project: projectArg(t.arg),
      eps: t.arg.float({
        description:
          "In place of the embedding plugin's option: its links score at least `1 - eps`.",
      }),
      minSamples: t.arg.int({ description: "In place of the plugin's option." }),
      first: firstArg(t.arg),
    },
    async resolve(_root, args, context) {
      const projectId = await projectFor(context, args.project, 'read');
      const take = pageSize(args.first);
      const project = await openProject(context, projectId);
      const { cascade, embedding } = project;
      const isIdle =
        proposersOnCreation(cascade.plugins).length === 0 &&
        proposersOnAsking(cascade.plugins, embedding).length === 0;
      // With no plugin to ask, this refuses with the reason that embedding is off.
      if (isIdle) await context.embeddings.proven(projectId);
      const options = embedding?.options ?? embeddingOptions.parse({});
      const { shape } = embeddingOptions;
      const clusters = await findClusters(project, {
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
