import { Button } from '../../components';
import { counted } from '../../format/count';
import { useSession } from '../../session/session';
import { undoSplit, unmerge } from '../../triage/merge';
import { useAction } from '../../triage/use-action';

interface Props {
  id: string;
  mergedGroups: { groupId: string; title: string; count: number }[];
  splitBy: string[];
}

/** The merges and splits that made the group what it is. */
export function Lineage({ id, mergedGroups, splitBy }: Props) {
  const { mayTriage } = useSession().viewer;
  const { run, isPending } = useAction();
  return (
    <>
      {splitBy.length > 0 && (
        <div className="entry-head lineage">
          <p>
            <span className="muted">Split by</span> <code>{splitBy.join(', ')}</code>
          </p>
          {mayTriage && (
            <Button busy={isPending} onClick={() => run(() => undoSplit(id))}>
              Merge back
            </Button>
          )}
        </div>
      )}
      {mergedGroups.map(({ groupId, title, count }) => (
        <div key={groupId} className="entry-head lineage">
          <p>
            <span className="muted">Merged in</span> {title}
          </p>
          <span className="muted">{counted(count, 'error')}</span>
          {mayTriage && count > 0 && (
            <Button busy={isPending} onClick={() => run(() => unmerge(id, groupId))}>
              Unmerge
            </Button>
          )}
        </div>
      ))}
    </>
  );
}
