import { graphql, POLL_MS, useQuery } from '../../api';
import { useLastAnswer } from '../../api/use-last-answer';
import type { ListedGroup } from './use-live-groups';

export const LEFT_ROWS = graphql(`
  query LeftRows($ids: [ID!]!) {
    nodes(ids: $ids) {
      __typename
      ...ListedGroup
    }
  }
`);

const MOST_READ = 100;

/** What became of a group that is no more. */
export type Fate = 'MERGED' | 'DELETED';

/** The present state of rows that are held on screen, though the list's page no longer has them. */
export function useLeftRows(leftIds: string[]) {
  const ids = leftIds.slice(0, MOST_READ);
  // The feed says no more of a group once it fails the filter.
  const query = useQuery(LEFT_ROWS, { ids }, { enabled: ids.length > 0, refetchInterval: POLL_MS });
  const answer = useLastAnswer(ids, query.data);
  const groups = new Map<string, ListedGroup>();
  const fates = new Map<string, Fate>();
  for (const [at, id] of answer?.asked.entries() ?? []) {
    if (!ids.includes(id)) continue;
    const node = answer?.data.nodes[at];
    if (node?.__typename !== 'Group') fates.set(id, 'DELETED');
    // The id of a merged group leads to the group that took it in.
    else if (node.id !== id) fates.set(id, 'MERGED');
    else groups.set(id, node);
  }
  return { groups, fates };
}
