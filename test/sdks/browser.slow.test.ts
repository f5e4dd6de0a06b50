import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { build } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { hasChromium, openPage } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { runNode, startForSdks, writeProgram } from '../support/sdks.js';
import { upload } from '../support/source-maps.js';
import { buildAndCrash } from '../symbols/builds.js';

const UNCAUGHT = `
  function priceOf(item) { return item.price.amount; }
  function checkout() { window.total = priceOf(window.item ?? {}); }
  addEventListener('error', ({ error }) => (window.printed = error.stack));
  setTimeout(checkout);`;

/** Bundles a script and runs it in a page whose origin is not the server's. */
async function runInPage(code, earlierScript = '', policy = '') {
  const root = writeProgram('shop.js', code);
  const [{ output }] = await build({
    root,
    configFile: false,
    logLevel: 'silent',
    build: { write: false, minify: false, lib: { entry: join(root, 'shop.js'), formats: ['es'] } },
  });
  const site = createServer(({ url }, response) => {
    const script = { '/shop.js': output[0].code, '/earlier.js': earlierScript }[url];
    response.setHeader('content-type', script === undefined ? 'text/html' : 'text/javascript');
    if (policy) response.setHeader('content-security-policy', policy);
    response.end(
      script ?? '<script src="/earlier.js"></script><script type="module" src="/shop.js"></script>',
    );
  });
  await once(site.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void site.close());
  const opened = await openPage();
  await opened.page.goto(`http://127.0.0.1:${site.address().port}/cart`);
  return opened;
}

/** The paths of the preflights that reach any server of this process. */
function watchPreflights() {
  const paths = [];
  const note = ({ request }) => request.method === 'OPTIONS' && paths.push(request.url);
  subscribe('http.server.request.start', note);
  onTestFinished(() => void unsubscribe('http.server.request.start', note));
  return paths;
}

test.runIf(hasChromium).each([
  ['Browser', "Sentry.captureMessage('stock is low');", 'sentry.javascript.browser'],
  [
    'Faro',
    "faro.api.pushLog(['stock is low'], { level: 'error' }); faro.api.pushLog(['fine']);",
    expect.stringContaining('faro'),
  ],
])('the %s snippet in Chromium', async (heading, logging, sdk) => {
  const sheaf = await startForSdks();
  const preflights = watchPreflights();
  const { page, outsideRequests } = await runInPage(sheaf.snippet(heading) + logging + UNCAUGHT);
  await eventually(async () => expect(await sheaf.groups()).toHaveLength(3));

  const stored = await sheaf.stored();
  expect(stored.map(({ title }) => title)).toEqual(
    expect.arrayContaining(['TypeError: cart is empty', 'stock is low']),
  );
  const uncaught = stored.find(({ message }) => message.includes('amount'));
  expect(uncaught).toMatchObject({ release: '2.4.0', url: page.url(), tags: { sdk } });
  expect(uncaught.frames.slice(0, 2)).toMatchObject([
    { function: 'priceOf' },
    { function: 'checkout' },
  ]);
  const [asText] = await sheaf.report([{ stack: await page.evaluate('printed') }]);
  expect(await sheaf.group(asText.groupId, 'count')).toEqual({ count: 2 });
  expect(outsideRequests).toEqual([]);
  expect(preflights.includes(`/faro/${sheaf.ingestKey}`)).toBe(heading === 'Faro');
});

test.runIf(hasChromium)("Sentry's SDKs find a map by debug id", { timeout: 120_000 }, async () => {
  const sheaf = await startForSdks();
  const { folder, name, error } = await buildAndCrash('vite', '1', true);
  const read = (file) => readFileSync(join(folder, 'assets', file), 'utf8');
  expect(await upload(sheaf, {}, read(`${name}.map`))).toMatchObject({ outcome: 'stored' });
  // Sentry's bundler plugins have each script register its id like this.
  const [id] = Object.values(error.debugIds);
  const script = `${read(name)}\nglobalThis._sentryDebugIds = { [new Error().stack]: '${id}' };`;
  const crash = `Sentry.init({ dsn: '${sheaf.dsn}' });
    try { globalThis.shop[0]([{}]); } catch (error) { Sentry.captureException(error); }`;

  const path = join(writeProgram('built.mjs', script), 'built.mjs');
  await runNode(
    `import * as Sentry from '@sentry/node'; import '${path}'; ${crash} await Sentry.flush();`,
  );
  await runInPage(`import * as Sentry from '@sentry/browser'; ${crash}`, script);
  await eventually(async () => expect(await sheaf.stored()).toHaveLength(2));
  for (const { frames } of await sheaf.stored())
    expect(frames[0]).toMatchObject({ function: 'checkout', file: 'src/main.js' });
});

test.runIf(hasChromium)("Chromium's own report of a broken policy", async () => {
  const sheaf = await startForSdks();
  const uri = `${sheaf.url}/api/1/security/?sentry_key=${sheaf.ingestKey}&sentry_release=2.4.0`;
  const { page } = await runInPage(
    "new Image().src = '/logo.png';",
    '',
    `img-src 'none'; report-uri ${uri}`,
  );
  await eventually(async () =>
    expect(await sheaf.stored()).toMatchObject([
      { title: 'CSP blocked img-src from 127.0.0.1', release: '2.4.0', url: page.url() },
    ]),
  );
});
