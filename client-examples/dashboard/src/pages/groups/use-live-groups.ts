import { useState } from 'react';
import { graphql, useQuery, useSubscription } from '../../api';
import { useLiveRefresh } from '../../api/use-live-refresh';
import { GROUP_MATCHES } from '../../filter/group-matches';
import type { ListedGroupFragment } from '../../generated/graphql';
import { ALL_PROJECTS, useSession } from '../../session/session';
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
      totalCount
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
const CREATED = graphql(`
  subscription ListedGroupCreated($project: String!, $after: String) {
    groupCreated(project: $project, after: $after) {
      cursor
      id
    }
  }
`);
const UPDATED = graphql(`
  subscription ListedGroupUpdated($project: String!, $after: String) {
    groupUpdated(project: $project, after: $after) {
      cursor
      id
      status
    }
  }
`);
const REMOVED = graphql(`
  subscription ListedGroupRemoved($project: String!, $after: String) {
    groupRemoved(project: $project, after: $after) {
      cursor
      groupId
      group {
        id
      }
    }
  }
`);
const LIVE = [LIST, LEFT_ROWS];
/** These keep their own pace, so that a slow count does not hold the rows back. */
const LIVE_BESIDE = [STATUS_COUNTS, GROUP_MATCHES, MATCHING_ERRORS];
const LIVE_ON_NEW_GROUP = [FILTER_VALUES, FILTER_VALUES_OF_ALL];

export type ListedGroup = ListedGroupFragment;

/** The feed says that something changed, and the server then filters and sorts again. */
export function useLiveGroups({ variables }: ListAddress) {
  const project = useSession().project.slug;
  const query = useQuery(LIST, { project, ...variables }, { keepPrevious: true });
  const refreshList = useLiveRefresh(LIVE);
  const refreshBeside = useLiveRefresh(LIVE_BESIDE);
  const refreshFilters = useLiveRefresh(LIVE_ON_NEW_GROUP);
  const [after, setAfter] = useState<string>();
  if (!after && query.data) setAfter(query.data.groups.feedCursor);

  function refreshAll(): void {
    refreshList();
    refreshBeside();
  }
  const feed = after && project !== ALL_PROJECTS.slug ? { project, after } : null;
  useSubscription(CREATED, feed, () => {
    refreshAll();
    refreshFilters();
  });
  useSubscription(UPDATED, feed, refreshAll);
  useSubscription(REMOVED, feed, refreshAll);
  return query;
}
