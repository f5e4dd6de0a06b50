import { graphql } from '../../api';
import type { GroupOverviewQuery } from '../../generated/graphql';

export const OVERVIEW = graphql(`
  query GroupOverview($project: String!, $id: ID!) {
    groups(project: $project, first: 0) {
      feedCursor
    }
    group(id: $id) {
      id
      title
      culprit
      level
      status
      count
      storedCount
      userCount
      firstSeen
      lastSeen
      reopenCount
      invariants
      issueUrl
      assignee {
        id
        name
      }
      splitBy
      splitFrom {
        id
        title
      }
      branches(first: 100) {
        id
        title
        status
        count
      }
      project {
        slug
      }
      predecessor {
        id
      }
      successor {
        id
      }
      latestRelease
      releases(first: 1)
      firstRelease {
        name
      }
      latestOccurrence {
        id
      }
      callers(first: 8) {
        name
        count
        otherCount
        isExact
        values {
          value
          count
        }
      }
      facets(first: 30, valuesPerFacet: 4) {
        name
        isExact
        values {
          value
          share
        }
      }
    }
  }
`);

export type Group = NonNullable<GroupOverviewQuery['group']>;
