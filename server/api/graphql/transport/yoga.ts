import { createYoga, type GraphQLParams, type Plugin } from 'graphql-yoga';
import type { Logger } from 'pino';
import { LIMITS } from '../../../lib/limits.js';
import { budgeted, type Caller, type Context, type Services } from '../context.js';
import { schema } from '../schema.js';
import { TallyWaits } from '../tally-waits.js';
import { boundedCache } from './document-cache.js';
import { presentError } from './errors.js';
import { meterFields } from './metered-fields.js';
import { useBatches } from './use-batches.js';
import { useLimits } from './use-limits.js';
import { usePersistedQueries } from './use-persisted-queries.js';
import { useRefusalCounts } from './use-refusal-counts.js';
import { useSharedResults } from './use-shared-results.js';

const FIRST_QUERY = `# Put your token under Headers, below, then run this.
# If you have signed in as a person, delete that header instead.
query Groups {
  groups(project: "default") {
    totalCount
    nodes {
      title
      culprit
      count
      lastSeen
    }
  }
}
`;

/** Yoga checks the shape of what a parser gives. */
function useParsedBody(): Plugin<Context, { caller: Caller }> {
  return {
    onRequestParse({ serverContext: { caller }, setRequestParser }) {
      if (caller.params !== undefined) setRequestParser(() => caller.params as GraphQLParams);
    },
  };
}

export type Yoga = ReturnType<typeof createGraphqlServer>;

export function createGraphqlServer(services: Services, log: Logger) {
  return createYoga<{ caller: Caller }, Context>({
    schema: meterFields(schema),
    context: async ({ caller }) => {
      const principal = await services.authenticator.identifyAny(caller.credentials);
      return {
        ...services,
        ...budgeted(services.database, services.maxAnswerBytes, caller.batch, principal),
        checkedErrors: new Map(),
        caller,
        tallyWaits: new TallyWaits(services.database.tallies),
        principal,
      };
    },
    plugins: [
      useParsedBody(),
      useBatches(services.maxAnswerBytes),
      usePersistedQueries(services.authenticator),
      useRefusalCounts(),
      useLimits(),
      useSharedResults(log),
    ],
    batching: { limit: LIMITS.batchOperations },
    parserAndValidationCache: { documentCache: boundedCache(), errorCache: boundedCache() },
    maskedErrors: { maskError: (error) => presentError(error, log) },
    graphiql: {
      title: 'Sheaf',
      defaultQuery: FIRST_QUERY,
      defaultHeaders: JSON.stringify({ Authorization: 'Bearer TOKEN' }, null, 2),
      defaultEditorToolsVisibility: 'headers',
      shouldPersistHeaders: false,
    },
    // This build has all its assets inline, which is megabytes, so it is loaded on first use.
    renderGraphiQL: async (options) =>
      (await import('@graphql-yoga/render-graphiql')).renderGraphiQL(options),
    // http/ does these for every route.
    cors: false,
    maxRequestBodySize: false,
    landingPage: false,
    multipart: false,
    logging: false,
  });
}
