import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import Provider from 'oidc-provider';
import { onTestFinished, vi } from 'vitest';
import { freePort } from './postgresql-cluster.js';
import { startSheaf } from './server.js';

const CLIENT = { oidcClientId: 'sheaf', oidcClientSecret: 'a secret, with: odd+signs' };
const FORM = `<!doctype html><html lang="en"><title>Provider</title><link rel="icon" href="data:,">
  <form method="post"><label>Account <input name="account"></label><button>Continue</button></form>`;

/**
 * A real OpenID Connect provider. `accounts` has the claims of each subject, and may be changed. Its
 * page asks for a subject, and no password.
 */
export async function startProvider(accounts, redirectUri, settings = {}) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  const url = `http://127.0.0.1:${server.address().port}`;
  // It warns that it keeps its keys and data in memory.
  const warnings = vi.spyOn(console, 'warn').mockReturnValue();
  const provider = new Provider(url, {
    clients: [
      {
        client_id: CLIENT.oidcClientId,
        client_secret: CLIENT.oidcClientSecret,
        redirect_uris: [redirectUri],
      },
    ],
    claims: { email: ['email', 'email_verified'], profile: ['name', 'groups', 'realm_access'] },
    findAccount: (_context, sub) => ({ accountId: sub, claims: () => ({ sub, ...accounts[sub] }) }),
    features: { devInteractions: { enabled: false } },
    pkce: { required: () => true },
    cookies: { keys: ['for tests'] },
    ttl: { Interaction: 600, Session: 600, Grant: 600, AccessToken: 600, IdToken: 600 },
    ...settings,
  });
  warnings.mockRestore();

  async function interact(request, response) {
    if (request.method !== 'POST')
      return void response.writeHead(200, { 'content-type': 'text/html' }).end(FORM);
    const accountId = new URLSearchParams(await text(request)).get('account');
    if (!accounts[accountId])
      return provider.interactionFinished(request, response, { error: 'access_denied' });
    const grant = new provider.Grant({ accountId, clientId: CLIENT.oidcClientId });
    grant.addOIDCScope('openid email profile');
    const result = { login: { accountId }, consent: { grantId: await grant.save() } };
    return provider.interactionFinished(request, response, result);
  }
  const answer = provider.callback();
  server.on('request', (request, response) =>
    (request.url.startsWith('/interaction/') ? interact : answer)(request, response),
  );
  return { url, stop, options: { oidcIssuer: url, ...CLIENT } };
}

export const account = (name, more = {}) => ({
  name,
  email: `${name.toLowerCase()}@example.com`,
  email_verified: true,
  ...more,
});

export async function startWithProvider(accounts, options = {}, settings = {}) {
  const port = await freePort();
  const publicUrl = `http://127.0.0.1:${port}`;
  const provider = await startProvider(accounts, `${publicUrl}/auth/callback`, settings);
  const config = { publicUrl, ...provider.options, ...options };
  return { sheaf: await startSheaf({ port, ...config }), provider, config };
}

/** As much of a browser as a sign-in needs: it keeps cookies, and follows one redirect at a time. */
export function visitor() {
  const jar = new Map();
  const cookie = () => [...jar].map((pair) => pair.join('=')).join('; ');
  async function visit(address, init = {}) {
    const response = await fetch(address, {
      ...init,
      redirect: 'manual',
      headers: { cookie: cookie() },
    });
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      if (value) jar.set(name, value);
      else jar.delete(name);
    }
    return new URL(response.headers.get('location'), address).href;
  }
  /** From the provider's first address to the one that it sends the browser back to. */
  async function answer(address, subject) {
    const body = new URLSearchParams({ account: subject });
    return visit(await visit(await visit(address), { method: 'POST', body }));
  }
  const toCallback = async (sheaf, subject, to = '/') =>
    answer(await visit(`${sheaf.url}/auth/sign-in?${new URLSearchParams({ to })}`), subject);
  return { jar, cookie, visit, answer, toCallback };
}

/** Gives how it ended, as the dashboard is told, and a client with the cookies that it left. */
export async function signIn(sheaf, subject, to) {
  const browser = visitor();
  const landing = await browser.visit(await browser.toCallback(sheaf, subject, to));
  const cookie = browser.cookie();
  return {
    ...sheaf.withHeaders({ cookie }),
    cookie,
    landing,
    outcome: new URL(landing).hash.slice(1),
  };
}

/** From the dashboard's sign-in page, in a browser that the provider does not know yet. */
export async function signInOnPage(page, subject) {
  await page.getByRole('button', { name: 'Sign in with your provider' }).click();
  await page.getByLabel('Account').fill(subject);
  await page.getByRole('button', { name: 'Continue' }).click();
}
