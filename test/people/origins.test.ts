import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { hasChromium, openPage } from '../support/browser.js';
import { setRole, trustingProxy, USER_HEADER } from '../support/people.js';
import { account, signIn, startWithProvider } from '../support/provider.js';
import { startSheaf } from '../support/server.js';

const CREATED = 'subscription { groupCreated(project: "default") { id } }';

const WAYS_IN = {
  async session() {
    const { sheaf } = await startWithProvider({ alice: account('Alice') });
    await setRole(sheaf, 'alice@example.com', 'ADMIN', null);
    return { sheaf, headers: { cookie: (await signIn(sheaf, 'alice')).cookie } };
  },
  async proxy() {
    const sheaf = await startSheaf(await trustingProxy());
    await setRole(sheaf, 'alice', 'ADMIN', null);
    return { sheaf, headers: { [USER_HEADER]: 'alice' } };
  },
};

test.for(Object.keys(WAYS_IN))("another origin cannot use a person's %s", async (way) => {
  const { sheaf, headers } = await WAYS_IN[way]();
  const own = sheaf.withHeaders({ ...headers, origin: sheaf.url, 'sec-fetch-site': 'same-origin' });
  expect((await own.subscribe(CREATED)).errors).toEqual([]);
  for (const foreign of [
    { origin: 'https://elsewhere.example' },
    { origin: 'null' },
    { origin: 'http://127.0.0.1' },
    { origin: sheaf.url.replace('http', 'https') },
    { origin: 'http://rebound.example', host: 'rebound.example' },
    { 'sec-fetch-site': 'same-site' },
  ]) {
    const client = sheaf.withHeaders({ ...headers, ...foreign });
    expect((await client.refusal('{ viewer { name } }')).code).toBe('UNAUTHENTICATED');
    expect((await client.subscribe(CREATED)).errors).toMatchObject([{ code: 4403 }]);
  }
  const download = (more) =>
    fetch(`${sheaf.url}/dumps/${crypto.randomUUID()}/files/1`, {
      headers: { ...headers, ...more },
    });
  expect((await download()).status).toBe(404);
  expect((await download({ origin: 'null' })).status).toBe(401);
  for (const [host, status] of [
    ['rebound.example', 401],
    ['sheaf:4000', 200],
  ]) {
    const [answer] = await once(
      get(`${sheaf.url}/graphql?query={viewer{name}}`, { headers: { ...headers, host } }),
      'response',
    );
    expect(answer.resume().statusCode).toBe(status);
  }
  const graphiql = await fetch(`${sheaf.url}/graphql`, { headers: { accept: 'text/html' } });
  expect(graphiql.headers.get('content-security-policy')).toBe("frame-ancestors 'none'");
});

test.runIf(hasChromium)(
  'a page on another port, which the browser sends the cookie for, can do nothing with it',
  async () => {
    const { sheaf, headers } = await WAYS_IN.session();
    const neighbour = createServer((_request, response) =>
      response.end('<title>Next door</title>'),
    );
    await once(neighbour.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => neighbour.close().closeAllConnections());
    const { page } = await openPage();
    const [, name, value] = /(sheaf-\w+-session)=([\w-]+)/.exec(headers.cookie);
    await page
      .context()
      .addCookies([{ name, value, url: sheaf.url, httpOnly: true, sameSite: 'Lax' }]);

    async function attemptFrom(address, slug) {
      await page.goto(address);
      const closing = await page.evaluate(
        async ([url, query]) => {
          const body = JSON.stringify({ query });
          await fetch(`${url}/graphql`, {
            method: 'POST',
            mode: 'no-cors',
            credentials: 'include',
            body,
          });
          const socket = new WebSocket(
            `${url.replace('http', 'ws')}/graphql`,
            'graphql-transport-ws',
          );
          socket.addEventListener('open', () => socket.send('{"type":"connection_init"}'));
          return new Promise((resolve) => {
            socket.addEventListener('message', () => resolve('accepted'));
            socket.addEventListener('close', ({ code }) => resolve(code));
          });
        },
        [sheaf.url, `mutation { createProject(input: { slug: "${slug}" }) { id } }`],
      );
      const { projects } = await sheaf.query('{ projects { slug } }');
      return [closing, projects.some((project) => project.slug === slug)];
    }
    expect(await attemptFrom(`http://127.0.0.1:${neighbour.address().port}`, 'foreign')).toEqual([
      4403,
      false,
    ]);
    expect(await attemptFrom(sheaf.url, 'own')).toEqual(['accepted', true]);
  },
);
