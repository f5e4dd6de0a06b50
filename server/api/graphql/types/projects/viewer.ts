import { OWN_COMMAND } from '../../../../lib/own-command.js';
import { demand, may, type Principal } from '../../../access/principal.js';
import { builder } from '../../builder.js';
import { globalId } from '../ids.js';

const ViewerType = builder.objectRef<Principal>('Viewer').implement({
  description: 'Whom the token of this request stands for.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'The name of the token.' }),
    tokenId: t.id({
      nullable: true,
      description: "The id of the token; null for the server's `SHEAF_ADMIN_TOKEN`.",
      resolve: ({ tokenId }) => (tokenId === undefined ? null : globalId('Token', tokenId)),
    }),
    mayTriage: t.boolean({
      description: 'Whether it may resolve, mute, merge and split groups.',
      resolve: (principal) => may(principal, 'triage', principal.projectId),
    }),
    mayAdminister: t.boolean({
      description: 'Whether it may change settings, rules, plugins and tokens.',
      resolve: (principal) => may(principal, 'administer', principal.projectId),
    }),
    command: t.string({
      nullable: true,
      description:
        "What runs `sheaf` from any folder of the server's machine. It needs a write or admin token.",
      resolve: (principal) => (may(principal, 'triage', principal.projectId) ? OWN_COMMAND : null),
    }),
    coversAllProjects: t.boolean({
      description: 'False where it is for one project.',
      resolve: ({ projectId }) => projectId === null,
    }),
  }),
});

builder.queryField('viewer', (t) =>
  t.field({
    type: ViewerType,
    description: 'Who is asking, and what they may do in the projects that they see.',
    resolve(_root, _args, { principal }) {
      demand(principal, 'read', principal?.projectId ?? null);
      return principal;
    },
  }),
);
