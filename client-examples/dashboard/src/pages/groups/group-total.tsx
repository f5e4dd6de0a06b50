import { namesStatus } from '../../filter/search-terms';
import { counted } from '../../format/count';
import type { ListAddress } from './list-address';
import { useStatusCounts } from './use-status-counts';

/** From the tabs' counts: a ranked page need not wait for every group to be counted. */
export function GroupTotal({ address }: { address: ListAddress }) {
  const { search, status: shown } = address.variables.filter;
  const { counts, isStale } = useStatusCounts(address);
  if (!counts || isStale) return null;
  const total = counts.byStatus
    .filter(({ status }) => !shown || namesStatus(search ?? '') || shown.includes(status))
    .reduce((sum, { count }) => sum + count, 0);
  return <span className="muted">{counted(total, 'group')}</span>;
}
