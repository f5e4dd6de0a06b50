import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { build } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { hasChromium, openPage } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { startForSdks, writeProgram } from '../support/sdks.js';

const UNCAUGHT = `
  function priceOf(item) { return item.price.amount; }
  function checkout() { window.total = priceOf(window.item ?? {}); }
  addEventListener('error', ({ error }) => (window.printed = error.stack));
  setTimeout(checkout);`;

/** Bundles a script and runs it in a page whose origin is not the server's. */
async function runInPage(code) {
  const root = writeProgram('shop.js', code);
  const [{ output }] = await build({
    root,
    configFile: false,
    logLevel: 'silent',
    build: { write: false, minify: false, lib: { entry: join(root, 'shop.js'), formats: ['es'] } },
  });
  const site = createServer(({ url }, response) => {
    const isScript = url === '/shop.js';
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
    response.end(isScript ? output[0].code : '<script type="module" src="/shop.js"></script>');
  });
  await once(site.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void site.close());
  const opened = await openPage();
  await opened.page.goto(`http://127.0.0.1:${site.address().port}/cart`);
  return opened;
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
});

// Playwright answers preflights itself while it watches a page's requests.
test("a preflight allows Faro's headers, and pages may read those of a rate limit", async () => {
  const { faroUrl } = await startForSdks();
  const asked = 'content-type,idempotency-key,x-api-key,x-faro-session-id';
  const { headers } = await fetch(faroUrl, {
    method: 'OPTIONS',
    headers: { origin: 'http://127.0.0.1:1', 'access-control-request-headers': asked },
  });
  expect(Object.fromEntries(headers)).toMatchObject({
    'access-control-allow-origin': '*',
    'access-control-allow-headers': asked,
    'access-control-expose-headers': 'retry-after, x-sentry-rate-limits',
  });
});
