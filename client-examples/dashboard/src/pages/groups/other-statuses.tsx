import { Button } from '../../components';
import { namesStatus } from '../../filter/search-terms';
import { formatCount } from '../../format/count';
import type { ListAddress } from './list-address';
import { useStatusCounts } from './use-status-counts';

/** Offers the groups that a search finds and the chosen status leaves out. */
export function OtherStatuses({ address }: { address: ListAddress }) {
  const { search, status: shown } = address.variables.filter;
  const { counts, isStale } = useStatusCounts(address);
  if (!search || !shown || namesStatus(search) || isStale) return null;
  const others = counts?.byStatus.filter(({ status, count }) => count && !shown.includes(status));
  if (!others?.length) return null;
  const parts = others.map(({ status, count }) => `${formatCount(count)} ${status.toLowerCase()}`);
  return (
    <Button onClick={() => address.change({ status: 'all' })}>Also show {parts.join(', ')}</Button>
  );
}
