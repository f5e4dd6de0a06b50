// Prints the open groups whenever they change, from Apollo's normalised cache.
// SHEAF_TOKEN=... node client-examples/apollo-panel/panel.mjs
import { gql } from '@apollo/client';
import WebSocket from 'ws';
import { connect } from './client.mjs';
import { followOpenGroups, OPEN_GROUPS } from './open-groups.mjs';

// Node 20 has none, and Apollo looks at the global one when a connection fails.
globalThis.WebSocket ??= WebSocket;

const { SHEAF_URL = 'http://127.0.0.1:4000', SHEAF_TOKEN } = process.env;
const project = 'default';
const client = connect(SHEAF_URL, SHEAF_TOKEN);

const PROJECT_NAME = gql`
  query ProjectName($project: String!) {
    project(slug: $project) {
      id
      name
    }
  }
`;

async function showHeading() {
  const { data } = await client.query({ query: PROJECT_NAME, variables: { project } });
  console.error(`Open groups of ${data.project.name}`);
}

client
  .watchQuery({ query: OPEN_GROUPS, variables: { project }, fetchPolicy: 'cache-only' })
  .subscribe(({ data }) => {
    if (!data) return;
    const rows = data.groups.nodes.toSorted(
      (a, b) => b.count - a.count || a.title.localeCompare(b.title),
    );
    // As JSON, because a title is a stranger's text and may hold a terminal's control codes.
    console.log(JSON.stringify(rows.map(({ title, count }) => `${count} ${title}`)));
  });

// The first queries of these two travel in one request.
await Promise.all([
  showHeading(),
  followOpenGroups(client, project, {
    onChange: ({ kind, groupId }) => console.error(`${kind} ${groupId}`),
    onDisconnect: () => console.error('Disconnected. Trying again in a second.'),
  }),
]);
