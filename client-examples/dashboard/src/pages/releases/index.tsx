import { useSearchParams } from 'wouter';
import { graphql, POLL_MS, useQuery } from '../../api';
import { EmptyState, Loaded, Page } from '../../components';
import { Pager } from '../../components/pager';
import { useSession } from '../../session/session';
import { ReleaseCard } from './release-card';
import './releases.css';

const RELEASES = graphql(`
  query ReleaseList($project: String!, $after: String) {
    releases(project: $project, after: $after, first: 10) {
      pageInfo {
        hasNextPage
        hasPreviousPage
        endCursor
      }
      nodes {
        ...ListedRelease
      }
    }
  }
  fragment ListedRelease on Release {
    id
    name
    count
    firstSeen
    lastSeen
    newGroups(first: 3, sort: COUNT) {
      ...ReleaseGroups
    }
    regressedGroups(first: 3, sort: COUNT) {
      ...ReleaseGroups
    }
  }
  fragment ReleaseGroups on GroupConnection {
    totalCount
    nodes {
      id
      title
      status
      environments(first: 3)
    }
  }
`);

export default function ReleasesPage() {
  const project = useSession().project.slug;
  const [params, setParams] = useSearchParams();
  const query = useQuery(
    RELEASES,
    { project, after: params.get('after') },
    { keepPrevious: true, refetchInterval: POLL_MS },
  );
  return (
    <Page title="Releases" description="What each release broke, the latest first.">
      <Loaded query={query}>
        {({ releases }) => (
          <>
            {releases.nodes.length === 0 && (
              <EmptyState title="No releases">
                Set <code>release</code> in your SDK. A release shows here with its first error.
              </EmptyState>
            )}
            {releases.nodes.map((release) => (
              <ReleaseCard key={release.id} release={release} />
            ))}
            <Pager
              pageInfo={releases.pageInfo}
              onPage={(after) => {
                setParams(after ? { after } : {});
                scrollTo(0, 0);
              }}
            />
          </>
        )}
      </Loaded>
    </Page>
  );
}
