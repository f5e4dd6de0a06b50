import { toast } from '../components';
import { AS_PERSON, looksLikeToken, signIn, signOutReason, token } from './token';
import { tryToken } from './try-token';

/** The server sends only a name, so that no link can put its own words on this page. */
const PROBLEMS = new Map([
  [
    'stale',
    'That sign-in was used already, took too long, or began in another browser. Try again.',
  ],
  ['refused', "The provider did not confirm who you are. The server's log says why."],
  ['unreachable', "The provider cannot be reached. The server's log says why."],
  ['no-role', 'You have no role in Sheaf. Ask an admin to add your verified e-mail address.'],
  [
    'taken',
    'Your e-mail address belongs to another account here. Ask an admin to remove that person.',
  ],
]);

/** The fragment says how a sign-in at the provider ended. */
export function takeProviderOutcome(): void {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const problem = PROBLEMS.get(fragment.get('problem') ?? '');
  if (fragment.has('signed-in')) signIn(AS_PERSON);
  else if (problem) signOutReason.set(problem);
  else return;
  history.replaceState(null, '', location.pathname + location.search);
}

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
