import { graphql, POLL_MS, useQuery } from '../../api';
import { Card, Loaded, Table } from '../../components';
import { formatCount } from '../../format/count';
import type { DropReason, DroppedErrorsQuery } from '../../generated/graphql';
import { useSession } from '../../session/session';

const DROPPED = graphql(`
  query DroppedErrors($project: String!) {
    project(slug: $project) {
      dropped {
        reason
        count
        rule {
          name
        }
      }
    }
  }
`);

const REASONS: Record<DropReason, string> = {
  RULE: 'A rule that has been deleted',
  PLUGIN: 'A plugin dropped them',
  RATE_LIMITED: 'Past the rate limit',
  REFUSED: 'Unreadable or empty',
  TOO_LARGE: 'The request was too large',
  UNAVAILABLE: 'The server could not store them then',
  CLIENT_RATE_LIMITED: 'Not sent: the SDK kept to the rate limit',
  CLIENT_OVERFLOWED: "Not sent: the SDK's queue was full",
  CLIENT_FAILED: 'The SDK failed to send them',
  CLIENT_FILTERED: 'Not sent: sampled or filtered in the SDK',
};

function totalsOf(hours: DroppedErrorsQuery['project']['dropped']): [string, number][] {
  const totals = new Map<string, number>();
  for (const { reason, rule, count } of hours) {
    const why = rule ? `Rule: ${rule.name}` : REASONS[reason];
    totals.set(why, (totals.get(why) ?? 0) + count);
  }
  return [...totals].toSorted(([, a], [, b]) => b - a);
}

export function DroppedErrors() {
  const query = useQuery(
    DROPPED,
    { project: useSession().project.slug },
    { refetchInterval: POLL_MS },
  );
  return (
    <Card title="Dropped errors">
      <Loaded query={query}>
        {({ project: { dropped } }) =>
          dropped.length === 0 ? (
            <p className="muted">None was dropped in the last 24 hours.</p>
          ) : (
            <Table label="Dropped errors by reason" columns={['Why', 'Last 24 hours']}>
              {totalsOf(dropped).map(([why, count]) => (
                <tr key={why}>
                  <td>{why}</td>
                  <td>{formatCount(count)}</td>
                </tr>
              ))}
            </Table>
          )
        }
      </Loaded>
    </Card>
  );
}
