import { graphql, request } from '../api';
import { Button, toast, toastFailure } from '../components';
import { AS_PERSON, signOut, token } from './token';

const SIGN_OUT = graphql(`
  mutation SignOut {
    signOut
  }
`);

/** Forgetting a session here would leave it open, so the server ends it first. */
async function leave(): Promise<void> {
  if (token.get() !== AS_PERSON || (await request(SIGN_OUT, {})).signOut) signOut();
  else toast('A proxy has signed you in. Sign out there.');
}

export function SignOutButton({ variant }: { variant?: 'quiet' }) {
  return (
    <Button variant={variant} onClick={() => void leave().catch(toastFailure)}>
      Sign out
    </Button>
  );
}
