import { Kind } from 'graphql';
import type { Report } from '../../../../ingest/record-errors.js';
import { builder } from '../../builder.js';
import { projectFor } from '../../context.js';
import { globalId } from '../ids.js';
import { projectArg } from '../project-arg.js';
import { ErrorInputType } from './error-input.js';

// Ingest keys are public, so a report leads to no other object.
const ReportType = builder.objectRef<Report>('Report').implement({
  description: 'Where a reported error was stored.',
  fields: (t) => ({
    occurrenceId: t.id({
      nullable: true,
      description: 'The id of the occurrence; null if the error was dropped.',
      resolve: ({ occurrenceId }) => occurrenceId && globalId('Occurrence', occurrenceId),
    }),
    groupId: t.id({
      nullable: true,
      description: 'The id of its group; null if the error was dropped.',
      resolve: ({ groupId }) => groupId && globalId('Group', groupId),
    }),
    isDropped: t.boolean({
      description: 'Whether a rule or a plugin dropped it. It was then counted, and not stored.',
      resolve: ({ occurrenceId }) => occurrenceId === undefined,
    }),
    isNewGroup: t.exposeBoolean('isNewGroup', {
      description: 'Whether this error started the group.',
    }),
    isRepeat: t.exposeBoolean('isRepeat', {
      description: "Whether the sender's id was known, so that nothing was stored again.",
    }),
  }),
});

builder.mutationField('reportErrors', (t) =>
  t.field({
    type: [ReportType],
    description: 'Groups and stores errors, all or none, and gives a report for each, in order.',
    args: {
      project: projectArg(t.arg),
      errors: t.arg({ type: [ErrorInputType], required: true, description: 'Up to 1,000 errors.' }),
    },
    async resolve(_root, { project, errors }, context, { fieldNodes: [field] }) {
      const given = field?.arguments?.find(({ name }) => name.value === 'errors')?.value;
      const checked = given?.kind === Kind.VARIABLE && context.checkedErrors.get(given.name.value);
      return context.intake.report(await projectFor(context, project, 'report'), checked || errors);
    },
  }),
);
