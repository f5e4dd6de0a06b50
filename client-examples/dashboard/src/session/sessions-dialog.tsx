import { graphql, request, useQuery } from '../api';
import { Badge, Dialog, Loaded, Time } from '../components';
import { ConfirmButton } from '../components/confirm-button';
import { Item, ItemList } from '../components/item-list';

const OWN = graphql(`
  query OwnSessions {
    viewer {
      person {
        login
        sessions {
          id
          browser
          isCurrent
          createdAt
          expiresAt
        }
      }
    }
  }
`);
const END = graphql(`
  mutation EndSession($id: ID!) {
    endSession(id: $id)
  }
`);

export function SessionsDialog({ onClose }: { onClose: () => void }) {
  return (
    <Dialog title="Your sessions" onClose={onClose}>
      <Loaded query={useQuery(OWN, {})}>
        {({ viewer: { person } }) => (
          <div className="stack">
            <p>You are signed in as {person?.login}.</p>
            <ItemList label="Sessions">
              {person?.sessions.map(({ id, browser, isCurrent, createdAt, expiresAt }) => (
                <Item
                  key={id}
                  name={browser || 'An unknown browser'}
                  badges={isCurrent && <Badge>In use here</Badge>}
                  actions={
                    !isCurrent && (
                      <ConfirmButton
                        label="End"
                        subject="this session"
                        onConfirm={() => request(END, { id })}
                      >
                        <p>That browser is signed out at once.</p>
                      </ConfirmButton>
                    )
                  }
                >
                  <p className="muted small">
                    Began <Time value={createdAt} /> · ends <Time value={expiresAt} />
                  </p>
                </Item>
              ))}
            </ItemList>
          </div>
        )}
      </Loaded>
    </Dialog>
  );
}
