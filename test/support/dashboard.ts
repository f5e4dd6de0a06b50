import axe from 'axe-core';
import { expect } from 'vitest';
import { openPage } from './browser.js';
import { ADMIN_TOKEN } from './client.js';

/**
 * Opens the built dashboard by a sign-in link, or signed out if `token` is null. `problems` collects
 * console errors, crashes and breaches of the content security policy.
 */
export async function openDashboard(sheaf, { path = '/', token = ADMIN_TOKEN, ...options } = {}) {
  const { page, outsideRequests } = await openPage(options);
  const problems = [];
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  await page.addInitScript(() =>
    addEventListener('securitypolicyviolation', ({ violatedDirective, blockedURI }) =>
      console.error(`Breach of ${violatedDirective}: ${blockedURI}`),
    ),
  );
  await page.goto(`${sheaf.url}${path}${token ? `#token=${token}` : ''}`);
  return { page, problems, outsideRequests };
}

/** Checks the page as it stands with axe, in light and in dark. */
export async function expectAccessible(page) {
  // The policy would refuse a script tag.
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    // The themes differ only in colour.
    const rules =
      colorScheme === 'dark' ? { runOnly: ['color-contrast', 'link-in-text-block'] } : {};
    const found = await page.evaluate(async (options) => {
      const { violations } = await window.axe.run({
        ...options,
        preload: false,
        resultTypes: ['violations'],
      });
      return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
    }, rules);
    expect(found, `axe in ${colorScheme}`).toEqual([]);
  }
}

/** Checks that the page does not scroll sideways on a phone. */
export async function expectToFitPhone(page) {
  const before = page.viewportSize();
  await page.setViewportSize({ width: 375, height: 740 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
  await page.setViewportSize(before);
}
