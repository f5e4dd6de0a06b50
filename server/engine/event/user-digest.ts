import { hash } from 'node:crypto';

/** What is kept of a user where it only has to be known that something is theirs. */
export function userDigest(userId: string): string {
  return hash('sha256', userId, 'base64url').slice(0, 10);
}
