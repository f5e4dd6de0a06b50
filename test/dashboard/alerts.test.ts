import { expect, test } from 'vitest';
import { startMailServer } from '../alerts/mail-server.js';
import { expectDeliveries, rulesOf, startWithRule } from '../alerts/rules.js';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { expectAccessible, expectToFitPhone, openSection } from '../support/dashboard.js';
import { bug, times } from '../support/errors.js';
import { startSheaf } from '../support/server.js';

test.runIf(hasChromium)('an admin previews, saves, tests and edits an e-mail rule', async () => {
  const relay = await startMailServer();
  const sheaf = await startSheaf(relay.options);
  const live = { environment: 'live', tags: { team: 'pay' } };
  await sheaf.report([...times(3, () => bug('a', live)), bug('b', { environment: 'staging' })]);
  const { page, button, problems } = await openSection(sheaf, 'project');
  const dialog = page.getByRole('dialog');
  await button('New alert rule').click();
  await dialog.getByText('fired 2 times: 2 new groups.').waitFor();
  await dialog.getByLabel('Send', { exact: true }).selectOption('An e-mail');
  await dialog.getByLabel('Recipients').fill('ada@example.com, bob@example.com');
  await dialog.getByLabel('A group reaches a threshold').check();
  await dialog.getByLabel('At least').fill('3');
  await dialog.getByLabel('A group spikes').check();
  await dialog.getByLabel('Environments').fill('live');
  await dialog.getByLabel('Tags').fill('team=pay');
  await dialog.getByLabel('Error', { exact: true }).check();
  await dialog.getByText('fired 2 times: 1 new group, 1 threshold alert.').waitFor();
  await expectAccessible(page);
  await expectToFitPhone(page);
  await button('Save').click();
  await button('Test ada@example.com, bob@example.com').click();
  await eventually(() =>
    expect(relay.mails.map(({ subject }) => subject)).toContain('Test alert in Default'),
  );

  await button('Edit ada@example.com, bob@example.com').click();
  await dialog.getByLabel('A group spikes').uncheck();
  await button('Save').click();
  await page.getByText('and 3 errors in 60 minutes. Only live, error, team=pay.').waitFor();
  expect(await rulesOf(sheaf, 'digest ignoreOlderThanHours spike { factor }')).toEqual([
    { digest: true, ignoreOlderThanHours: 24, spike: null },
  ]);
  expect(problems).toEqual([]);
});

test.runIf(hasChromium)(
  'every outstanding delivery can be seen with its group, as can a pause',
  async () => {
    const { sheaf, receiver } = await startWithRule();
    receiver.answer = (response) =>
      response.writeHead(receiver.calls.length > 1 ? 429 : 200, { 'retry-after': '600' }).end();
    const reports = await sheaf.report([
      bug('sent'),
      bug('refused'),
      ...times(20, (at) => bug(`g${at}`)),
      bug('last'),
    ]);
    await expectDeliveries(sheaf, [...Array(21).fill({}), { lastStatus: 429 }, {}]);
    const { page, button, link, problems } = await openSection(sheaf, 'project');
    await page.getByText('The receiver asked for a pause').waitFor();
    await page.getByText('Latest deliveries 1 failing 21 waiting').click();
    const rows = page.getByRole('list', { name: 'Outstanding deliveries' }).getByRole('listitem');
    expect(await rows.first().textContent()).toMatch(/refused.*the pause is over.*answered 429/);
    await expectAccessible(page);
    await expectToFitPhone(page);
    await button('Newer').click();
    expect(await link('last').getAttribute('href')).toContain(reports.at(-1).groupId);
    await button('Older').click();
    await link('refused').waitFor();
    expect(problems).toEqual([]);
  },
);
