import { graphql, POLL_MS, useQuery } from '../../api';
import { ALL_PROJECTS, useSession } from '../../session/session';

const INDEXING = graphql(`
  query IndexingProjects {
    projects {
      slug
      isIndexing
    }
  }
`);

export function IndexingNotice() {
  const shown = useSession().project.slug;
  const { data } = useQuery(INDEXING, {}, { refetchInterval: POLL_MS });
  const isIndexing = data?.projects.some(
    (project) => project.isIndexing && [project.slug, ALL_PROJECTS.slug].includes(shown),
  );
  if (!isIndexing) return null;
  return <p className="notice">Older errors are still being indexed, so a search may miss them.</p>;
}
