import { hash } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';

/** An attempt lasts while a tab is at the provider. */
type Kind = 'session' | `attempt-${string}`;

/** Sheaf's cookies, whose values are base64url. */
export class Cookies {
  readonly #prefix: string;
  readonly #attributes: string;

  constructor(publicUrl: string) {
    const { protocol, pathname } = new URL(publicUrl);
    const isSecure = protocol === 'https:';
    // `__Host-` keeps other subdomains from setting it. The hash parts installations on one host.
    this.#prefix = `${isSecure ? '__Host-' : ''}sheaf-${hash('sha256', publicUrl).slice(0, 6)}-`;
    this.#attributes = `HttpOnly; SameSite=Lax; ${isSecure ? 'Path=/; Secure' : `Path=${pathname}`}`;
  }

  read({ headers: { cookie = '' } }: IncomingMessage, kind: Kind): string | undefined {
    const start = `${this.#prefix}${kind}=`;
    const found = cookie.split(/;\s*/).find((one) => one.startsWith(start));
    return found?.slice(start.length) || undefined;
  }

  attemptsIn({ headers: { cookie = '' } }: IncomingMessage): Kind[] {
    const names = cookie.matchAll(new RegExp(`(?:^|; *)${this.#prefix}attempt-([\\w-]+)=`, 'g'));
    return [...names].map(([, name = '']) => `attempt-${name}` as const);
  }

  /** No seconds delete it. */
  write(response: ServerResponse, kind: Kind, value: string, seconds: number): void {
    const cookie = `${this.#prefix}${kind}=${value}; Max-Age=${seconds}; ${this.#attributes}`;
    response.appendHeader('set-cookie', cookie);
  }
}
