import { graphql, useQuery } from '../../api';
import type { ListedGroup } from './use-live-groups';

const DIFFERENCES = graphql(`
  query TwinDifferences($ids: [ID!]!) {
    nodes(ids: $ids) {
      __typename
      ... on Group {
        id
        keys(first: 1) {
          nodes {
            explanation {
              parts
            }
          }
        }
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

/** The parts of a key that tell two places in one function apart. */
const CLUE = /^(?:line|receiver): /;

/**
 * Groups with one title and culprit look like duplicates, and most often differ in their causes
 * or their places in one function. Gives those by group. They are asked for apart, to keep the live query light.
 */
export function useTwinDifferences(rows: ListedGroup[]): Map<string, string> {
  const ids = rows
    .filter((a) =>
      rows.some(
        (b) =>
          a !== b &&
          a.project.slug === b.project.slug &&
          a.title === b.title &&
          a.culprit === b.culprit,
      ),
    )
    .map(({ id }) => id)
    .toSorted();
  const { data } = useQuery(DIFFERENCES, { ids }, { enabled: ids.length > 0, keepPrevious: true });
  const differences = new Map<string, string>();
  for (const node of data?.nodes ?? []) {
    if (node?.__typename !== 'Group') continue;
    const cause = node.latestOccurrence?.causes[0];
    const causeText = cause?.message || cause?.type;
    const clue = node.keys.nodes[0]?.explanation.parts.findLast((part) => CLUE.test(part));
    const text = causeText ? `Cause: ${causeText}` : clue?.replace(CLUE, 'At: ');
    if (text) differences.set(node.id, text);
  }
  return differences;
}
