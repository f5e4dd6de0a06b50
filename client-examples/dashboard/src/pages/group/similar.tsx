import { Link } from 'wouter';
import { graphql, useQuery } from '../../api';
import { Badge, Button, EmptyState, Loaded } from '../../components';
import { counted, formatShare } from '../../format/count';
import { useSession } from '../../session/session';
import { groupPath } from '../../shell/paths';
import { StatusBadge } from '../../triage/badges';
import { merge } from '../../triage/merge';
import { useAction } from '../../triage/use-action';
import type { Group } from './overview';

const SIMILAR = graphql(`
  query SimilarGroups($id: ID!) {
    group(id: $id) {
      similar {
        score
        plugin
        reason
        differences
        group {
          id
          title
          culprit
          count
          status
        }
      }
    }
  }
`);

/** The API compares any two groups. Here the first is always the one on screen. */
function fromHere(difference: string): string {
  return difference
    .replace(/^Only the first /, 'Only this group ')
    .replace(/^Only the second /, 'Only the other ')
    .replace(/^The first (is keyed by .* and) the second /, 'This group $1 the other ');
}

export function Similar({ group: { id } }: { group: Group }) {
  const { viewer, project } = useSession();
  const query = useQuery(SIMILAR, { id });
  const { run, isPending } = useAction();
  return (
    <Loaded query={query}>
      {(data) =>
        data.group?.similar.length ? (
          data.group.similar.map(({ group, score, plugin, reason, differences }) => (
            <article key={group.id} className="stack entry">
              <div className="entry-head">
                <h3>
                  <Link href={groupPath(project.slug, group.id)}>{group.title}</Link>
                </h3>
                {viewer.mayTriage && (
                  <Button busy={isPending} onClick={() => run(() => merge([id, group.id]))}>
                    Merge in
                  </Button>
                )}
              </div>
              <div className="row muted small">
                <Badge tone="accent">{formatShare(score)} alike</Badge>
                {group.status !== 'OPEN' && <StatusBadge status={group.status} />}
                <span>{counted(group.count, 'error')}</span>
                <code>{group.culprit}</code>
              </div>
              <dl className="pairs">
                <div>
                  <dt>Found by {plugin}</dt>
                  <dd>{reason}</dd>
                </div>
                {differences.length > 0 && (
                  <div>
                    <dt>Differences</dt>
                    <dd>
                      <ul className="plain-list">
                        {differences.map((difference, index) => (
                          <li key={index}>{fromHere(difference)}</li>
                        ))}
                      </ul>
                    </dd>
                  </div>
                )}
              </dl>
            </article>
          ))
        ) : (
          <EmptyState title="No similar groups">
            No plugin finds another group near this one.
          </EmptyState>
        )
      }
    </Loaded>
  );
}
