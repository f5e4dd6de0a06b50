import { useState } from 'react';
import { Button } from '../../components';
import { useShortcuts } from '../../components/use-shortcuts';
import { useSession } from '../../session/session';
import { assign, ME, type Assignee } from '../../triage/assign';
import { AssignDialog } from '../../triage/assign-dialog';
import { useAction } from '../../triage/use-action';
import { IssueDialog } from './issue-dialog';
import type { Group } from './overview';

export function Ownership({ group }: { group: Group }) {
  const { viewer } = useSession();
  const [dialog, setDialog] = useState<'assign' | 'issue'>();
  const { queue, isPending } = useAction();
  const { id, assignee, issueUrl } = group;
  const close = () => setDialog(undefined);
  const give = (person: Assignee | undefined) =>
    void queue(person?.id ?? '', () => assign([id], person));
  const mayTake = viewer.mayTriage && !!viewer.person && viewer.person.id !== assignee?.id;
  useShortcuts({ t: mayTake && (() => give(ME)) });

  if (!viewer.mayTriage && !assignee && !issueUrl) return null;
  return (
    <div className="row ownership">
      <span className={assignee ? undefined : 'muted'}>
        {assignee ? (
          <>
            Assigned to <strong>{assignee.name}</strong>
          </>
        ) : (
          'Unassigned'
        )}
      </span>
      {mayTake && (
        <Button busy={isPending} onClick={() => give(ME)}>
          Take
        </Button>
      )}
      {viewer.mayTriage && (
        <Button variant="quiet" onClick={() => setDialog('assign')}>
          Assign…
        </Button>
      )}
      {issueUrl && (
        <a className="truncate" href={issueUrl} title={issueUrl} target="_blank" rel="noreferrer">
          {issueUrl.replace(/^https?:\/\//, '')}
        </a>
      )}
      {viewer.mayTriage && (
        <Button variant="quiet" onClick={() => setDialog('issue')}>
          {issueUrl ? 'Change the link…' : 'Link an issue…'}
        </Button>
      )}
      {dialog === 'assign' && (
        <AssignDialog
          title="Assign the group"
          project={group.project.slug}
          chosenId={assignee?.id}
          onChoose={give}
          onClose={close}
        />
      )}
      {dialog === 'issue' && <IssueDialog group={group} onClose={close} />}
    </div>
  );
}
