import { OWN_COMMAND } from '../../../../lib/own-command.js';
import { demand, denied, may, type Permission, type Principal } from '../../../access/principal.js';
import { builder } from '../../builder.js';
import type { Context } from '../../context.js';
import { globalId } from '../ids.js';
import { personField } from '../people/person.js';
import { ProjectType } from './project.js';

const mayEverywhere = (principal: Principal, permission: Permission) =>
  principal.grants.every(({ projectId }) => may(principal, permission, projectId));

const ViewerType = builder.objectRef<Principal>('Viewer').implement({
  description: 'Whom this request is from.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'The name of the token or the person.' }),
    tokenId: t.id({
      nullable: true,
      description:
        "The id of the token; null for a person, and for the server's `SHEAF_ADMIN_TOKEN`.",
      resolve: ({ tokenId }) => (tokenId === undefined ? null : globalId('Token', tokenId)),
    }),
    person: t.loadable({
      ...personField,
      description: 'Null for a token.',
      resolve: ({ personId }) => personId,
    }),
    expiresAt: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'When the token or the session ends.',
      resolve: ({ expiresAt }) => expiresAt,
    }),
    mayTriage: t.boolean({
      description:
        'Whether it may resolve, mute, merge and split groups, in each project that it sees.',
      resolve: (principal) => mayEverywhere(principal, 'triage'),
    }),
    mayAdminister: t.boolean({
      description: 'Whether it may change settings, rules, plugins and tokens, in each of them.',
      resolve: (principal) => mayEverywhere(principal, 'administer'),
    }),
    command: t.string({
      nullable: true,
      description:
        "What runs `sheaf` from any folder of the server's machine. It needs a write or admin token.",
      resolve: (principal) => (may(principal, 'triage', 'any') ? OWN_COMMAND : null),
    }),
    coversAllProjects: t.boolean({
      description: 'False where it is for some projects only.',
      resolve: (principal) => may(principal, 'read', null),
    }),
  }),
});

builder.prismaObjectFields(ProjectType, (t) => ({
  mayTriage: t.boolean({
    description: 'Whether the viewer may triage here.',
    resolve: ({ id }, _args, { principal }) => may(principal, 'triage', id),
  }),
  mayAdminister: t.boolean({
    description: 'Whether the viewer may change its settings.',
    resolve: ({ id }, _args, { principal }) => may(principal, 'administer', id),
  }),
}));

const SignInType = builder.objectRef<Context>('SignIn').implement({
  description: 'How one gets in, besides with a token.',
  fields: (t) => ({
    url: t.string({
      nullable: true,
      description:
        'Where a browser goes to sign in with the provider, if there is one. Add `?to=` and a path to come back to.',
      resolve: ({ hasProvider, caller }) =>
        hasProvider ? `${caller.serverUrl}/auth/sign-in` : null,
    }),
    isSignedIn: t.boolean({
      description: 'Whether this request is from someone who may read a project.',
      resolve: ({ principal }) => may(principal, 'read', 'any'),
    }),
    problem: t.string({
      nullable: true,
      description: 'Why not, if it is from a person who has no role.',
      resolve: ({ principal }) =>
        principal?.grants.length === 0 ? denied(principal, '').message : null,
    }),
  }),
});

builder.queryFields((t) => ({
  viewer: t.field({
    type: ViewerType,
    description: 'Who is asking, and what they may do in the projects that they see.',
    resolve(_root, _args, { principal }) {
      demand(principal, 'read', 'any');
      return principal;
    },
  }),
  signIn: t.field({
    type: SignInType,
    description: 'How to sign in. It alone needs no token.',
    skipTypeScopes: true,
    resolve: (_root, _args, context) => context,
  }),
}));
