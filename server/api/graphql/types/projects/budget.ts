import { OVERFLOW_KEY } from '../../../../ingest/new-group-limit.js';
import type { Budget } from '../../../../projects/budgets.js';
import { findKeyByHash } from '../../../../store/keys/keys.js';
import type { Project } from '../../../../store/projects/projects.js';
import { builder } from '../../builder.js';
import { GroupType } from '../refs.js';
import { ProjectType } from './project.js';

const BudgetType = builder.objectRef<Budget & { project: Project }>('Budget').implement({
  description: 'What keeps a leaked key or a storm of errors from filling the disk.',
  fields: (t) => ({
    storageMb: t.exposeInt('storageMb', {
      description: 'Past about this many megabytes, the largest groups are thinned. 0 is no limit.',
    }),
    newGroupsPerDay: t.exposeInt('newGroupsPerDay', {
      description: 'Past this many on one server, new bugs share one group. 0 is no limit.',
    }),
    thinnedAt: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'When stored errors were last thinned. They stay counted.',
      resolve: ({ project }) => project.thinnedAt,
    }),
    overflow: t.field({
      type: GroupType,
      nullable: true,
      description: 'The group of the errors that came past the limit on new groups, if any have.',
      async resolve({ project }, _args, { database }) {
        const key = await findKeyByHash(database, project.id, OVERFLOW_KEY.hash);
        return key?.count ? key.groupId : null;
      },
    }),
  }),
});

builder.objectField(ProjectType, 'budget', (t) =>
  t.field({
    type: BudgetType,
    description: 'Its limits on storage and on new groups, and whether it has met them.',
    resolve: (project, _args, { budgets }) => ({ ...budgets.of(project), project }),
  }),
);
