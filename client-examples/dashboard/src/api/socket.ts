import { createClient, type Client } from 'graphql-ws';
import { authorizationOf, token } from '../session/token';
import { createStore } from '../store';
import { queryClient } from './query-client';
import { GRAPHQL_URL } from './server-url';

const PING_MS = 10_000;
const LONGEST_WAIT_MS = 5000;
const NORMAL_CLOSURE = 1000;

export const connection = createStore<'idle' | 'live' | 'reconnecting'>('idle');

let client: Client | undefined;

token.subscribe(() => {
  // It rejects if the socket was still connecting.
  Promise.resolve(client?.dispose()).catch(() => undefined);
  client = undefined;
  connection.set('idle');
});

export function socket(): Client {
  return (client ??= connect());
}

function connect(): Client {
  let silence: number | undefined;
  const created = createClient({
    url: GRAPHQL_URL.href.replace(/^http/, 'ws'),
    connectionParams: authorizationOf(),
    // Outlasts a change of page.
    lazyCloseTimeout: 5000,
    keepAlive: PING_MS,
    retryAttempts: Infinity,
    shouldRetry: () => true,
    retryWait: (retries) =>
      new Promise((resolve) => {
        setTimeout(resolve, Math.min(250 * 2 ** retries, LONGEST_WAIT_MS) * (1 + Math.random()));
      }),
    on: {
      connected() {
        connection.set('live');
        // The cursor is already past the changes whose reads failed.
        void queryClient.refetchQueries({
          type: 'active',
          predicate: ({ state }) => state.status === 'error',
        });
      },
      closed(event) {
        clearTimeout(silence);
        if (client !== created) return;
        const isWanted = event instanceof CloseEvent && event.code === NORMAL_CLOSURE;
        connection.set(isWanted ? 'idle' : 'reconnecting');
      },
      // After a laptop sleeps, its socket can look open for minutes.
      ping(isReceived) {
        if (!isReceived) silence = setTimeout(() => created.terminate(), PING_MS);
      },
      pong(isReceived) {
        if (isReceived) clearTimeout(silence);
      },
    },
  });
  return created;
}
