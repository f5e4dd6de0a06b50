import type { IncomingMessage } from 'node:http';
import { BlockList, isIP, isIPv6 } from 'node:net';
import type { Config } from '../../config.js';
import type { Identity } from '../../features/people/admit.js';
import { login } from '../../features/people/login.js';
import { Cookies } from './cookies.js';

/** What a proxy said when a request began, which a subscription or a socket may long outlast. */
export interface Proxied {
  identity: Identity;
  saidAt: number;
  /** Set once the person is found. */
  personId?: number;
}

/** What a request brings to say whom it is from. The first that is known counts. */
export interface Credentials {
  /** A token or an ingest key. */
  secret?: string;
  proxied?: Proxied;
  /** The secret of a session. */
  cookie?: string;
}

/** Reads the secret from an Authorization value, with or without its `Bearer`. */
export function secretIn(authorization: unknown): string | undefined {
  if (typeof authorization !== 'string') return undefined;
  return authorization.trim().replace(/^Bearer +/i, '') || undefined;
}

export class CredentialReader {
  readonly #config: Config;
  readonly #cookies: Cookies | undefined;
  readonly #publicUrl: URL | null;
  readonly #proxies = new BlockList();

  constructor(config: Config) {
    const { publicUrl, oidcIssuer, trustedProxies } = config;
    this.#config = config;
    this.#cookies = publicUrl && oidcIssuer ? new Cookies(publicUrl) : undefined;
    this.#publicUrl = URL.parse(publicUrl ?? '');
    for (const range of trustedProxies) {
      const [address = '', prefix] = range.split('/');
      if (prefix === undefined) this.#proxies.addAddress(address, familyOf(address));
      else this.#proxies.addSubnet(address, Number(prefix), familyOf(address));
    }
  }

  read(request: IncomingMessage): Credentials {
    const secret = secretIn(request.headers.authorization);
    if (!this.#isOwn(request)) return { secret };
    const identity = this.#proxied(request);
    return {
      secret,
      proxied: identity && { identity, saidAt: Date.now() },
      cookie: this.#cookies?.read(request, 'session'),
    };
  }

  /**
   * A browser adds its cookies, Sheaf's or the proxy's, to what any page has it send. It names that page's origin
   * in each POST and WebSocket, and in each GET whose answer the page can read.
   */
  #isOwn({ method, headers: { origin, host, 'sec-fetch-site': site } }: IncomingMessage): boolean {
    if (site !== undefined && site !== 'same-origin' && site !== 'none') return false;
    if (origin !== undefined) return origin === this.#publicUrl?.origin;
    if (method !== 'GET') return true;
    // A page can point its own domain at this server. A proxy may put the server's inner name here.
    const name = URL.parse(`http://${host}`)?.hostname ?? '';
    return (
      name === this.#publicUrl?.hostname ||
      isIP(name) > 0 ||
      !name.includes('.') ||
      name.endsWith('.local')
    );
  }

  #proxied({ headersDistinct, socket }: IncomingMessage): Identity | undefined {
    const { proxyUserHeader, proxyGroupsHeader } = this.#config;
    if (!proxyUserHeader) return undefined;
    const { remoteAddress: address } = socket;
    if (!address || !this.#proxies.check(address, familyOf(address))) return undefined;
    // A second value is a client's own, which the proxy failed to drop.
    const only = (name = '') => {
      const [value = '', other] = headersDistinct[name] ?? [];
      return other === undefined ? Buffer.from(value, 'latin1').toString() : '';
    };
    const name = login.safeParse(only(proxyUserHeader)).data;
    const stated = new Set(only(proxyGroupsHeader).split(/\s*,\s*/));
    const groups = this.#config.groupRoles
      .map(({ group }) => group)
      .filter((one) => stated.has(one));
    return name === undefined ? undefined : { login: name, groups };
  }
}

const familyOf = (address: string) => (isIPv6(address) ? 'ipv6' : 'ipv4');
