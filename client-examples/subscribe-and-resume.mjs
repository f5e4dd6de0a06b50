// Prints each new group once, and misses none while the connection or the server is down.
// SHEAF_TOKEN=... node client-examples/subscribe-and-resume.mjs
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from 'graphql-ws';
import WebSocket from 'ws';

const { SHEAF_URL = 'http://127.0.0.1:4000', SHEAF_TOKEN } = process.env;

const client = createClient({
  url: `${SHEAF_URL.replace(/^http/, 'ws')}/graphql`,
  webSocketImpl: WebSocket,
  connectionParams: { authorization: `Bearer ${SHEAF_TOKEN}` },
  // Its own retries would send the first cursor again, and so repeat groups.
  retryAttempts: 0,
});

async function* results(query, variables) {
  for await (const { data, errors } of client.iterate({ query, variables })) {
    if (errors) throw errors;
    yield data;
  }
}

// Keep the cursor in a file or a database to resume after this program's own restart, too.
let after;

async function follow() {
  if (!after) {
    for await (const { groups } of results('{ groups(project: "default") { feedCursor } }'))
      after = groups.feedCursor;
    console.error('Waiting for new groups.');
  }
  const query = `subscription ($after: String) {
    groupCreated(project: "default", after: $after) { cursor title }
  }`;
  for await (const { groupCreated } of results(query, { after })) {
    console.log(JSON.stringify(groupCreated.title));
    after = groupCreated.cursor;
  }
}

for (;;) {
  try {
    await follow();
  } catch (failure) {
    // A refused token, or a cursor that has expired, would fail again.
    if (failure.code === 4403) throw new Error('SHEAF_TOKEN was refused.', { cause: failure });
    if (Array.isArray(failure) && failure[0].extensions?.code !== 'UNAVAILABLE')
      throw new Error(failure[0].message, { cause: failure });
  }
  console.error('Disconnected. Trying again in a second.');
  await sleep(1000);
}
