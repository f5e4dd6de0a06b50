import { readSaved, save } from '../saved';
import { createStore } from '../store';

/** In place of a token, for a person whom the server knows by a cookie or by a proxy's header. */
export const AS_PERSON = '';

/** Null while signed out. */
export const token = createStore(readSaved('token'));
export const signOutReason = createStore<string | undefined>(undefined);

// Signing out in one tab signs out all.
addEventListener('storage', () => token.set(readSaved('token')));

export function signIn(secret: string): void {
  save('token', secret);
  signOutReason.set(undefined);
  token.set(secret);
}

export function signOut(reason?: string): void {
  save('token', null);
  signOutReason.set(reason);
  token.set(null);
}

export function authorizationOf(secret = token.get()): { authorization?: string } {
  return secret ? { authorization: `Bearer ${secret}` } : {};
}

/** A header can carry only such text. */
export function looksLikeToken(text: string): boolean {
  return /^[ -~]+$/.test(text);
}
