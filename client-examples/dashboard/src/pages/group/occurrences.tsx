import { Link, useLocation, useSearchParams } from 'wouter';
import { graphql, useQuery } from '../../api';
import { Loaded, Table, Time } from '../../components';
import { Pager } from '../../components/pager';
import { counted, formatCount } from '../../format/count';
import { withParams } from '../../shell/paths';
import type { Group } from './overview';
import { useViewParams } from './use-view-params';

const OCCURRENCES = graphql(`
  query GroupOccurrences($id: ID!, $after: String) {
    group(id: $id) {
      occurrences(first: 25, after: $after) {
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
          release
          userId
        }
      }
    }
  }
`);

export function Occurrences({ group: { id, count, storedCount } }: { group: Group }) {
  const [path] = useLocation();
  // The page is in the address, so that Back from an occurrence returns to it.
  const [params, setParams] = useSearchParams();
  const viewParams = useViewParams();
  const after = params.get('after');
  const setAfter = (cursor: string | null) =>
    setParams(viewParams({ tab: 'occurrences', ...(cursor && { after: cursor }) }), {
      replace: true,
    });
  const query = useQuery(OCCURRENCES, { id, after }, { keepPrevious: true });
  return (
    <Loaded query={query}>
      {({ group }) =>
        group && (
          <>
            {storedCount < count && (
              <p className="muted">
                Retention has kept {formatCount(storedCount)} of {counted(count, 'error')}. The
                others are still counted.
              </p>
            )}
            <Table label="Occurrences" columns={['When', 'Original message', 'Release', 'User']}>
              {group.occurrences.nodes.map((occurrence) => (
                <tr key={occurrence.id}>
                  <td className="muted">
                    <Time value={occurrence.timestamp} />
                  </td>
                  <td className="main-cell">
                    <Link
                      className="mono excerpt"
                      href={withParams(path, viewParams({ occurrence: occurrence.id }))}
                    >
                      {occurrence.message ?? occurrence.type ?? 'No message'}
                    </Link>
                  </td>
                  <td className="truncate short-cell">{occurrence.release}</td>
                  <td className="truncate short-cell">{occurrence.userId}</td>
                </tr>
              ))}
            </Table>
            <Pager pageInfo={group.occurrences.pageInfo} onPage={setAfter} />
          </>
        )
      }
    </Loaded>
  );
}
