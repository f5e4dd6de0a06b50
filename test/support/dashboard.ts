import axe from 'axe-core';
import { expect } from 'vitest';
import { openPage } from './browser.js';
import { ADMIN_TOKEN, eventually } from './client.js';
import { bug, times } from './errors.js';

/**
 * Opens the built dashboard by a sign-in link, or signed out if `token` is null. `problems` collects
 * console errors, crashes and breaches of the content security policy. `hasClock` lets
 * `expectPolled` skip the page's waits.
 */
export async function openDashboard(
  sheaf,
  { path = '/', token = ADMIN_TOKEN, hasClock = false, ...options } = {},
) {
  const { page, outsideRequests } = await openPage(options);
  const problems = [];
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  await page.addInitScript(() =>
    addEventListener('securitypolicyviolation', ({ violatedDirective, blockedURI }) =>
      console.error(`Breach of ${violatedDirective}: ${blockedURI}`),
    ),
  );
  if (hasClock) await page.clock.install();
  await page.goto(`${sheaf.url}${path}${token ? `#token=${token}` : ''}`);
  return { page, problems, outsideRequests };
}

/** Opens a page of the client's project, such as `groups`, with what most tests ask of it. */
export async function openSection(sheaf, section, options = {}) {
  const opened = await openDashboard(sheaf, {
    path: `/projects/${sheaf.slug}/${section}`,
    ...options,
  });
  const { page } = opened;
  const titles = page.getByRole('table', { name: 'Groups', exact: true }).getByRole('link');
  return {
    ...opened,
    button: (name) => page.getByRole('button', { name, exact: true }),
    link: (name) => page.getByRole('link', { name, exact: true }),
    expectTitles: (...expected) =>
      eventually(async () => expect(await titles.allTextContents()).toEqual(expected)),
    type: async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    },
    /** Runs the page's clock on until it shows what `locator` finds. */
    expectPolled: (locator) =>
      eventually(async () => {
        await page.clock.fastForward(5000);
        await locator.waitFor({ state: 'attached', timeout: 300 });
      }),
  };
}

/** Keeps back the page's requests that name `operation`, until the function that this gives is called. */
export async function holdRequests(page, operation) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route('**/graphql', async (route) => {
    if (route.request().postData().includes(operation)) await released;
    await route.fallback();
  });
  return release;
}

/** Reports bugs that list in the order given, and gives their groups' ids by name. */
export async function reportListed(sheaf, counts) {
  const errors = Object.entries(counts).flatMap(([name, count], place) =>
    times(count, () =>
      bug(name, { timestamp: new Date(Date.now() - (place + 1) * 60_000).toISOString() }),
    ),
  );
  const reports = await sheaf.report(errors);
  return Object.fromEntries(reports.map(({ groupId }, at) => [errors[at].message, groupId]));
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
