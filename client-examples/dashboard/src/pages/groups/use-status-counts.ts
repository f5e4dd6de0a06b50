import { graphql, useQuery } from '../../api';
import { useSession } from '../../session/session';
import type { ListAddress } from './list-address';

export const STATUS_COUNTS = graphql(`
  query StatusCounts($project: String!, $filter: GroupFilter) {
    groupCounts(project: $project, filter: $filter) {
      total
      byStatus {
        status
        count
      }
    }
  }
`);

/** How many groups of each status pass the rest of the filter. */
export function useStatusCounts({ anyStatusFilter: filter }: ListAddress) {
  const project = useSession().project.slug;
  const query = useQuery(STATUS_COUNTS, { project, filter }, { keepPrevious: true });
  return { counts: query.data?.groupCounts, isStale: query.isPlaceholderData };
}
