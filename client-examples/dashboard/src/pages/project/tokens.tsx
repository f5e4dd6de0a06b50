import { useState } from 'react';
import { graphql, POLL_MS, request, useQuery } from '../../api';
import { Badge, Button, Card, Loaded, Time } from '../../components';
import { ConfirmButton } from '../../components/confirm-button';
import { Item, ItemList } from '../../components/item-list';
import { labelOf } from '../../format/words';
import { useSession } from '../../session/session';
import { OwnTokenWarning } from './own-token-warning';
import { SecretDialog } from './secret-dialog';
import { TokenDialog } from './token-dialog';

const TOKENS = graphql(`
  query IssuedTokens {
    tokens {
      id
      name
      role
      createdAt
      revokedAt
      expiresAt
      project {
        slug
      }
    }
  }
`);
const REVOKE = graphql(`
  mutation RevokeToken($id: ID!) {
    revokeToken(id: $id) {
      id
    }
  }
`);

const hasExpired = (time: string | null) => !!time && Date.parse(time) <= Date.now();

export function Tokens() {
  const {
    project: { slug },
    viewer,
  } = useSession();
  const [isCreating, setCreating] = useState(false);
  const [secret, setSecret] = useState<string>();
  return (
    <Card title="Tokens" actions={<Button onClick={() => setCreating(true)}>New token</Button>}>
      <Loaded query={useQuery(TOKENS, {}, { refetchInterval: POLL_MS })}>
        {({ tokens }) => {
          const relevant = tokens.filter(({ project }) => !project || project.slug === slug);
          if (relevant.length === 0)
            return (
              <p className="muted">
                None has been issued. A token lets a person sign in here, or a program use the API.
              </p>
            );
          return (
            <ItemList label="Issued tokens">
              {relevant.map(({ id, name, role, project, createdAt, revokedAt, expiresAt }) => (
                <Item
                  key={id}
                  name={name}
                  badges={
                    revokedAt ? (
                      <Badge tone="warning">Revoked</Badge>
                    ) : hasExpired(expiresAt) ? (
                      <Badge tone="warning">Expired</Badge>
                    ) : (
                      <>
                        <Badge tone="accent">{labelOf(role)}</Badge>
                        {id === viewer.tokenId && <Badge>In use here</Badge>}
                      </>
                    )
                  }
                  actions={
                    !revokedAt && (
                      <ConfirmButton
                        label="Revoke"
                        subject={name}
                        onConfirm={() => request(REVOKE, { id })}
                      >
                        <p>Whoever uses it loses access at once.</p>
                        {id === viewer.tokenId && (
                          <OwnTokenWarning
                            tokens={relevant.filter((one) => !hasExpired(one.expiresAt))}
                          />
                        )}
                      </ConfirmButton>
                    )
                  }
                >
                  <p className="muted small">
                    {project ? 'This project' : 'All projects'} · {revokedAt ? 'revoked' : 'issued'}{' '}
                    <Time value={revokedAt ?? createdAt} />
                    {expiresAt && !revokedAt && (
                      <>
                        {hasExpired(expiresAt) ? ' · expired ' : ' · expires '}
                        <Time value={expiresAt} />
                      </>
                    )}
                  </p>
                </Item>
              ))}
            </ItemList>
          );
        }}
      </Loaded>
      {isCreating && <TokenDialog onIssued={setSecret} onClose={() => setCreating(false)} />}
      {secret && !isCreating && (
        <SecretDialog
          title="The new token"
          use="Sign in with it, or send it as the bearer token."
          secret={secret}
          onClose={() => setSecret(undefined)}
        />
      )}
    </Card>
  );
}
