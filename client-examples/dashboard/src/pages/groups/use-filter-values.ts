import { graphql, POLL_MS, useQuery } from '../../api';
import { ALL_PROJECTS, useSession } from '../../session/session';

export const FILTER_VALUES = graphql(`
  query FilterValues($project: String!) {
    project(slug: $project) {
      facets(names: ["app", "environment"], valuesPerFacet: 100) {
        ...FacetValues
      }
    }
    releases(project: $project, first: 100) {
      nodes {
        name
      }
    }
  }
  fragment FacetValues on Facet {
    name
    values {
      value
    }
  }
`);
// Releases of different projects have no order among them, so the commonest are offered.
export const FILTER_VALUES_OF_ALL = graphql(`
  query FilterValuesOfAll {
    projects {
      facets(names: ["app", "environment", "release"], first: 3, valuesPerFacet: 20) {
        ...FacetValues
      }
    }
  }
`);

/** Gives the values to choose from for `app`, `environment` or `release`. */
export function useFilterValues(): (name: string) => string[] {
  const project = useSession().project.slug;
  const isAll = project === ALL_PROJECTS.slug;
  const polled = (enabled: boolean) => ({ enabled, refetchInterval: POLL_MS });
  const one = useQuery(FILTER_VALUES, { project }, polled(!isAll)).data;
  const all = useQuery(FILTER_VALUES_OF_ALL, {}, polled(isAll)).data;
  const facets = isAll ? all?.projects.flatMap((each) => each.facets) : one?.project.facets;
  return (name) => {
    if (name === 'release' && one) return one.releases.nodes.map((release) => release.name);
    return (facets ?? [])
      .filter((facet) => facet.name === name)
      .flatMap(({ values }) => values.map(({ value }) => value));
  };
}
