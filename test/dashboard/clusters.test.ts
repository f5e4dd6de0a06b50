import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { expectAccessible, expectToFitPhone, openDashboard } from '../support/dashboard.js';
import { startSheaf } from '../support/server.js';

const MESSAGES = [
  'No space left on device',
  'The disk is full',
  'Connection refused',
  'The server refused the connection',
];

test.runIf(hasChromium)('clusters are accepted and dismissed, until embedding is off', async () => {
  const sheaf = await startSheaf({ embeddingModel: undefined });
  await sheaf.configure({ plugins: [{ name: 'embedding', options: { eps: 0.4 } }] });
  await sheaf.report(MESSAGES.map((message) => ({ message })));
  const { page, problems } = await openDashboard(sheaf, { path: '/projects/default/clusters' });
  const cluster = (hasText) => page.getByRole('article').filter({ hasText });
  await cluster('disk').waitFor();
  await expectAccessible(page);
  await expectToFitPhone(page);

  await cluster('disk').getByRole('button', { name: 'Merge 2' }).click();
  await cluster('disk').waitFor({ state: 'detached' });
  expect(await sheaf.groups()).toHaveLength(3);
  await page.getByRole('button', { name: 'Undo' }).click();
  await page.getByText('Undone.').waitFor();
  expect(await sheaf.groups()).toHaveLength(4);

  await cluster('refused').getByRole('button', { name: 'Dismiss' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Dismiss' }).click();
  await page.getByText('No merges to suggest').waitFor();
  expect(await sheaf.groups()).toHaveLength(4);

  await sheaf.configure({ plugins: [{ name: 'embedding', enabled: false }] });
  await page.reload();
  await page.getByText('No plugin that embeds is on').waitFor();
  expect(problems).toEqual([]);
});
