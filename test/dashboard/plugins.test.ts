import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { expectAccessible, expectToFitPhone, openDashboard } from '../support/dashboard.js';
import { startSheaf } from '../support/server.js';

const sourceOf = (version, body) => `export default {
  name: 'mine', version: ${version},
  key(error) { ${body} },
};`;

test.runIf(hasChromium)(
  'plugins are configured, shadowed, registered and rolled back',
  async () => {
    const sheaf = await startSheaf();
    await sheaf.report([{ message: 'Disk full' }, { message: 'Card declined' }]);
    const { page, problems } = await openDashboard(sheaf, { path: '/projects/default/plugins' });
    const dialog = page.getByRole('dialog').last();
    const press = (name, within = page) =>
      within.getByRole('button', { name, exact: true }).click();
    const expectPlugin = (expected) =>
      eventually(async () => {
        const { project } = await sheaf.query(
          '{ project(slug: "default") { plugins { name version state position options } } }',
        );
        expect(project.plugins.find(({ name }) => name === expected.name)).toMatchObject(expected);
      });

    await press('Options of stack-trace');
    await dialog.getByLabel('stackFrameDepth').fill('3');
    await dialog.getByLabel('excludedPaths').fill('vendor/\n\n generated/ ');
    await dialog.getByLabel('lineNumbers').check();
    await expectAccessible(page);
    await press('Save');
    const options = {
      stackFrameDepth: 3,
      excludedPaths: ['vendor/', 'generated/'],
      lineNumbers: true,
    };
    await expectPlugin({ name: 'stack-trace', options });

    await press('Register a plugin');
    await dialog.getByLabel('Source').fill(sourceOf(1, 'return ) ;'));
    await press('Register');
    expect(await dialog.locator('pre').textContent()).toMatch(/^3 │ +key\(error\)/);
    await dialog.getByLabel('Source').fill(sourceOf(1, "return { parts: ['all'] };"));
    await press('Try in a shadow');
    await page.getByText('1 merge and 0 splits').waitFor();
    expect(await sheaf.groups()).toHaveLength(2);
    await expectAccessible(page);
    await expectToFitPhone(page);
    await press('Promote this shadow');
    await press('Promote');
    await page.getByText('Last regrouping Done').waitFor();
    expect(await sheaf.groups('count')).toEqual([{ count: 2 }]);

    await press('Versions of mine');
    await press('Edit a copy of version 1');
    await dialog.getByLabel('Source').fill(sourceOf(2, "throw new Error('<b>broken</b>');"));
    await dialog.getByText(/failed on 2 of 2 recent errors.*<b>broken<\/b>/).waitFor();
    await press('Register');
    await expectPlugin({ name: 'mine', version: 2 });
    await sheaf.report(Array.from({ length: 25 }, () => ({ message: 'Disk full' })));
    await expectPlugin({ name: 'mine', state: 'SWITCHED_OFF' });
    await page.reload();
    await page.getByText('Switched off', { exact: true }).waitFor();
    await page.getByText(/Last failure.*<b>broken<\/b>/).waitFor();

    await press('Versions of mine');
    await press('Restore version 1');
    await press('Restore');
    await expectPlugin({ name: 'mine', version: 1, state: 'ENABLED' });
    await page.getByRole('button', { name: 'Restore version 2' }).waitFor();
    await press('Close');
    await press('Move mine up');
    await press('Save');
    await expectPlugin({ name: 'mine', position: 1 });

    await press('Edit grouping settings');
    await dialog.getByLabel('Keep environments apart').uncheck();
    await press('Try in a shadow');
    await page.getByText('separateEnvironments: false').waitFor();
    await press('Discard this shadow');
    await press('Discard');
    await page.getByText('None is running').waitFor();
    await press('Disable similarity');
    await press('Disable');
    await expectPlugin({ name: 'similarity', state: 'DISABLED' });
    expect(problems).toEqual([]);
  },
);
