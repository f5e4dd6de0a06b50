import { Refusal } from '../../../../lib/refusal.js';
import { displayName, validate } from '../../../../lib/validate.js';
import {
  findToken,
  issueToken,
  listTokens,
  revokeToken,
  storedRole,
  type IssuedToken,
} from '../../../../store/projects/tokens.js';
import { demand, reachOf, type Principal } from '../../../access/principal.js';
import { builder } from '../../builder.js';
import { projectFor } from '../../context.js';
import { notFound, rowIdOf } from '../ids.js';
import { timeArgument } from '../scalars.js';

export const RoleType = builder.enumType('Role', {
  description: 'What a token or a person may do.',
  values: {
    READ: { description: 'Query and subscribe.' },
    WRITE: { description: 'Also report and triage.' },
    ADMIN: { description: 'Also change settings and tokens.' },
  } as const,
});

const TokenType = builder.prismaNode('Token', {
  description: 'A credential. Only a hash of its secret is stored.',
  id: { field: 'id' },
  nullable: true,
  authScopes: ({ projectId }) => ({ administer: projectId }),
  runScopesOnType: true,
  fields: (t) => ({
    name: t.exposeString('name', { description: 'Who or what it is for.' }),
    role: t.field({
      type: RoleType,
      description: 'What it may do.',
      resolve: ({ role }) => storedRole.parse(role),
    }),
    project: t.relation('project', {
      nullable: true,
      description: 'The project that it covers; null for all.',
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was issued.' }),
    expiresAt: t.expose('expiresAt', {
      type: 'DateTime',
      nullable: true,
      description: 'When it stops working; null for never.',
    }),
    revokedAt: t.expose('revokedAt', {
      type: 'DateTime',
      nullable: true,
      description: 'When it was revoked.',
    }),
  }),
});

const IssuedTokenType = builder.objectRef<IssuedToken>('IssuedToken').implement({
  description: 'A new token.',
  fields: (t) => ({
    token: t.expose('token', { type: TokenType, description: 'The token.' }),
    secret: t.exposeString('secret', {
      description: 'What to send as the bearer token. It is shown only here.',
    }),
  }),
});

const CreateTokenInput = builder.inputType('CreateTokenInput', {
  description: 'A token to issue.',
  fields: (t) => ({
    name: t.string({ required: true, description: 'Who or what it is for.' }),
    role: t.field({ type: RoleType, required: true, description: 'What it may do.' }),
    project: t.string({
      description: 'The slug of the one project that it covers; all by default.',
    }),
    expiresAt: t.field({
      type: 'DateTime',
      description:
        'When it stops working: by default never, or when the token that issues it does.',
    }),
  }),
});

/** A token that expires must not get around that by issuing another. */
function expiryOf({ tokenId, expiresAt }: Principal, written: unknown): Date | null {
  const latest = tokenId === undefined ? null : (expiresAt ?? null);
  const wanted = timeArgument(written, 'input.expiresAt') ?? latest;
  if (wanted && wanted <= new Date())
    throw new Refusal('BAD_INPUT', 'input.expiresAt: that time has passed.');
  if (wanted && latest && wanted > latest)
    throw new Refusal(
      'FORBIDDEN',
      `This token expires at ${latest.toISOString()}, and cannot issue one that lasts longer.`,
    );
  return wanted;
}

builder.queryField('tokens', (t) =>
  t.prismaField({
    type: [TokenType],
    description: 'The tokens that the caller administers, oldest first.',
    args: {
      project: t.arg.string({ description: 'Only the tokens of the project with this slug.' }),
    },
    async resolve(query, _root, { project }, context) {
      const named = project ? [await projectFor(context, project, 'administer')] : undefined;
      demand(context.principal, 'administer', 'any');
      return listTokens(context.database, named ?? reachOf(context.principal, 'administer'), query);
    },
  }),
);

builder.mutationFields((t) => ({
  createToken: t.field({
    type: IssuedTokenType,
    description: 'Issues a token. It needs an admin token that covers as much.',
    args: { input: t.arg({ type: CreateTokenInput, required: true, description: 'The token.' }) },
    async resolve(_root, { input: { name, role, project, expiresAt } }, context) {
      const projectId =
        typeof project === 'string' ? await projectFor(context, project, 'administer') : null;
      demand(context.principal, 'administer', projectId);
      const grant = {
        name: validate(displayName, name, 'input.name'),
        role,
        projectId,
        expiresAt: expiryOf(context.principal, expiresAt),
      };
      return context.database.write((session) => issueToken(session, grant));
    },
  }),
  revokeToken: t.field({
    type: TokenType,
    description: 'Revokes a token and ends its subscriptions, on every server within two seconds.',
    args: { id: t.arg.id({ required: true, description: 'The id of the token.' }) },
    async resolve(_root, args, { database, authenticator, principal }) {
      const id = rowIdOf('Token', args.id);
      const token = id === undefined ? null : await findToken(database, { id });
      if (!token) throw notFound('Token', args.id);
      demand(principal, 'administer', token.projectId);
      const revoked = await database.write((session) => revokeToken(session, token.id));
      authenticator.forget();
      return revoked;
    },
  }),
}));
