import { expect, test } from 'vitest';
import { startSheaf } from '../support/server.js';

const linksIn = (html) => [...html.matchAll(/(?:src|href)="([^"]+)"/g)].map(([, link]) => link);

test('a deep link gets the page, whose assets are cached for good and found behind a proxy', async () => {
  const sheaf = await startSheaf();
  for (const path of ['/', '/projects/default/groups', '/projects/a.b/groups/R3JvdXA6MQ==']) {
    const page = await fetch(sheaf.url + path);
    expect(page.headers.get('cache-control')).toBe('no-cache');
    expect(page.headers.get('content-security-policy')).toMatch(
      /^default-src 'none'; script-src 'self'; style-src 'self';/,
    );
    const links = linksIn(await page.text());
    expect(links.length).toBeGreaterThanOrEqual(3);
    for (const link of links) {
      expect(new URL(link, `${sheaf.url}/sheaf${path}`).pathname).toMatch(/^\/sheaf\/assets\//);
      const asset = await fetch(new URL(link, page.url));
      expect(asset.headers.get('cache-control')).toContain('immutable');
      expect(asset.headers.get('content-encoding')).toBe('gzip');
      const plain = await fetch(asset.url, { headers: { 'accept-encoding': 'gzip;q=0' } });
      expect(plain.headers.get('content-encoding')).toBeNull();
      expect(await asset.text()).toBe(await plain.text());
    }
  }
});

test('it serves no file but its own, and takes no POST', async () => {
  const sheaf = await startSheaf();
  for (const path of [
    '/assets/gone.js',
    '/assets/..%2f..%2fserver%2fconfig.js',
    '/assets/..%5c..%5cserver%5cconfig.js',
    '/assets/',
    '/server/config.js',
  ]) {
    expect((await fetch(sheaf.url + path)).status, path).toBe(404);
  }
  expect((await fetch(sheaf.url, { method: 'POST' })).status).toBe(404);
});
