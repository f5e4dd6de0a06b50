import { Button } from '../../components';
import type { GroupStatus } from '../../generated/graphql';
import type { ListedGroup } from './use-live-groups';

const VERBS: [GroupStatus, string][] = [
  ['RESOLVED', 'Resolve'],
  ['MUTED', 'Mute'],
  ['OPEN', 'Reopen'],
  ['ARCHIVED', 'Archive'],
];

interface Props {
  selected: ListedGroup[];
  busy: boolean;
  onStatus: (status: GroupStatus) => void;
  onMerge: () => void;
}

export function BulkActions({ selected, busy, onStatus, onMerge }: Props) {
  const useful = VERBS.filter(([status]) => selected.some((group) => group.status !== status));
  return (
    <>
      <span>
        {selected.length}
        <span className="wide-only"> selected</span>
      </span>
      {useful.map(([status, verb]) => (
        <Button key={status} busy={busy} onClick={() => onStatus(status)}>
          {verb}
        </Button>
      ))}
      {selected.length > 1 && (
        <Button busy={busy} onClick={onMerge}>
          Merge
        </Button>
      )}
    </>
  );
}
