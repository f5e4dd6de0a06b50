import type { ArgBuilder } from '@pothos/core';
import { configSchema } from '../../../../config.js';
import {
  POLICY_FIELDS,
  type Overrides,
  type Policy,
} from '../../../../features/retention/policy.js';
import { previewRetention, type RetentionPreview } from '../../../../features/retention/preview.js';
import { cancelRetention, startRetention } from '../../../../features/retention/retention-job.js';
import { validate } from '../../../../lib/validate.js';
import { countStored } from '../../../../store/occurrences/stored-counts.js';
import { readProject, saveLimits } from '../../../../store/projects/projects.js';
import { builder, UNCACHED } from '../../builder.js';
import { projectFor } from '../../context.js';
import type { Types } from '../connection.js';
import { projectArg } from '../project-arg.js';
import { GroupType } from '../refs.js';
import { JobType } from './job.js';
import { ProjectType } from './project.js';

const MEANINGS: Record<keyof Policy, string> = {
  keepDays: 'For how many days an error is stored.',
  keepPerGroup: 'How many errors of one group are stored.',
  keepDumpDays: 'For how many days a minidump and its attachments are stored.',
  keepUploadDays: 'For how many days an upload that no stored error needs is stored.',
  keepFeedDays: 'For how many days a subscription can be resumed.',
};

const RetentionType = builder.objectRef<Policy>('Retention').implement({
  description:
    'What a project stores; 0 keeps everything. Counts, and the first and latest error of each key, always stay.',
  fields: (t) =>
    Object.fromEntries(
      POLICY_FIELDS.map((name) => [name, t.exposeInt(name, { description: MEANINGS[name] })]),
    ),
});

const PreviewType = builder.objectRef<RetentionPreview>('RetentionPreview').implement({
  description: 'What a policy would delete now.',
  fields: (t) => ({
    errorCount: t.expose('errorCount', { type: 'Count', description: 'Stored errors.' }),
    groupCount: t.expose('groupCount', {
      type: 'Count',
      description: 'The groups that have them.',
    }),
    isComplete: t.exposeBoolean('isComplete', {
      description: 'False if counting errors stopped after ten seconds, so that there are more.',
    }),
    dumpCount: t.expose('dumpCount', {
      type: 'Count',
      description: 'Dumps past `keepDumpDays`. A deleted error takes its dump along too.',
    }),
    uploadCount: t.expose('uploadCount', {
      type: 'Count',
      description: 'Uploads past `keepUploadDays` that no error stored now needs.',
    }),
    commitCount: t.expose('commitCount', { type: 'Count', description: 'Rows of the feed.' }),
  }),
});

function policyArgs(arg: ArgBuilder<Types>) {
  const number = (name: keyof Policy) =>
    arg.int({
      description: `${MEANINGS[name]} 0 keeps everything, and null is the server's default. Left out, it stays as it is.`,
    });
  return {
    project: projectArg(arg),
    keepDays: number('keepDays'),
    keepPerGroup: number('keepPerGroup'),
    keepDumpDays: number('keepDumpDays'),
    keepUploadDays: number('keepUploadDays'),
    keepFeedDays: number('keepFeedDays'),
  };
}

function readOverrides(args: Overrides): Overrides {
  const overrides: Overrides = {};
  for (const name of POLICY_FIELDS) {
    if (args[name] !== undefined)
      overrides[name] = validate(configSchema.shape[name].nullable(), args[name], name);
  }
  return overrides;
}

builder.objectField(ProjectType, 'retention', (t) =>
  t.field({
    type: RetentionType,
    description: "Its own policy, with the server's where it has none.",
    resolve: (project, _args, { retention }) => retention.policyOf(project),
  }),
);

builder.objectField(GroupType, 'storedCount', (t) =>
  t.loadable({
    type: 'Count',
    description: 'How many of its errors are still stored. Retention lowers this, and not `count`.',
    loaderOptions: UNCACHED,
    async load(ids: number[], { database }) {
      const counts = await countStored(database, 'groupId', ids);
      return ids.map((id) => counts.get(id) ?? 0);
    },
    resolve: ({ id }) => id,
  }),
);

builder.queryField('previewRetention', (t) =>
  t.field({
    type: PreviewType,
    description:
      'What `runRetention` would delete after `setRetention` with these arguments. It needs an admin token.',
    args: policyArgs(t.arg),
    async resolve(_root, args, context) {
      const { database, retention } = context;
      const id = await projectFor(context, args.project, 'administer');
      const project = await readProject(database, id);
      const policy = retention.policyOf({ ...project, ...readOverrides(args) });
      return previewRetention(database, id, policy);
    },
  }),
);

builder.mutationFields((t) => ({
  setRetention: t.field({
    type: ProjectType,
    description:
      'Changes what a project stores, from its next hourly sweep on. It needs an admin token.',
    args: policyArgs(t.arg),
    async resolve(_root, args, context) {
      const id = await projectFor(context, args.project, 'administer');
      const overrides = readOverrides(args);
      return context.database.writeProject(id, async (transaction) => {
        await cancelRetention(transaction);
        return saveLimits(transaction, overrides);
      });
    },
  }),
  runRetention: t.field({
    type: JobType,
    description: "Applies a project's policy now. It needs an admin token.",
    args: { project: projectArg(t.arg) },
    async resolve(_root, { project }, context) {
      const id = await projectFor(context, project, 'administer');
      return context.database.writeProject(id, (transaction) =>
        startRetention(transaction, { arrivedBy: new Date() }, context.principal?.name),
      );
    },
  }),
}));
