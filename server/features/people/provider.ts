// OpenID Connect's authorization code flow, with PKCE. Sheaf keeps none of the provider's tokens.
import { randomBytes } from 'node:crypto';
import type * as Client from 'openid-client';
import { z } from 'zod';
import type { Config } from '../../config.js';
import { displayName } from '../../lib/validate.js';
import type { Identity } from './admit.js';
import { login } from './login.js';

const TIMEOUT_SECONDS = 10;
/** Often, so that a browser is not sent to a provider that has gone down. */
const DISCOVER_EVERY_MS = 5000;

/** What ties the provider's answer to the browser that asked. */
export const checksSchema = z.object({
  state: z.string().min(1),
  nonce: z.string().min(1),
  verifier: z.string().min(1),
});
export type Checks = z.output<typeof checksSchema>;

type Claims = Record<string, unknown>;

export class Provider {
  readonly #config: Config;
  readonly #issuer: URL;
  readonly #redirectUri: string;
  #known: { settings: Client.Configuration; until: number } | undefined;

  constructor(config: Config, issuer: string, redirectUri: string) {
    this.#config = config;
    this.#issuer = new URL(issuer);
    this.#redirectUri = redirectUri;
  }

  /** Gives where to send the browser, and what it must bring back. */
  async begin(): Promise<{ url: URL; checks: Checks }> {
    const { client, settings } = await this.#discover();
    const random = () => randomBytes(32).toString('base64url');
    const checks = { state: random(), nonce: random(), verifier: random() };
    const url = client.buildAuthorizationUrl(settings, {
      redirect_uri: this.#redirectUri,
      scope: [...new Set(['openid', ...this.#config.oidcScopes])].join(' '),
      state: checks.state,
      nonce: checks.nonce,
      code_challenge: await client.calculatePKCECodeChallenge(checks.verifier),
      code_challenge_method: 'S256',
    });
    return { url, checks };
  }

  /** `query` is that of the address that the provider sent the browser back to. */
  async finish(query: string, { state, nonce, verifier }: Checks): Promise<Identity> {
    const { client, settings } = await this.#discover();
    const tokens = await client.authorizationCodeGrant(
      settings,
      new URL(this.#redirectUri + query),
      { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier },
    );
    const stated = tokens.claims();
    if (!stated) throw new Error('The provider sent no ID token.');
    const { groupRoles, oidcGroupsClaim } = this.#config;
    // Many providers put only the subject in the ID token.
    const isEnough =
      'email_verified' in stated && (groupRoles.length === 0 || claimAt(stated, oidcGroupsClaim));
    const more =
      isEnough || !settings.serverMetadata().userinfo_endpoint
        ? {}
        : await client.fetchUserInfo(settings, tokens.access_token, stated.sub);
    return this.#identityOf(`${stated.iss} ${stated.sub}`, [stated, more]);
  }

  #identityOf(subject: string, sources: Claims[]): Identity {
    const { oidcGroupsClaim, oidcTrustEmail } = this.#config;
    const email = sources.map((source) => source['email']).find(Boolean);
    // A source speaks only for the address that it gives itself. Some write "true" as text.
    const said = sources.flatMap((source) =>
      source['email'] === email ? (source['email_verified'] ?? []) : [],
    );
    const isVerified =
      said.length > 0 ? said.every((is) => is === true || is === 'true') : oidcTrustEmail;
    const claims: Claims = Object.assign({}, ...sources.toReversed());
    const groups = [claimAt(claims, oidcGroupsClaim)].flat();
    return {
      subject,
      login: (isVerified ? login.safeParse(email).data : undefined) ?? subject,
      name: ['name', 'preferred_username']
        .map((claim) => displayName.safeParse(claims[claim]).data)
        .find(Boolean),
      groups: groups.filter((group) => typeof group === 'string'),
    };
  }

  /** Not at the start: a provider that is down must not keep errors out. */
  async #discover() {
    const client = await import('openid-client');
    if (!this.#known || this.#known.until < Date.now()) {
      const { oidcClientId = '', oidcClientSecret } = this.#config;
      const settings = await client.discovery(
        this.#issuer,
        oidcClientId,
        undefined,
        authentication(client, oidcClientSecret),
        {
          timeout: TIMEOUT_SECONDS,
          execute: this.#issuer.protocol === 'http:' ? [client.allowInsecureRequests] : [],
        },
      );
      this.#known = { settings, until: Date.now() + DISCOVER_EVERY_MS };
    }
    return { client, settings: this.#known.settings };
  }
}

/** The specification's default is Basic, which some providers lack. */
function authentication(client: typeof Client, secret: string | undefined): Client.ClientAuth {
  if (secret === undefined) return client.None();
  return (server, ...rest) => {
    const hasBasic =
      server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
    return (hasBasic ? client.ClientSecretBasic : client.ClientSecretPost)(secret)(server, ...rest);
  };
}

/** A claim's name may have dots itself, as a URL does, or be a path such as `realm_access.roles`. */
function claimAt(claims: Claims, name: string): unknown {
  const step = (holder: unknown, part: string) =>
    typeof holder === 'object' && holder && Object.hasOwn(holder, part)
      ? (holder as Claims)[part]
      : undefined;
  return step(claims, name) ?? name.split('.').reduce(step, claims);
}
