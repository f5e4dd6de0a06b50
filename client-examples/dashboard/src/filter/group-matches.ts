import { graphql } from '../api';

export const GROUP_MATCHES = graphql(`
  query GroupMatches($ids: [ID!]!, $filter: GroupFilter) {
    nodes(ids: $ids) {
      __typename
      ... on Group {
        id
        matches(filter: $filter) {
          count
          isCountExact
          userCount
          isUserCountExact
        }
      }
    }
  }
`);
