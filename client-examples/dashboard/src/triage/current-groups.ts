import { graphql, request } from '../api';

const CURRENT = graphql(`
  query CurrentGroups($ids: [ID!]!) {
    nodes(ids: $ids) {
      __typename
      ... on Group {
        id
        title
        count
        status
        invariants
        issueUrl
        assignee {
          id
          name
        }
        project {
          slug
        }
      }
    }
  }
`);

export type CurrentGroup = Awaited<ReturnType<typeof currentGroups>>[number];

/**
 * The groups as they are now, which an undo needs. The id of one that has since been merged leads
 * to a group that nobody chose, so that is refused.
 */
export async function currentGroups(ids: string[]) {
  const { nodes } = await request(CURRENT, { ids });
  const groups = nodes.flatMap((node) => (node?.__typename === 'Group' ? [node] : []));
  if (groups.length === 0) throw new Error('These groups have been deleted.');
  const host = nodes.find((node, at) => node?.__typename === 'Group' && node.id !== ids[at]);
  if (host?.__typename === 'Group') {
    throw new Error(`Nothing was changed: a chosen group has been merged into “${host.title}”.`);
  }
  return groups;
}
