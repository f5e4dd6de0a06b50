import { graphql, useQuery } from '../../api';
import type { ListedGroup } from './use-live-groups';

const CAUSES = graphql(`
  query TwinCauses($ids: [ID!]!) {
    nodes(ids: $ids) {
      __typename
      ... on Group {
        id
        latestOccurrence {
          causes {
            type
            message
          }
        }
      }
    }
  }
`);

/**
 * Groups with one title and culprit look like duplicates, and most often differ in their causes.
 * Gives those causes by group. They are asked for apart, to keep the live query light.
 */
export function useTwinCauses(rows: ListedGroup[]): Map<string, string> {
  const ids = rows
    .filter((a) => rows.some((b) => a !== b && a.title === b.title && a.culprit === b.culprit))
    .map(({ id }) => id)
    .toSorted();
  const { data } = useQuery(CAUSES, { ids }, { enabled: ids.length > 0, keepPrevious: true });
  const causes = new Map<string, string>();
  for (const node of data?.nodes ?? []) {
    if (node?.__typename !== 'Group') continue;
    const cause = node.latestOccurrence?.causes[0];
    const text = cause?.message || cause?.type;
    if (text) causes.set(node.id, text);
  }
  return causes;
}
