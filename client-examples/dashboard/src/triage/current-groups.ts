import { graphql, request } from '../api';

const CURRENT = graphql(`
  query CurrentGroups($ids: [ID!]!) {
    nodes(ids: $ids) {
      __typename
      ... on Group {
        id
        status
        invariants
      }
    }
  }
`);

/** An undo needs the groups as they are now. Those on screen may since have changed or merged. */
export async function currentGroups(ids: string[]) {
  const { nodes } = await request(CURRENT, { ids });
  const groups = nodes.flatMap((node) => (node?.__typename === 'Group' ? [node] : []));
  if (groups.length === 0) throw new Error('These groups have been deleted.');
  return [...new Map(groups.map((group) => [group.id, group])).values()];
}
