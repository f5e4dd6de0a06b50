import SchemaBuilder from '@pothos/core';
import DataloaderPlugin from '@pothos/plugin-dataloader';
import PrismaPlugin from '@pothos/plugin-prisma';
import RelayPlugin from '@pothos/plugin-relay';
import ScopeAuthPlugin from '@pothos/plugin-scope-auth';
import { getDatamodel, type default as PrismaTypes } from '../../store/generated/pothos.js';
import { denied, may } from '../access/principal.js';
import type { Context } from './context.js';

type AnyValue = NonNullable<unknown>;

export interface SchemaTypes {
  Context: Context;
  PrismaTypes: PrismaTypes;
  DefaultFieldNullability: false;
  AuthScopes: {
    signedIn: boolean;
    /** These take a project's id, or null for all projects. */
    read: number | null;
    administer: number | null;
  };
  Scalars: {
    ID: { Input: string; Output: string | number };
    Count: { Input: never; Output: number };
    DateTime: { Input: AnyValue; Output: Date };
    JSON: { Input: AnyValue; Output: unknown };
  };
}

export const builder = new SchemaBuilder<SchemaTypes>({
  plugins: [RelayPlugin, ScopeAuthPlugin, PrismaPlugin, DataloaderPlugin],
  defaultFieldNullability: false,
  prisma: {
    // oxlint-disable-next-line layers/queries -- Pothos loads nodes and relations by itself.
    client: (context) => context.database.client,
    dmmf: getDatamodel(),
    exposeDescriptions: false,
  },
  scopeAuth: {
    authorizeOnSubscribe: true,
    authScopes: ({ principal }) => ({
      signedIn: principal !== null,
      read: (projectId) => may(principal, 'read', projectId),
      administer: (projectId) => may(principal, 'administer', projectId),
    }),
    unauthorizedError: (_parent, { principal }) =>
      denied(principal, `The ${principal?.personId ? 'role' : 'token'} does not cover this.`),
  },
  relay: {
    idFieldOptions: { description: 'An id that is unique among all objects.' },
    nodeTypeOptions: { description: 'An object that can be fetched by its id.' },
    nodeQueryOptions: false,
    nodesQueryOptions: false,
  },
});

builder.queryType({
  description: 'Reads. All but `signIn` need a token or a person.',
  authScopes: { signedIn: true },
});
builder.mutationType({
  description: 'Changes. An answer means that the change is on disk.',
  authScopes: { signedIn: true },
});
builder.subscriptionType({
  description: 'Live changes, over graphql-ws or server-sent events.',
  authScopes: { signedIn: true },
});

/** The mutations of one request share a context, so loaders batch but must not remember. */
export const UNCACHED = { cache: false };
