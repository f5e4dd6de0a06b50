import { useState } from 'react';
import { graphql, useQuery, useSubscription } from '../../api';
import { useLiveRefresh } from '../../api/use-live-refresh';
import { GROUP_MATCHES } from '../../filter/group-matches';
import type { ListedGroupFragment } from '../../generated/graphql';
import { useSession } from '../../session/session';
import type { ListAddress } from './list-address';
import { MATCHING_ERRORS } from './matching-errors';
import { FILTER_VALUES, FILTER_VALUES_OF_ALL } from './use-filter-values';
import { LEFT_ROWS } from './use-left-rows';
import { STATUS_COUNTS } from './use-status-counts';

const LIST = graphql(`
  query GroupList(
    $project: String!
    $filter: GroupFilter
    $sort: GroupSort
    $direction: Direction
    $after: String
    $withMatches: Boolean! = false
    $withUsers: Boolean! = false
  ) {
    groups(
      project: $project
      filter: $filter
      sort: $sort
      direction: $direction
      after: $after
      first: 50
    ) {
      feedCursor
      pageInfo {
        hasNextPage
        hasPreviousPage
        endCursor
      }
      edges {
        matches @include(if: $withMatches) {
          count
          isCountExact
          userCount @include(if: $withUsers)
          isUserCountExact @include(if: $withUsers)
        }
        node {
          ...ListedGroup
        }
      }
    }
    anyGroup: groups(project: $project, first: 1) {
      nodes {
        id
      }
    }
  }
  fragment ListedGroup on Group {
    id
    title
    culprit
    level
    status
    count
    userCount
    reopenCount
    assignee {
      name
    }
    firstSeen
    lastSeen
    apps(first: 3)
    environments(first: 3)
    releases(first: 1)
    project {
      slug
      name
    }
    frequency {
      count
    }
  }
`);
const CHANGED = graphql(`
  subscription ListedGroupChanged($project: String!, $filter: GroupFilter, $after: String) {
    groupChanged(project: $project, filter: $filter, after: $after) {
      cursor
      kind
    }
  }
`);
const LIVE = [LIST, LEFT_ROWS];
/** These keep their own pace, so that a slow count does not hold the rows back. */
const LIVE_BESIDE = [STATUS_COUNTS, GROUP_MATCHES, MATCHING_ERRORS];
const LIVE_ON_NEW_GROUP = [FILTER_VALUES, FILTER_VALUES_OF_ALL];

export type ListedGroup = ListedGroupFragment;

/** The feed says that something changed, and the server then filters and sorts again. */
export function useLiveGroups({ variables, anyStatusFilter }: ListAddress) {
  const project = useSession().project.slug;
  const query = useQuery(LIST, { project, ...variables }, { keepPrevious: true });
  const refreshList = useLiveRefresh(LIVE);
  const refreshBeside = useLiveRefresh(LIVE_BESIDE);
  const refreshFilters = useLiveRefresh(LIVE_ON_NEW_GROUP);

  // The tabs count groups of every status. An empty project waits for any group at all.
  const filter = query.data?.anyGroup.nodes.length === 0 ? undefined : anyStatusFilter;
  // Each list is followed from where it was first read.
  const list = JSON.stringify([variables, filter]);
  const [start, setStart] = useState<{ list: string; after: string }>();
  if (start?.list !== list && query.data && !query.isPlaceholderData)
    setStart({ list, after: query.data.groups.feedCursor });

  const feed = start?.list === list ? { project, filter, after: start.after } : null;
  useSubscription(CHANGED, feed, ({ groupChanged: { kind } }) => {
    refreshList();
    refreshBeside();
    if (kind === 'ENTERED') refreshFilters();
  });
  return query;
}
