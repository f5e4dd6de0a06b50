export const HIDDEN_PASSWORD = '***';

export function withoutPassword(address: string): string {
  const url = new URL(address);
  if (url.password) url.password = HIDDEN_PASSWORD;
  return url.href;
}

/** A client may send back the URL that it was shown. The password goes to no other origin or user. */
export function withPasswordOf(stored: string, address: string): string {
  const [before, url] = [new URL(stored), new URL(address)];
  const isSame = url.origin === before.origin && url.username === before.username;
  if (isSame && url.password === HIDDEN_PASSWORD) url.password = before.password;
  return url.href;
}
