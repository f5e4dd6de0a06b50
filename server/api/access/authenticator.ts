import { LRUCache } from 'lru-cache';
import type { Config } from '../../config.js';
import { admit, type Identity } from '../../features/people/admit.js';
import { expiringAfter } from '../../lib/expiry.js';
import type { Database } from '../../store/db/database.js';
import { findPerson, type PersonWithRoles } from '../../store/people/people.js';
import { findSignIn } from '../../store/people/sign-ins.js';
import { findIdByIngestKey, findIdBySlug } from '../../store/projects/projects.js';
import { findToken, hashSecret, storedRole } from '../../store/projects/tokens.js';
import { HOUR_MS } from '../../store/tallies/hours.js';
import { CredentialReader, type Credentials, type Proxied } from './credentials.js';
import type { Bearer, Grant, Principal } from './principal.js';

/** How long another server may go on honouring a revoked token, an ended session or a former slug. */
const TRUSTED_FOR_MS = 1000;
const INGEST_KEY = /^[\da-f]{32}$/;
/** What some proxies put in Authorization: another scheme, such as Basic, or a JSON web token. */
const OF_A_PROXY = /^\w+ |^[\w-]+\.[\w-]+\.[\w-]+$/;

/** It remembers only what was found. */
function briefly<Value extends NonNullable<unknown>>(
  lookUp: (name: string) => Promise<Value | undefined>,
) {
  return new LRUCache<string, Value>({
    max: 10_000,
    ...expiringAfter(TRUSTED_FOR_MS),
    ignoreFetchAbort: true,
    fetchMethod: lookUp,
  });
}

/** Tells whom a request is from, and which project a slug names, mostly without a query. */
export class Authenticator {
  readonly credentials: CredentialReader;
  readonly #database: Database;
  readonly #config: Config;
  readonly #adminHash: string | undefined;
  readonly #bearers = briefly((secret) => this.#lookUpBearer(secret));
  readonly #sessions = briefly((secret) => this.#lookUpSession(secret));
  readonly #proxied = briefly((identity) => this.#lookUpProxied(JSON.parse(identity) as Identity));
  readonly #people = briefly((id) => this.#lookUpPerson(Number(id)));
  readonly #projectIds = briefly((slug) => findIdBySlug(this.#database, slug));

  constructor(database: Database, config: Config) {
    this.credentials = new CredentialReader(config);
    this.#database = database;
    this.#config = config;
    this.#adminHash = config.adminToken === undefined ? undefined : hashSecret(config.adminToken);
  }

  /** For the routes that take only a token or an ingest key. */
  async identify(secret: string | undefined): Promise<Bearer | null> {
    if (!secret) return null;
    return this.#bearers.get(secret) ?? (await this.#bearers.fetch(secret)) ?? null;
  }

  async identifyAny(credentials: Credentials): Promise<Principal | null> {
    const { secret, proxied, cookie } = credentials;
    const bearer = await this.identify(secret);
    // A token that is refused must not work because its sender happens to be signed in.
    if (bearer || (secret && !(proxied && OF_A_PROXY.test(secret)))) return bearer;
    if (proxied) return this.#identifyProxied(proxied);
    return cookie ? ((await this.#sessions.fetch(cookie)) ?? null) : null;
  }

  async projectIdOf(slug: string): Promise<number | undefined> {
    return this.#projectIds.get(slug) ?? this.#projectIds.fetch(slug);
  }

  /** Makes a change of tokens, sessions, roles or slugs take effect on this server at once. */
  forget(): void {
    for (const cache of [
      this.#bearers,
      this.#sessions,
      this.#proxied,
      this.#people,
      this.#projectIds,
    ])
      cache.clear();
  }

  /** Only a fresh word of the proxy sets roles. An old one would bring back those that were taken since. */
  async #identifyProxied(proxied: Proxied): Promise<Principal | null> {
    const age = Date.now() - proxied.saidAt;
    if (age > this.#config.sessionHours * HOUR_MS) return null;
    if (proxied.personId !== undefined && age > TRUSTED_FOR_MS)
      return (await this.#people.fetch(String(proxied.personId))) ?? null;
    const principal = await this.#proxied.fetch(JSON.stringify(proxied.identity));
    proxied.personId ??= principal?.personId;
    return principal ?? null;
  }

  async #lookUpPerson(id: number): Promise<Principal | undefined> {
    const person = await findPerson(this.#database, { id });
    return person ? principalOf(person) : undefined;
  }

  async #lookUpBearer(secret: string): Promise<Bearer | undefined> {
    const hash = hashSecret(secret);
    if (hash === this.#adminHash)
      return bearerOf('SHEAF_ADMIN_TOKEN', { role: 'ADMIN', projectId: null });
    if (INGEST_KEY.test(secret)) {
      const projectId = await findIdByIngestKey(this.#database, secret);
      return projectId === undefined
        ? undefined
        : bearerOf('Ingest key', { role: 'INGEST', projectId });
    }
    const token = await findToken(this.#database, { hash });
    if (!token || token.revokedAt || (token.expiresAt && token.expiresAt <= new Date()))
      return undefined;
    return {
      ...bearerOf(token.name, grantOf(token)),
      tokenId: token.id,
      expiresAt: token.expiresAt,
    };
  }

  async #lookUpSession(secret: string): Promise<Principal | undefined> {
    const signIn = await findSignIn(this.#database, { hash: hashSecret(secret) });
    if (!signIn) return undefined;
    return { ...principalOf(signIn.person), signInId: signIn.id, expiresAt: signIn.expiresAt };
  }

  async #lookUpProxied(identity: Identity): Promise<Principal> {
    const person = await admit(this.#database, identity, this.#config.groupRoles);
    return typeof person === 'string' ? { name: identity.login, grants: [] } : principalOf(person);
  }
}

const bearerOf = (name: string, grant: Grant): Bearer => ({ name, ...grant, grants: [grant] });

function grantOf({ role, projectId }: { role: string; projectId: number | null }): Grant {
  return { role: storedRole.parse(role), projectId };
}

function principalOf({ id, name, roles }: PersonWithRoles): Principal {
  return { name, personId: id, grants: roles.map(grantOf) };
}
