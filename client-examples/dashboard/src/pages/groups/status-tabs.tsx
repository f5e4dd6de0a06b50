import { Button } from '../../components';
import { namesStatus, withoutStatus } from '../../filter/search-terms';
import { formatCount } from '../../format/count';
import { labelOf } from '../../format/words';
import { STATUSES, type ListAddress } from './list-address';
import { useStatusCounts } from './use-status-counts';

export function StatusTabs({ address }: { address: ListAddress }) {
  const { search, status: statuses } = address.variables.filter;
  const { counts } = useStatusCounts(address);
  // An `is:` term overrules the tabs and their counts, until choosing a tab removes it.
  const isOverruled = namesStatus(search);
  const current = isOverruled ? undefined : (statuses?.[0] ?? 'ALL');
  const countOf = (status: string) =>
    status === 'ALL' ? counts?.total : counts?.byStatus.find((one) => one.status === status)?.count;
  return (
    <div role="group" aria-label="Status" className="segments status-tabs">
      {[...STATUSES, 'ALL'].map((status) => {
        const count = isOverruled ? undefined : countOf(status);
        return (
          <Button
            key={status}
            variant="quiet"
            aria-pressed={status === current}
            onClick={() =>
              address.change({
                status: status === 'OPEN' ? null : status.toLowerCase(),
                ...(isOverruled && { q: withoutStatus(search) }),
              })
            }
          >
            {labelOf(status)}{' '}
            <span className="tally small">{count !== undefined && formatCount(count)}</span>
          </Button>
        );
      })}
    </div>
  );
}
