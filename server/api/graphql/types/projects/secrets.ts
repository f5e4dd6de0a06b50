import { groupingSettings } from '../../../../engine/grouping/settings.js';
import { carryOverAround } from '../../../../groups/carry-over/carry-over.js';
import { validate } from '../../../../lib/validate.js';
import { groupingOf } from '../../../../store/projects/projects.js';
import { enqueueJob } from '../../../../store/queues/jobs.js';
import { builder } from '../../builder.js';
import { projectFor } from '../../context.js';
import { projectArg } from '../project-arg.js';
import { JobType } from './job.js';
import { ProjectType } from './project.js';

builder.objectField(ProjectType, 'secretNames', (t) =>
  t.stringList({
    description: 'Its own names whose values are scrubbed, besides the usual ones.',
    resolve: (project) => groupingOf(project).secretNames ?? [],
  }),
);

builder.mutationFields((t) => ({
  setSecretNames: t.field({
    type: ProjectType,
    description:
      "Replaces a project's own names of secrets, from the next error on. It needs an admin token.",
    args: {
      project: projectArg(t.arg),
      names: t.arg.stringList({ required: true, description: 'Up to 100 names, such as `ssn`.' }),
    },
    async resolve(_root, { project, names }, context) {
      const id = await projectFor(context, project, 'administer');
      const secretNames = validate(groupingSettings.shape.secretNames, names, 'names');
      const save = () => context.cascades.save(id, { settings: { secretNames } });
      return (await carryOverAround(context.database, id, save)).project;
    },
  }),
  scrubStoredErrors: t.field({
    type: JobType,
    description:
      "Scrubs a project's stored errors as new ones are scrubbed. It cannot be undone, and needs an admin token.",
    args: { project: projectArg(t.arg) },
    async resolve(_root, { project }, context) {
      const id = await projectFor(context, project, 'administer');
      return context.database.writeProject(id, (transaction) =>
        enqueueJob(transaction, 'SCRUB', {}, context.principal?.name),
      );
    },
  }),
}));
