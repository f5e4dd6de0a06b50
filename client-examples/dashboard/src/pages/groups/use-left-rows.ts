import { graphql, useQuery } from '../../api';
import type { ListedGroupFragment } from '../../generated/graphql';

export const LEFT_ROWS = graphql(`
  query LeftRows($ids: [ID!]!) {
    nodes(ids: $ids) {
      __typename
      ...ListedGroup
    }
  }
`);

const MOST_READ = 100;

/** The present figures of rows that are held on screen, though the list's page no longer has them. */
export function useLeftRows(ids: string[]): Map<string, ListedGroupFragment> {
  const { data } = useQuery(
    LEFT_ROWS,
    { ids: ids.slice(0, MOST_READ) },
    { enabled: ids.length > 0, keepPrevious: true },
  );
  return new Map(
    data?.nodes.flatMap((node) =>
      node?.__typename === 'Group' && ids.includes(node.id) ? [[node.id, node]] : [],
    ),
  );
}
