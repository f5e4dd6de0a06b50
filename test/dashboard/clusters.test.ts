import { expect, test } from 'vitest';
import { amongBuiltIns } from '../../server/projects/plugins/installed/install-plugins.js';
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
  await cluster('disk').getByRole('list', { name: 'Why' }).getByText('near in meaning').waitFor();
  await page.getByText('--embedding-model recommended').waitFor();
  await expectAccessible(page);
  await expectToFitPhone(page);

  // The other card slides under the pointer between the clicks.
  const first = page.getByRole('article').first();
  const isDiskFirst = (await first.textContent()).includes('disk');
  await first.getByRole('button', { name: 'Merge 2' }).click();
  await page.getByRole('article').nth(1).waitFor({ state: 'detached' });
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  await page.getByRole('button', { name: 'Undo' }).click();
  await cluster(isDiskFirst ? 'disk' : 'refused').waitFor();
  expect(await sheaf.groups()).toHaveLength(4);

  await cluster('refused').getByRole('button', { name: 'Dismiss' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Dismiss' }).click();
  await cluster('refused').waitFor({ state: 'detached' });
  expect(await sheaf.groups()).toHaveLength(4);

  await sheaf.configure({ plugins: [{ name: 'embedding', enabled: false }] });
  await page.reload();
  await page.getByText('No plugin that embeds is on').waitFor();
  expect(problems).toEqual([]);
});

test.runIf(hasChromium)("a plugin's reasons show as text, even with embedding off", async () => {
  const reason = 'Both are <b>INC-7</b>.';
  const propose = (_, { related }) => related.map(({ id }) => ({ groupId: id, score: 1, reason }));
  const plugin = { name: 'tickets', version: 1, propose, proposing: { when: 'asked' } };
  const sheaf = await startSheaf({ plugins: amongBuiltIns([plugin]) });
  await sheaf.report([{ message: 'Slow' }, { message: 'Late' }]);
  const { page, problems } = await openDashboard(sheaf, { path: '/projects/default/clusters' });
  await page.getByRole('list', { name: 'Why' }).getByText(`${reason} (tickets)`).waitFor();
  expect(problems).toEqual([]);
});
