import { ApiError, request } from '../api';
import { SESSION } from './session';
import { looksLikeToken, signIn } from './token';

const UNKNOWN = 'That token is unknown or has been revoked.';

/** Signs in only once the server has accepted the token. */
export async function tryToken(secret: string): Promise<void> {
  if (!looksLikeToken(secret)) throw new Error(UNKNOWN);
  try {
    await request(SESSION, {}, { secret });
  } catch (error) {
    throw error instanceof ApiError && error.code === 'UNAUTHENTICATED'
      ? new Error(UNKNOWN)
      : error;
  }
  signIn(secret);
}
