import { useMutation } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import { graphql, useQuery } from '../api';
import { SERVER_URL } from '../api/server-url';
import { Button, Field } from '../components';
import logo from '../shell/logo.svg';
import { useStore } from '../store';
import { AS_PERSON, signIn, signOutReason } from './token';
import { tryToken } from './try-token';

const WAYS = graphql(`
  query SignInWays {
    signIn {
      url
      isSignedIn
      problem
    }
  }
`);

/** The provider's sign-in, which comes back to this page. */
function returningHere(url: string): string {
  const to = location.pathname.slice(SERVER_URL.pathname.length - 1) + location.search;
  return `${url}?${new URLSearchParams({ to }).toString()}`;
}

export function SignIn() {
  const { url, isSignedIn, problem } = useQuery(WAYS, {}).data?.signIn ?? {};
  useEffect(() => {
    if (isSignedIn) signIn(AS_PERSON);
  }, [isSignedIn]);
  const [secret, setSecret] = useState('');
  const attempt = useMutation({ mutationFn: tryToken });
  const reason = useStore(signOutReason) ?? problem;
  return (
    <main className="sign-in">
      <form
        className="card stack"
        onSubmit={(event) => {
          event.preventDefault();
          attempt.mutate(secret.trim());
        }}
      >
        <img src={logo} alt="" width={36} height={36} />
        <h1>Sign in to Sheaf</h1>
        {url && (
          <>
            {reason && (
              <p role="alert" className="problem">
                {reason}
              </p>
            )}
            <Button variant="primary" onClick={() => location.assign(returningHere(url))}>
              Sign in with your provider
            </Button>
            <p className="muted">Or use a token.</p>
          </>
        )}
        <Field
          label="Token"
          hint={
            <>
              The server's first start prints one, and each start prints the command that issues
              another.
            </>
          }
          error={attempt.error?.message ?? (url ? undefined : reason)}
        >
          <input
            type="password"
            autoComplete="current-password"
            required
            autoFocus
            value={secret}
            onChange={(event) => setSecret(event.target.value)}
          />
        </Field>
        <Button type="submit" variant={url ? 'plain' : 'primary'} busy={attempt.isPending}>
          Sign in
        </Button>
      </form>
    </main>
  );
}
