import { createHash } from 'node:crypto';
import { ApolloClient, ApolloLink, InMemoryCache } from '@apollo/client';
import { BatchHttpLink } from '@apollo/client/link/batch-http';
import { PersistedQueryLink } from '@apollo/client/link/persisted-queries';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { createClient } from 'graphql-ws';
import WebSocket from 'ws';

/** Queries go by their hashes, several to a request. Subscriptions go over a WebSocket. */
export function connect(url, token) {
  const authorization = `Bearer ${token}`;
  const overHttp = ApolloLink.from([
    new PersistedQueryLink({ sha256: (text) => createHash('sha256').update(text).digest('hex') }),
    new BatchHttpLink({ uri: `${url}/graphql`, headers: { authorization } }),
  ]);
  const overSocket = new GraphQLWsLink(
    createClient({
      url: `${url.replace(/^http/, 'ws')}/graphql`,
      webSocketImpl: WebSocket,
      connectionParams: { authorization },
      // Its own retries would send the first cursor again, and so repeat changes.
      retryAttempts: 0,
    }),
  );
  return new ApolloClient({
    link: ApolloLink.split(
      ({ operationType }) => operationType === 'subscription',
      overSocket,
      overHttp,
    ),
    cache: new InMemoryCache(),
  });
}
