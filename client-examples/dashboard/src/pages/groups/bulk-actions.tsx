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
  onNextRelease: () => void;
  onMerge: () => void;
}

export function BulkActions({ selected, busy, onStatus, onNextRelease, onMerge }: Props) {
  const useful = VERBS.filter(([status]) => selected.some((group) => group.status !== status));
  const isOneProject = new Set(selected.map(({ project }) => project.slug)).size === 1;
  // Errors that name no release would never reopen their group.
  const haveReleases = selected.every(({ releases }) => releases.length > 0);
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
      {selected.length > 1 && isOneProject && (
        <Button busy={busy} onClick={onMerge}>
          Merge
        </Button>
      )}
      {haveReleases && (
        <Button busy={busy} onClick={onNextRelease}>
          Resolve in the next release
        </Button>
      )}
    </>
  );
}
