import { Refusal } from '../../../../lib/refusal.js';
import { endJob, findJobs, listLatestJobs, type Job } from '../../../../store/queues/jobs.js';
import { demand } from '../../../access/principal.js';
import { builder } from '../../builder.js';
import { projectFor } from '../../context.js';
import { firstArg, pageSize } from '../connection.js';
import { notFound, rowIdOf } from '../ids.js';
import { projectArg } from '../project-arg.js';
import { loadableNode, type Delivered } from '../refs.js';

const JobKindType = builder.enumType('JobKind', {
  description: 'What a job does.',
  values: {
    REGROUP: { description: "It groups a project's history again." },
    CARRY_OVER: {
      description: "It keeps known bugs in their groups after a plugin's version changed.",
    },
    SPLIT: { description: 'It applies a split by field to stored errors.' },
    SYMBOLICATE: {
      description: 'It applies uploaded artifacts to stored errors, and regroups them.',
    },
    PURGE: { description: 'It removes the errors of deleted groups.' },
    RETENTION: { description: "It deletes what is past a project's policy." },
    USER_DELETION: { description: "It deletes one user's data." },
    SCRUB: { description: 'It scrubs secrets from what is stored already.' },
    RECOUNT: { description: 'It counts the users of large groups after a merge or a split.' },
  } as const,
});

const JobStateType = builder.enumType('JobState', {
  description: 'Where a job stands.',
  values: {
    QUEUED: { description: 'It waits for its turn.' },
    RUNNING: { description: 'It is under way, or will be taken over because its server stopped.' },
    DONE: { description: 'It has finished.' },
    CANCELLED: { description: 'It was stopped. What it had done stays.' },
    FAILED: { description: 'It could not go on. What it had done stays.' },
  } as const,
});

export const JobType = loadableNode<Delivered<Job>>(
  'Job',
  'Work that goes on in the background, and survives a crash.',
  findJobs,
);

builder.objectFields(JobType, (t) => ({
  kind: t.expose('kind', { type: JobKindType, description: 'What it does.' }),
  state: t.expose('state', { type: JobStateType, description: 'Where it stands.' }),
  phase: t.exposeString('phase', {
    nullable: true,
    description:
      'For regrouping: READING, PLANNING, then MOVING. For deletions: WAITING, READING, DELETING or REWRITING.',
  }),
  done: t.expose('done', { type: 'Count', description: 'How many items of this phase are done.' }),
  total: t.expose('total', {
    type: 'Count',
    description: 'How many items this phase has, as far as is known.',
  }),
  error: t.exposeString('error', { nullable: true, description: 'Why it failed.' }),
  startedBy: t.exposeString('startedBy', {
    nullable: true,
    description: 'Who started it; null for Sheaf itself.',
  }),
  createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was started.' }),
  finishedAt: t.expose('finishedAt', {
    type: 'DateTime',
    nullable: true,
    description: 'When it ended.',
  }),
  cursor: t.exposeString('cursor', {
    nullable: true,
    description: 'Set where a subscription delivered the job. Pass it as `after` to resume.',
  }),
}));

builder.queryFields((t) => ({
  job: t.field({
    type: JobType,
    nullable: true,
    description: 'One job, or null if there is none with this id.',
    args: { id: t.arg.id({ required: true, description: 'The id of the job.' }) },
    resolve: (_root, { id }) => rowIdOf('Job', id),
  }),
  jobs: t.field({
    type: [JobType],
    description: "A project's jobs, latest first.",
    args: { project: projectArg(t.arg), first: firstArg(t.arg) },
    async resolve(_root, { project, first }, context) {
      const projectId = await projectFor(context, project, 'read');
      return listLatestJobs(context.database, projectId, pageSize(first));
    },
  }),
}));

builder.mutationField('cancelJob', (t) =>
  t.field({
    type: JobType,
    description:
      'Stops a regrouping, a split or retention. Every count stays exact, and what is done stays done.',
    args: { id: t.arg.id({ required: true, description: 'The id of the job.' }) },
    async resolve(_root, args, { database, principal }) {
      const [job] = (await findJobs(database, [rowIdOf('Job', args.id) ?? 0])).values();
      if (!job) throw notFound('Job', args.id);
      const { kind } = job;
      demand(principal, kind === 'SPLIT' ? 'triage' : 'administer', job.projectId);
      if (kind !== 'REGROUP' && kind !== 'SPLIT' && kind !== 'RETENTION')
        throw new Refusal('CONFLICT', `A ${kind} job must finish, or the data would stay wrong.`);
      await database.writeProject(job.projectId, (transaction) =>
        endJob(transaction, job.id, 'CANCELLED'),
      );
      return job.id;
    },
  }),
);
