import { ApiError, request } from '../api';
import { UNKNOWN_TOKEN } from '../api/request';
import { SESSION } from './session';
import { looksLikeToken, signIn } from './token';

/** Signs in only once the server has accepted the token. */
export async function tryToken(secret: string): Promise<void> {
  if (!looksLikeToken(secret)) throw new Error(UNKNOWN_TOKEN);
  try {
    await request(SESSION, {}, { secret });
  } catch (error) {
    throw error instanceof ApiError && error.code === 'UNAUTHENTICATED'
      ? new Error(UNKNOWN_TOKEN)
      : error;
  }
  signIn(secret);
}
