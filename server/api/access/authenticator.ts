import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { expiringAfter } from '../../lib/expiry.js';
import type { Session } from '../../store/db/session.js';
import { findIdByIngestKey, findProject, type Project } from '../../store/projects/projects.js';
import { findToken, hashSecret, TOKEN_ROLES } from '../../store/projects/tokens.js';
import type { Principal } from './principal.js';

/** How long another server may go on honouring a revoked token. */
const TRUSTED_FOR_MS = 1000;
const INGEST_KEY = /^[\da-f]{32}$/;

/** Tells who a secret stands for, and which project a slug names, mostly without a query. */
export class Authenticator {
  readonly #session: Session;
  readonly #adminHash: string | undefined;
  readonly #principals = new LRUCache<string, Principal>({
    max: 10_000,
    ...expiringAfter(TRUSTED_FOR_MS),
    ignoreFetchAbort: true,
    fetchMethod: (secret) => this.#lookUp(secret),
  });
  // A slug never changes, so these need no expiry.
  readonly #projectIds = new LRUCache<string, Project['id']>({ max: 10_000 });

  constructor(session: Session, adminToken: string | undefined) {
    this.#session = session;
    this.#adminHash = adminToken === undefined ? undefined : hashSecret(adminToken);
  }

  async identify(secret: string | undefined): Promise<Principal | null> {
    if (!secret) return null;
    return this.#principals.get(secret) ?? (await this.#principals.fetch(secret)) ?? null;
  }

  async projectIdOf(slug: string): Promise<number | undefined> {
    const id = this.#projectIds.get(slug) ?? (await findProject(this.#session, slug))?.id;
    this.#projectIds.set(slug, id);
    return id;
  }

  /** Makes a revocation take effect on this server at once. */
  forget(): void {
    this.#principals.clear();
  }

  async #lookUp(secret: string): Promise<Principal | undefined> {
    const hash = hashSecret(secret);
    if (hash === this.#adminHash)
      return { name: 'SHEAF_ADMIN_TOKEN', role: 'ADMIN', projectId: null };
    if (INGEST_KEY.test(secret)) {
      const projectId = await findIdByIngestKey(this.#session, secret);
      return projectId === undefined
        ? undefined
        : { name: 'Ingest key', role: 'INGEST', projectId };
    }
    const token = await findToken(this.#session, { hash });
    if (!token || token.revokedAt) return undefined;
    return {
      name: token.name,
      role: z.enum(TOKEN_ROLES).parse(token.role),
      projectId: token.projectId,
      tokenId: token.id,
    };
  }
}

/** Reads the secret from an Authorization value, with or without its `Bearer`. */
export function secretIn(authorization: unknown): string | undefined {
  if (typeof authorization !== 'string') return undefined;
  return authorization.trim().replace(/^Bearer +/i, '') || undefined;
}
