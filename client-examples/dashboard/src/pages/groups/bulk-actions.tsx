import { useState } from 'react';
import { Button } from '../../components';
import { counted } from '../../format/count';
import type { GroupStatus } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { ME, type Assignee } from '../../triage/assign';
import { AssignDialog } from '../../triage/assign-dialog';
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
  onAssign: (person: Assignee | undefined) => void;
}

export function BulkActions({ selected, busy, onStatus, onNextRelease, onMerge, onAssign }: Props) {
  const { person } = useSession().viewer;
  const [isAssigning, setAssigning] = useState(false);
  const useful = VERBS.filter(([status]) => selected.some((group) => group.status !== status));
  const [slug, otherSlug] = new Set(selected.map(({ project }) => project.slug));
  const isOneProject = slug !== undefined && otherSlug === undefined;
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
      {person && (
        <Button busy={busy} onClick={() => onAssign(ME)}>
          Take
        </Button>
      )}
      {isOneProject && (
        <Button busy={busy} onClick={() => setAssigning(true)}>
          Assign…
        </Button>
      )}
      {isOneProject && isAssigning && (
        <AssignDialog
          title={`Assign ${counted(selected.length, 'group')}`}
          project={slug}
          onChoose={onAssign}
          onClose={() => setAssigning(false)}
        />
      )}
    </>
  );
}
