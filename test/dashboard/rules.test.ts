import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { expectAccessible, expectToFitPhone, openDashboard } from '../support/dashboard.js';
import { startSheaf } from '../support/server.js';

const MESSAGES = ['Disk full', 'Volume has no room', '<img src=x> overflowed'];

test.runIf(hasChromium)(
  'a rule is previewed, saved, regrouped by, exported and imported',
  async () => {
    const sheaf = await startSheaf();
    await sheaf.report(MESSAGES.map((message) => ({ type: 'StorageError', message })));
    const { page, problems } = await openDashboard(sheaf, { path: '/projects/default/rules' });
    const dialog = page.getByRole('dialog');
    const press = (name, within = page) =>
      within.getByRole('button', { name, exact: true }).click();
    const expectRules = (rules) =>
      eventually(async () =>
        expect(
          (await sheaf.query('{ rules(project: "default") { name enabled source } }')).rules,
        ).toMatchObject(rules),
      );
    await page.getByText('No rules yet').waitFor();

    await press('New rule');
    await dialog.getByLabel('Name').fill('Storage');
    await dialog.getByLabel('Format').selectOption('SENTRY_FINGERPRINT');
    await dialog
      .getByLabel('Rule', { exact: true })
      .fill('type:StorageError colour:red -> storage');
    expect(await dialog.locator('mark').textContent()).toBe('c');
    expect(await dialog.getByRole('alert').textContent()).toContain('colour');

    await dialog.getByLabel('Rule', { exact: true }).fill('type:StorageError -> storage');
    await dialog.getByText('Matches 3 errors in 3 groups').waitFor();
    expect(await dialog.textContent()).toContain('1 merge and 0 splits');
    expect(await dialog.textContent()).toContain('<img src=x> overflowed');
    await expectAccessible(page);
    await press('Save');
    await expectRules([{ name: 'Storage' }]);
    expect(await sheaf.groups()).toHaveLength(3);

    await press('Regroup stored errors');
    await dialog.getByText('3 merge into').waitFor();
    await press('Regroup', dialog);
    await page.getByText('Last regrouping Done').waitFor();
    expect(await sheaf.groups('count')).toEqual([{ count: 3 }]);

    await press('Edit Storage');
    await dialog.getByLabel('Rule', { exact: true }).fill('message:"Disk*" -> storage');
    await dialog.getByText('Matches 1 error in 1 group').waitFor();
    await press('Save');
    await expectRules([{ name: 'Storage', source: 'message:"Disk*" -> storage' }]);

    await press('Preview Script error');
    await press('Save');
    await page.getByRole('button', { name: 'Move Storage down', disabled: false }).click();
    await press('Disable Storage');
    const both = [{ name: 'Script error' }, { name: 'Storage', enabled: false }];
    await expectRules(both);
    await expectAccessible(page);
    await expectToFitPhone(page);

    await press('Export');
    const [download] = await Promise.all([page.waitForEvent('download'), press('Download')]);
    const exported = await text(await download.createReadStream());
    await press('Delete Storage');
    await expectRules(both);
    await press('Delete', dialog);
    await expectRules([both[0]]);

    await press('Import');
    const buffer = Buffer.from(`\uFEFF${exported}`, 'utf16le');
    await dialog
      .getByLabel('File')
      .setInputFiles({ name: 'rules.json', mimeType: 'text/plain', buffer });
    await dialog.getByText('Storage is disabled').waitFor();
    await press('Import', dialog);
    await page.getByText('Added 1 rule').waitFor();
    await expectRules(both);

    await sheaf.report(
      ['red', 'green', 'blue', 'amber'].map((team) => ({
        message: `The ${team} team has no owner`,
      })),
    );
    // Another server holds this job, so it is under way for as long as the test needs.
    const lease = { owner: 'another', leaseUntil: new Date(Date.now() + 3_600_000) };
    const data = { state: 'RUNNING', phase: 'MOVING', done: 30, total: 120, ...lease };
    await sheaf.services.database.write(({ prisma }) => prisma.job.updateMany({ data }));
    await page.reload();
    await page.getByText('30 of 120').waitFor();
    await expectAccessible(page);
    await press('Stop regrouping');
    await press('Stop');
    await page.getByText('Last regrouping Cancelled').waitFor();

    await press('Preview The ${name} team has no owner');
    await dialog.getByText('Matches 4 errors').waitFor();
    expect(problems).toEqual([]);
  },
);
