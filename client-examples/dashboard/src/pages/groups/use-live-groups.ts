import { useState } from 'react';
import { graphql, useQuery, useSubscription } from '../../api';
import { useLiveRefresh } from '../../api/use-live-refresh';
import type { GroupListQuery, GroupStatus } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { FILTER_VALUES } from './filters';
import type { ListAddress } from './list-address';
import { LEFT_ROWS } from './use-left-rows';

const LIST = graphql(`
  query GroupList(
    $project: String!
    $filter: GroupFilter
    $sort: GroupSort
    $direction: Direction
    $after: String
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
      nodes {
        ...ListedGroup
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
const LIVE_ON_NEW_GROUP = [FILTER_VALUES];

export type ListedGroup = GroupListQuery['groups']['nodes'][number];

/** What became of a group, for a row that is still shown though it has left the list. */
export type Fate = GroupStatus | 'MERGED' | 'DELETED';

/** The feed says that something changed, and the server then filters and sorts again. */
export function useLiveGroups({ variables }: ListAddress) {
  const project = useSession().project.slug;
  const query = useQuery(LIST, { project, ...variables }, { keepPrevious: true });
  const refreshList = useLiveRefresh(LIVE);
  const refreshFilters = useLiveRefresh(LIVE_ON_NEW_GROUP);
  const [fates] = useState(() => new Map<string, Fate>());
  const [after, setAfter] = useState<string>();
  if (!after && query.data) setAfter(query.data.groups.feedCursor);

  const feed = after ? { project, after } : null;
  useSubscription(CREATED, feed, ({ groupCreated: { id } }) => {
    fates.delete(id);
    refreshList();
    refreshFilters();
  });
  useSubscription(UPDATED, feed, ({ groupUpdated: { id, status } }) => {
    fates.set(id, status);
    refreshList();
  });
  useSubscription(REMOVED, feed, ({ groupRemoved: { groupId, group } }) => {
    fates.set(groupId, group ? 'MERGED' : 'DELETED');
    refreshList();
  });
  return { query, fates };
}
