import { useState } from 'react';
import { graphql, useMutation, useQuery } from '../../api';
import { Badge, Button, EmptyState, Loaded, Time } from '../../components';
import { Pager } from '../../components/pager';
import type { GroupActivityQuery } from '../../generated/graphql';
import { useSession } from '../../session/session';
import type { Group } from './overview';

export const ACTIVITY = graphql(`
  query GroupActivity($id: ID!, $after: String) {
    group(id: $id) {
      activity(first: 25, after: $after) {
        pageInfo {
          hasNextPage
          hasPreviousPage
          endCursor
        }
        edges {
          cursor
          node {
            kind
            actor
            trueActor {
              kind
              name
            }
            reason
            note
            createdAt
          }
        }
      }
    }
  }
`);
const ADD_NOTE = graphql(`
  mutation AddNote($id: ID!, $note: String!) {
    addNote(id: $id, note: $note) {
      id
    }
  }
`);

type Entry = NonNullable<GroupActivityQuery['group']>['activity']['edges'][number]['node'];

export function Activity({ group: { id } }: { group: Group }) {
  const [after, setAfter] = useState<string | null>(null);
  const query = useQuery(ACTIVITY, { id, after }, { keepPrevious: true });
  return (
    <>
      {useSession().viewer.mayTriage && <NoteForm id={id} />}
      <Loaded query={query}>
        {({ group }) =>
          group?.activity.edges.length ? (
            <>
              <ol className="plain-list stack">
                {group.activity.edges.map(({ cursor, node }) => (
                  <li key={cursor} className="entry">
                    <p className="muted small">
                      {whoActed(node)} · <Time value={node.createdAt} />
                    </p>
                    <p>
                      {node.kind === 'REGRESSED' && (
                        <>
                          <Badge tone="warning">Regressed</Badge>{' '}
                        </>
                      )}
                      {node.reason}
                    </p>
                    {node.note && <blockquote className="verbatim">{node.note}</blockquote>}
                  </li>
                ))}
              </ol>
              <Pager pageInfo={group.activity.pageInfo} onPage={setAfter} />
            </>
          ) : (
            <EmptyState title="No activity yet">
              Notes, changes of status, merges and splits show here.
            </EmptyState>
          )
        }
      </Loaded>
    </>
  );
}

/** A token is always called one, since it may have a person's name. */
function whoActed({ actor, trueActor }: Entry): string {
  if (!trueActor) return actor ?? 'Sheaf';
  const { kind, name } = trueActor;
  if (actor === name) return kind === 'TOKEN' ? `The token ${name}` : name;
  const truly = kind === 'TOKEN' ? `the token ${name}` : name;
  return actor === null ? `Sheaf, for ${truly}` : `${actor}, by ${truly}`;
}

function NoteForm({ id }: { id: string }) {
  const [note, setNote] = useState('');
  const add = useMutation(ADD_NOTE, { onSuccess: () => setNote('') });
  return (
    <form
      className="entry-head"
      onSubmit={(event) => {
        event.preventDefault();
        add.mutate({ id, note });
      }}
    >
      <input
        aria-label="Note"
        placeholder="Leave a note"
        required
        value={note}
        onChange={({ target }) => setNote(target.value)}
      />
      <Button type="submit" busy={add.isPending}>
        Add note
      </Button>
    </form>
  );
}
