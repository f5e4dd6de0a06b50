import { toast } from '../components';
import { looksLikeToken, signIn, token } from './token';
import { tryToken } from './try-token';

/** A sign-in link has the token in its fragment, which browsers send to no server. */
export async function takeTokenFromLink(): Promise<void> {
  const secret = new URLSearchParams(location.hash.slice(1)).get('token');
  if (secret === null) return;
  history.replaceState(null, '', location.pathname + location.search);
  if (token.get() === null || token.get() === secret) {
    // There is no session to lose, and a token that is kept outlasts an outage.
    if (looksLikeToken(secret)) signIn(secret);
    return;
  }
  try {
    await tryToken(secret);
  } catch (error) {
    const why = error instanceof Error ? error.message : '';
    toast(`The link was not used, and you are signed in as before. ${why}`, { isFailure: true });
  }
}
