import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { Button, Field } from '../components';
import logo from '../shell/logo.svg';
import { useStore } from '../store';
import { signOutReason } from './token';
import { tryToken } from './try-token';

export function SignIn() {
  const [secret, setSecret] = useState('');
  const attempt = useMutation({ mutationFn: tryToken });
  const reason = useStore(signOutReason);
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
        <Field
          label="Token"
          hint={
            <>
              The server's first start prints one, and each start prints the command that issues
              another.
            </>
          }
          error={attempt.error?.message ?? reason}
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
        <Button type="submit" variant="primary" busy={attempt.isPending}>
          Sign in
        </Button>
      </form>
    </main>
  );
}
