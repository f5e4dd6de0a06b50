import { useState } from 'react';
import { Button } from '../../components';
import { undoLatest } from '../../components/toast';
import { useShortcuts } from '../../components/use-shortcuts';
import type { GroupStatus } from '../../generated/graphql';
import { setStatus, UNTIL_NEXT_RELEASE } from '../../triage/set-status';
import { useAction } from '../../triage/use-action';
import type { Group } from './overview';
import { SplitDialog } from './split-dialog';
import { UntilDialog } from './until-dialog';

export function Actions({ group }: { group: Group }) {
  const [dialog, setDialog] = useState<'until' | 'split'>();
  const { queue, isUnderWay, isPending } = useAction();
  const close = () => setDialog(undefined);
  const to = (status: GroupStatus) => () => {
    // While a change is under way, the status on screen is not the group's.
    if (status !== group.status || isUnderWay()) queue(status, () => setStatus([group.id], status));
  };
  const resolveInNextRelease = () =>
    queue('next release', () => setStatus([group.id], 'RESOLVED', UNTIL_NEXT_RELEASE));
  useShortcuts({ r: to('RESOLVED'), m: to('MUTED'), o: to('OPEN'), z: undoLatest });

  const isOpen = group.status === 'OPEN';
  return (
    <>
      <Button variant="primary" busy={isPending} onClick={to(isOpen ? 'RESOLVED' : 'OPEN')}>
        {isOpen ? 'Resolve' : 'Reopen'}
      </Button>
      {/* Errors that name no release would never reopen it. */}
      {isOpen && group.releases.length > 0 && (
        <Button busy={isPending} onClick={resolveInNextRelease}>
          Resolve in the next release
        </Button>
      )}
      {isOpen && (
        <Button busy={isPending} onClick={to('MUTED')}>
          Mute
        </Button>
      )}
      <Button onClick={() => setDialog('until')}>Until…</Button>
      <Button onClick={() => setDialog('split')}>Split…</Button>
      {group.status !== 'ARCHIVED' && (
        <Button variant="quiet" busy={isPending} onClick={to('ARCHIVED')}>
          Archive
        </Button>
      )}
      {dialog === 'until' && <UntilDialog group={group} onClose={close} />}
      {dialog === 'split' && <SplitDialog group={group} onClose={close} />}
    </>
  );
}
