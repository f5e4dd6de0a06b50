// Keeps a project's open groups current in Apollo's cache. Nothing here is particular to Node.
import { CombinedGraphQLErrors, gql } from '@apollo/client';

const RETRY_MS = 1000;

const ROW = gql`
  fragment Row on Group {
    id
    title
    count
  }
`;

export const OPEN_GROUPS = gql`
  query OpenGroups($project: String!) {
    groups(project: $project, filter: { status: [OPEN] }, first: 1000) {
      feedCursor
      nodes {
        ...Row
      }
    }
  }
  ${ROW}
`;

const CHANGES = gql`
  subscription OpenGroupChanges($project: String!, $after: String) {
    groupChanged(project: $project, filter: { status: [OPEN] }, after: $after) {
      cursor
      kind
      groupId
      group {
        ...Row
      }
    }
  }
  ${ROW}
`;

/** The cache has taken in the group's fields by itself. Only the list's members are left to change. */
function applyChange({ cache }, project, { kind, groupId, group }) {
  if (kind === 'UPDATED') return;
  cache.updateQuery({ query: OPEN_GROUPS, variables: { project } }, ({ groups }) => {
    const others = groups.nodes.filter(({ id }) => id !== groupId);
    return { groups: { ...groups, nodes: kind === 'ENTERED' ? [group, ...others] : others } };
  });
}

/** Runs until the server refuses it for good. */
export async function followOpenGroups(client, project, { onChange, onDisconnect }) {
  let after;

  async function list() {
    const options = { query: OPEN_GROUPS, variables: { project }, fetchPolicy: 'network-only' };
    return (await client.query(options)).data.groups.feedCursor;
  }

  const listen = () =>
    new Promise((resolve, reject) => {
      const changes = client.subscribe({ query: CHANGES, variables: { project, after } });
      const subscription = changes.subscribe({
        next({ data, error }) {
          if (error) {
            reject(error);
            // Later changes would move the cursor past the one that failed.
            subscription.unsubscribe();
            return;
          }
          applyChange(client, project, data.groupChanged);
          after = data.groupChanged.cursor;
          onChange(data.groupChanged);
        },
        complete: resolve,
      });
    });

  for (;;) {
    try {
      after ??= await list();
      await listen();
    } catch (failure) {
      const code = CombinedGraphQLErrors.is(failure) && failure.errors[0].extensions?.code;
      if (code === 'CURSOR_EXPIRED') after = undefined;
      else if (code && code !== 'UNAVAILABLE') throw failure;
      // A socket that is refused for its token says so only by how it closes.
      else if (failure.message.includes('event 4403')) throw failure;
    }
    onDisconnect();
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
