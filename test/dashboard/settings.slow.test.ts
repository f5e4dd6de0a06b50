import { expect, test } from 'vitest';
import { startReceiver } from '../alerts/receiver.js';
import { hasChromium } from '../support/browser.js';
import { ADMIN_TOKEN, eventually } from '../support/client.js';
import { openSection } from '../support/dashboard.js';
import { bug, times } from '../support/errors.js';
import { shareSheaf } from '../support/server.js';

const newProject = shareSheaf({ errorsPerMinute: 5, allowPrivateWebhooks: true });
const REVOKE = 'mutation ($id: ID!) { revokeToken(id: $id) { id } }';

test.runIf(hasChromium)(
  'a link with a revoked token leaves the session, and a good one replaces it',
  async () => {
    const sheaf = await newProject();
    const [revoked, good] = [await sheaf.createToken('READ'), await sheaf.createToken('WRITE')];
    await sheaf.query(REVOKE, revoked.token);
    const { page } = await openSection(sheaf, 'groups');
    await page.getByText('Token: SHEAF_ADMIN_TOKEN').waitFor();
    await page.goto(`${sheaf.url}/#token=${revoked.secret}`);
    await page.getByText('The link was not used').waitFor();
    expect(await page.evaluate(() => localStorage.getItem('sheaf.token'))).toBe(ADMIN_TOKEN);
    await page.goto(`${page.url()}#token=${good.secret}`);
    await page.getByText('Token: WRITE token').waitFor();
  },
);

test.runIf(hasChromium)('the rate limit says whose it is, and when it is used up', async () => {
  const sheaf = await newProject();
  const { page, button, expectPolled } = await openSection(sheaf, 'project', { hasClock: true });
  const rate = page.getByLabel('Errors a minute');
  async function save(typed) {
    await button('Edit the rate limit').click();
    if (typed) await rate.fill(typed);
    await button('Save').click();
    await rate.waitFor({ state: 'detached' });
    return (
      await sheaf.query('query ($project: String!) { project(slug: $project) { hasOwnRateLimit } }')
    ).project;
  }
  await page.getByText("This is the server's default.").waitFor();
  expect(await save()).toEqual({ hasOwnRateLimit: false });
  await sheaf.report(times(100, () => bug('apple')));
  await expectPolled(page.getByText('Errors are refused until'));

  expect(await save('0')).toEqual({ hasOwnRateLimit: true });
  await page.getByText("This is the project's own setting.").waitFor();
  expect(await save()).toEqual({ hasOwnRateLimit: true });
  await button('Edit the rate limit').click();
  await rate.fill('99999999999');
  await button('Save').click();
  expect(await page.getByRole('alert').textContent()).toBe(
    'Errors per minute has too many digits.',
  );
});

test.runIf(hasChromium)('a webhook that a 410 turned off shows no next attempt', async () => {
  const sheaf = await newProject();
  const statuses = [503, 410];
  const receiver = await startReceiver((response) =>
    response.writeHead(statuses.shift(), { 'retry-after': '600' }).end(),
  );
  const { createWebhook } = await sheaf.query(
    'mutation ($project: String!, $url: String!) { createWebhook(project: $project, input: { url: $url }) { webhook { id } } }',
    { url: receiver.url },
  );
  for (const count of [1, 2]) {
    await sheaf.query('mutation ($id: ID!) { testWebhook(id: $id) { id } }', createWebhook.webhook);
    await eventually(() => expect(receiver.calls).toHaveLength(count));
  }
  const { page } = await openSection(sheaf, 'project');
  await page.getByText('Off', { exact: true }).waitFor();
  await page.getByText('Latest deliveries').click();
  const waiting = page
    .getByRole('list', { name: 'Outstanding deliveries' })
    .getByRole('listitem')
    .first();
  expect(await waiting.textContent()).toContain('Waits until the webhook is on');
  expect(await waiting.textContent()).not.toContain('Next');
});

test.runIf(hasChromium)(
  'revoking the token in use warns, and more so for the only admin token',
  async () => {
    const sheaf = await newProject();
    const { secret } = await sheaf.createToken('ADMIN', sheaf.slug);
    const { page, button, expectPolled } = await openSection(sheaf, 'project', {
      token: secret,
      hasClock: true,
    });
    const warnings = async (which) => {
      await button('Revoke ADMIN token').nth(which).click();
      const text = await page.getByRole('dialog').textContent();
      await button('Cancel').click();
      return ['you will be signed out', 'only admin token'].map((part) => text.includes(part));
    };
    expect(await warnings(0)).toEqual([true, true]);
    await sheaf.createToken('ADMIN', sheaf.slug);
    await expectPolled(button('Revoke ADMIN token').nth(1));
    expect(await warnings(0)).toEqual([true, false]);
    expect(await warnings(1)).toEqual([false, false]);
  },
);

test.runIf(hasChromium)('a write token is shown how to upload maps', async () => {
  const sheaf = await newProject();
  const { secret } = await sheaf.createToken('WRITE', sheaf.slug);
  const { page } = await openSection(sheaf, 'project', { token: secret });
  await page.getByRole('group', { name: 'Upload command' }).waitFor();
  expect(await page.getByRole('region', { name: 'Source maps' }).textContent()).toContain(
    'This token may upload maps.',
  );
});
