import { hash } from 'node:crypto';
import { GraphQLError } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { isRecord } from '../../../engine/event/json.js';
import { Refusal } from '../../../lib/refusal.js';
import type { Authenticator } from '../../access/authenticator.js';
import { may } from '../../access/principal.js';
import type { Caller, Context } from '../context.js';

/** In characters. A longer query still runs, but has to be sent each time. */
const KEPT = { inAll: 4_000_000, each: 50_000, overhead: 200 };

const persistedQuery = z.object({
  version: z.literal(1),
  sha256Hash: z.string().regex(/^[\da-f]{64}$/i),
});

/** Apollo's automatic persisted queries: a client sends a query's hash, and its text only if asked. */
export function usePersistedQueries(
  authenticator: Authenticator,
): Plugin<Context, { caller: Caller }> {
  const queries = new LRUCache<string, string>({
    maxSize: KEPT.inAll,
    maxEntrySize: KEPT.each + KEPT.overhead,
    sizeCalculation: (query) => query.length + KEPT.overhead,
  });

  /** An ingest key is as good as public, so it has no more say in what is kept than a stranger. */
  async function hasToken({ credentials }: Caller): Promise<boolean> {
    return may(await authenticator.identifyAny(credentials), 'read', 'any');
  }

  async function textFor(stated: unknown, query: unknown, caller: Caller): Promise<string> {
    const name = persistedQuery.safeParse(stated).data?.sha256Hash.toLowerCase();
    if (!name)
      throw new Refusal('BAD_INPUT', 'persistedQuery needs version 1, and a sha256Hash in hex.');
    if (query === undefined || query === null) {
      const known = (await hasToken(caller)) ? queries.get(name) : queries.peek(name);
      if (known !== undefined) return known;
      // Clients go by these exact words, and then send the text.
      throw protocolError('PersistedQueryNotFound', 'PERSISTED_QUERY_NOT_FOUND', 200);
    }
    if (typeof query !== 'string' || hash('sha256', query) !== name)
      throw protocolError('PersistedQueryMismatch', 'PERSISTED_QUERY_MISMATCH', 400);
    // A lone surrogate hashes as U+FFFD does, so such a text could take another's place.
    if (query.isWellFormed() && (await hasToken(caller))) queries.set(name, query);
    return query;
  }

  return {
    onParams({ params, setParams, context }) {
      // Yoga has not checked their shape yet.
      const extensions: unknown = isRecord(params) && params.extensions;
      const stated = isRecord(extensions) ? extensions['persistedQuery'] : undefined;
      if (stated === undefined || stated === null) return undefined;
      return textFor(stated, params.query, context.caller).then((query) =>
        setParams({ ...params, query }),
      );
    },
  };
}

function protocolError(message: string, code: string, status: number): GraphQLError {
  const http = { status, headers: { 'cache-control': 'no-store' } };
  return new GraphQLError(message, { extensions: { code, http } });
}
