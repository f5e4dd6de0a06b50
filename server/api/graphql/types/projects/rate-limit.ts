import { wholeNumber } from '../../../../config.js';
import type { RateLimit } from '../../../../ingest/rate-limiter.js';
import { Refusal } from '../../../../lib/refusal.js';
import { validate } from '../../../../lib/validate.js';
import { saveLimits } from '../../../../store/projects/projects.js';
import { builder } from '../../builder.js';
import { projectFor } from '../../context.js';
import { projectArg } from '../project-arg.js';
import { ProjectType } from './project.js';

const RateLimitType = builder.objectRef<RateLimit>('RateLimit').implement({
  description: 'How fast each server takes errors for a project.',
  fields: (t) => ({
    errorsPerMinute: t.exposeInt('errorsPerMinute', { description: 'The lasting rate.' }),
    burst: t.exposeInt('burst', { description: 'How many may come at once after a quiet time.' }),
  }),
});

builder.objectField(ProjectType, 'rateLimit', (t) =>
  t.field({
    type: RateLimitType,
    nullable: true,
    description: "Its own limit, or else the server's; null if there is none.",
    resolve(project, _args, { intake }) {
      const limit = intake.rates.limitOf(project);
      return limit.errorsPerMinute > 0 ? limit : null;
    },
  }),
);

builder.objectFields(ProjectType, (t) => ({
  hasOwnRateLimit: t.boolean({
    description:
      "Whether `rateLimit`, or its absence, is its own choice and not the server's default.",
    resolve: ({ errorsPerMinute }) => errorsPerMinute !== null,
  }),
  rateLimitedUntil: t.field({
    type: 'DateTime',
    nullable: true,
    description: 'When the server that answers will take its errors again; null if it does now.',
    resolve: (project, _args, { intake }) => intake.rates.spentUntil(project),
  }),
}));

builder.mutationField('setRateLimit', (t) =>
  t.field({
    type: ProjectType,
    description: 'Limits how fast a project takes errors, by any route. It needs an admin token.',
    args: {
      project: projectArg(t.arg),
      errorsPerMinute: t.arg.int({ description: "0 is no limit; null is the server's default." }),
      burst: t.arg.int({ description: "How many may come at once; a minute's worth by default." }),
    },
    async resolve(_root, { project, errorsPerMinute = null, burst = null }, context) {
      const id = await projectFor(context, project, 'administer');
      if (burst !== null && !errorsPerMinute) {
        throw new Refusal('BAD_INPUT', 'burst needs an errorsPerMinute above 0.');
      }
      const limits = {
        errorsPerMinute: validate(
          wholeNumber(0, 1e9).nullable(),
          errorsPerMinute,
          'errorsPerMinute',
        ),
        errorBurst: validate(wholeNumber(1, 1e9).nullable(), burst, 'burst'),
      };
      const updated = await context.database.writeProject(id, (transaction) =>
        saveLimits(transaction, limits),
      );
      context.intake.rates.forget(id);
      return updated;
    },
  }),
);
