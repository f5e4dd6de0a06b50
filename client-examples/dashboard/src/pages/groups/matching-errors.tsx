import { Link } from 'wouter';
import { graphql, useQuery } from '../../api';
import { Button, Card, Loaded, Time } from '../../components';
import { Pager } from '../../components/pager';
import { findsOnlyGroups } from '../../filter/search-terms';
import type { MatchingErrorsQuery } from '../../generated/graphql';
import { ALL_PROJECTS, useSession } from '../../session/session';
import { groupPath } from '../../shell/paths';
import { StatusBadge } from '../../triage/badges';
import type { ListAddress } from './list-address';
import { useHeldRows } from './use-held-rows';

// It has no `totalCount`, which would read every match.
export const MATCHING_ERRORS = graphql(`
  query MatchingErrors($project: String!, $filter: OccurrenceFilter, $after: String) {
    occurrences(project: $project, filter: $filter, after: $after, first: 20) {
      pageInfo {
        hasNextPage
        hasPreviousPage
        endCursor
      }
      nodes {
        id
        timestamp
        type
        message
        transaction
        release
        environment
        userId
        group {
          id
          title
          status
          project {
            slug
            name
          }
        }
      }
    }
  }
`);

type Found = MatchingErrorsQuery['occurrences']['nodes'];

interface Props {
  address: ListAddress;
  /** Someone is working with them, so they keep their places. */
  isHeld: boolean;
}

/** The single errors that a search finds, whatever the status of their groups. */
export function MatchingErrors({ address, isHeld }: Props) {
  const { search, assignee, firstRelease, regressedIn } = address.anyStatusFilter;
  if (findsOnlyGroups(search) || firstRelease || regressedIn || assignee) {
    return (
      <p className="muted">
        To see single errors too, search without is:, and without an assignee, or new or regressed
        in a release.
      </p>
    );
  }
  return <ErrorPages address={address} isHeld={isHeld} />;
}

function ErrorPages({ address, isHeld }: Props) {
  const { params, errorFilter, change } = address;
  const project = useSession().project.slug;
  const variables = { project, filter: errorFilter, after: params.get('errorsAfter') };
  const query = useQuery(MATCHING_ERRORS, variables, { keepPrevious: true });
  return (
    <Card title="Matching errors">
      <Loaded query={query}>
        {({ occurrences }) => (
          <>
            <ErrorList
              errors={occurrences.nodes}
              view={JSON.stringify([variables, query.isPlaceholderData])}
              address={address}
              isHeld={isHeld}
            />
            <Pager
              pageInfo={occurrences.pageInfo}
              labels={['Latest errors', 'Older errors']}
              onPage={(errorsAfter) => change({ after: params.get('after'), errorsAfter })}
            />
          </>
        )}
      </Loaded>
    </Card>
  );
}

function ErrorList({ errors, view, address, isHeld }: Props & { errors: Found; view: string }) {
  const namesProjects = useSession().project.slug === ALL_PROJECTS.slug;
  const { rows, waitingCount, showLatest } = useHeldRows(errors, isHeld, view);
  if (rows.length === 0) return <p className="muted">No stored error matches.</p>;
  return (
    <div>
      <div className="row spread card-head">
        <p className="muted">Latest first, in groups of any status.</p>
        {waitingCount > 0 && <Button onClick={showLatest}>Show newer</Button>}
      </div>
      <ol className="plain-list found-errors">
        {rows.map(({ id, group, ...error }) => (
          <li key={id}>
            <Link
              className="mono excerpt"
              href={groupPath(group.project.slug, group.id, { ...address.carried, occurrence: id })}
            >
              {[error.type, error.message].filter(Boolean).join(': ') || group.title}
            </Link>
            <div className="row muted small">
              <Time value={error.timestamp} />
              {group.status !== 'OPEN' && <StatusBadge status={group.status} />}
              {namesProjects && <strong className="truncate">{group.project.name}</strong>}
              {[
                error.userId && `user ${error.userId}`,
                error.transaction,
                error.release,
                error.environment,
              ].map(
                (detail, at) =>
                  detail && (
                    <span key={at} className="truncate">
                      {detail}
                    </span>
                  ),
              )}
            </div>
          </li>
        ))}
      </ol>
    </div>
  );
}
