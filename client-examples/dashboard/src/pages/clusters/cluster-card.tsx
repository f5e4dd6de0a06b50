import { useState } from 'react';
import { Link } from 'wouter';
import { graphql, request, useMutation } from '../../api';
import { Badge, Button, Time, toast } from '../../components';
import { ConfirmButton } from '../../components/confirm-button';
import { counted, formatShare } from '../../format/count';
import { labelOf } from '../../format/words';
import type { SuggestedClustersQuery } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { groupPath } from '../../shell/paths';

const ACCEPT = graphql(`
  mutation AcceptCluster($ids: [ID!]!) {
    acceptCluster(ids: $ids) {
      id
      title
    }
  }
`);
const DISMISS = graphql(`
  mutation DismissCluster($ids: [ID!]!) {
    dismissCluster(ids: $ids) {
      id
    }
  }
`);
const UNDO = graphql(`
  mutation UndoCluster($id: ID!, $groups: [ID!]) {
    unmergeGroup(id: $id, groups: $groups, keepApart: false) {
      id
    }
  }
`);

export function ClusterCard({
  cluster: { score, groupIds, groups, reasons },
}: {
  cluster: SuggestedClustersQuery['clusters'][number];
}) {
  const { project, viewer } = useSession();
  const [leftOut, setLeftOut] = useState<string[]>([]);
  // Only what is on screen is acted on. The rest of a large cluster is suggested afterwards.
  const ids = groups.map(({ id }) => id).filter((id) => !leftOut.includes(id));
  const unshown = groupIds.length - groups.length;
  return (
    <article className="card stack">
      <div className="row spread">
        <div className="row">
          <h2>{counted(groupIds.length, 'group')}</h2>
          <Badge tone="accent">Score {formatShare(score)}</Badge>
        </div>
        {viewer.mayTriage && <Decision ids={ids} />}
      </div>
      <ul className="plain-list cluster-reasons" aria-label="Why">
        {reasons.map(({ plugin, text }) => (
          <li key={text}>
            {text} <span className="muted small">({plugin})</span>
          </li>
        ))}
      </ul>
      <ul className="plain-list cluster-groups">
        {groups.map(({ id, title, culprit, status, count, lastSeen }) => (
          <li key={id}>
            {viewer.mayTriage && (
              <input
                type="checkbox"
                aria-label={`Include ${title}`}
                checked={ids.includes(id)}
                onChange={({ target }) =>
                  setLeftOut(
                    target.checked ? leftOut.filter((other) => other !== id) : [...leftOut, id],
                  )
                }
              />
            )}
            <div>
              <Link href={groupPath(project.slug, id)}>{title}</Link>{' '}
              {status !== 'OPEN' && <Badge>{labelOf(status)}</Badge>}
              <p className="muted small">
                {culprit && `${culprit} · `}
                {counted(count, 'error')} · <Time value={lastSeen} />
              </p>
            </div>
          </li>
        ))}
      </ul>
      {unshown > 0 && (
        <p className="muted">
          And {counted(unshown, 'newer group')}, which a decision here leaves out.
        </p>
      )}
    </article>
  );
}

function Decision({ ids }: { ids: string[] }) {
  const accept = useMutation(ACCEPT, {
    onSuccess: ({ acceptCluster: { id, title } }) =>
      toast(`Merged ${ids.length} groups into ${title}`, {
        undo: () => request(UNDO, { id, groups: ids.filter((other) => other !== id) }),
      }),
  });
  if (ids.length < 2) return <p className="muted">Choose two or more.</p>;
  return (
    <div className="row">
      <ConfirmButton
        label="Dismiss"
        subject={`these ${ids.length} groups`}
        onConfirm={() => request(DISMISS, { ids })}
      >
        <p>No two of them will be suggested together again, or merged automatically.</p>
      </ConfirmButton>
      <Button variant="primary" busy={accept.isPending} onClick={() => accept.mutate({ ids })}>
        Merge {ids.length}
      </Button>
    </div>
  );
}
