import { useQuery } from '../../api';
import { useLastAnswer } from '../../api/use-last-answer';
import { GROUP_MATCHES } from '../../filter/group-matches';
import type { Figure } from '../../filter/match-figure';
import type { GroupListQuery } from '../../generated/graphql';
import type { ListAddress } from './list-address';

const MOST_READ = 150;

export interface RowMatches {
  errors?: Figure;
  users?: Figure;
}

/**
 * Each row's matching errors and users, if the list counts them. Users take longer to count, so a
 * second request brings what the list did not: those, and the figures of held rows that it has lost.
 */
export function useRowMatches(
  rowIds: string[],
  edges: GroupListQuery['groups']['edges'],
  { errorFilter: filter, variables: { withMatches } }: ListAddress,
  isStale: boolean,
): Map<string, RowMatches> {
  const listed = new Map(edges.map(({ node, matches }) => [node.id, matches]));
  const ids = rowIds
    .filter((id) => listed.get(id)?.userCount === undefined)
    .slice(0, MOST_READ)
    .toSorted();
  const enabled = withMatches && !isStale && ids.length > 0;
  const asked = JSON.stringify(filter);
  const answer = useLastAnswer(asked, useQuery(GROUP_MATCHES, { ids, filter }, { enabled }).data);
  // Stale rows keep the figures that they had. Others never show those of another filter.
  const nodes = answer && (isStale || answer.asked === asked) ? answer.data.nodes : [];
  const later = new Map(
    nodes.flatMap((node) => (node?.__typename === 'Group' ? [[node.id, node.matches]] : [])),
  );
  if (!edges.some(({ matches }) => matches) && (isStale || !withMatches)) return new Map();
  return new Map(
    rowIds.map((id) => {
      const known = { ...later.get(id), ...listed.get(id) };
      const errors = figureOf(known.count, known.isCountExact);
      return [id, { errors, users: figureOf(known.userCount, known.isUserCountExact) }];
    }),
  );
}

function figureOf(count: number | undefined, isExact = true): Figure | undefined {
  return count === undefined ? undefined : { count, isExact };
}
