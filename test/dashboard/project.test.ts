import { exec } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { SDKS } from '../../client-examples/dashboard/src/pages/project/sdks.js';
import { startReceiver } from '../alerts/receiver.js';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { expectAccessible, expectToFitPhone, openDashboard } from '../support/dashboard.js';
import { startSheaf } from '../support/server.js';
import { mapOf, upload } from '../support/source-maps.js';

// Other tests run the snippets of that page with the real SDKs.
test.each(SDKS.filter(({ install }) => install))(
  'the $name snippet is that of docs/reference/sdks.md',
  ({ code }) => {
    const snippet = code({
      dsn: 'http://KEY@localhost:4000/1',
      faroUrl: 'http://localhost:4000/faro/KEY',
      backtraceUrl: 'http://localhost:4000/post?format=json&token=KEY',
      otlpUrl: 'http://localhost:4000/otlp/KEY',
    });
    expect(readFileSync('docs/reference/sdks.md', 'utf8')).toContain(`\n${snippet}\n\`\`\``);
  },
);

test.runIf(hasChromium)(
  'a project is made and set up, and a reader can change nothing',
  async () => {
    const sheaf = await startSheaf({ allowPrivateWebhooks: true });
    await upload(sheaf, { release: '1', path: 'app.js' }, mapOf(['pay']));
    const receiver = await startReceiver((response) => response.writeHead(500).end());
    const { page, problems } = await openDashboard(sheaf, { path: '/projects/default/project' });
    const dialog = page.getByRole('dialog');
    const press = (name) => page.getByRole('button', { name, exact: true }).click();
    const visit = (name) =>
      page.getByRole('navigation', { name: 'Sections' }).getByRole('link', { name }).click();
    const copyable = (name) =>
      page.getByRole('group', { name, exact: true }).locator('pre').textContent();

    await press('Delete app.js');
    await press('Delete');
    await page.getByText('None has been uploaded.').waitFor();
    const dsn = await copyable('DSN');
    await press('Replace key and DSN');
    await press('Replace key');
    await eventually(async () => expect(await copyable('DSN')).not.toBe(dsn));

    await press('New project');
    await dialog.getByLabel('Name').fill('Café shop');
    await press('Create');
    await page.waitForURL('**/projects/cafe-shop/groups');
    await page.getByText(/curl .*\/graphql/).waitFor();
    await visit('Project');
    await page.getByRole('heading', { name: 'Sending errors' }).waitFor();
    await promisify(exec)(await copyable('Snippet'), { env: { PATH: process.env.PATH } });
    expect(await sheaf.groups('title', '', 'cafe-shop')).toEqual([
      { title: 'TypeError: cart is empty' },
    ]);

    await press('New alert rule');
    await dialog.getByLabel('URL').fill(receiver.url);
    await press('Save');
    expect(await copyable('Secret')).toMatch(/^whsec_/);
    await press('Done');
    await press(`Test ${receiver.url}`);
    await page.getByText('Latest deliveries').click();
    await page.getByText('answered 500').waitFor();
    receiver.answer = (response) => response.end();
    await page.getByText('Latest deliveries Delivered').waitFor();

    await press('Edit the rate limit');
    await dialog.getByLabel('Errors a minute').fill('1');
    await press('Save');
    await page.getByText('1 error a minute').waitFor();
    const report =
      'mutation { reportErrors(project: "cafe-shop", errors: [{ message: "a" }]) { groupId } }';
    await eventually(async () => expect((await sheaf.send(report)).errors).toHaveLength(1));

    await press('New token');
    await dialog.getByLabel('Name').fill('Wall display');
    await press('Create');
    const secret = await copyable('Secret');
    await press('Done');
    await page.getByText('Past the rate limit').waitFor();
    expect(await page.content()).not.toContain(secret);
    await expectAccessible(page);
    await expectToFitPhone(page);

    const reader = await page.context().browser().newPage();
    for (const { section, landmark, buttons } of [
      { section: 'rules', landmark: 'Nothing to suggest', buttons: ['Export'] },
      { section: 'plugins', landmark: 'Grouping settings', buttons: [] },
      {
        section: 'project',
        landmark: 'Past the rate limit',
        buttons: ['Copy', ...SDKS.map(({ name }) => name), 'Copy'],
      },
    ]) {
      await reader.goto(`${sheaf.url}/projects/cafe-shop/${section}#token=${secret}`);
      await reader.getByText(landmark).waitFor();
      await eventually(async () =>
        expect(await reader.getByRole('main').getByRole('button').allTextContents()).toEqual(
          buttons,
        ),
      );
    }

    await press('Revoke Wall display');
    await press('Revoke');
    await page.getByText('Revoked', { exact: true }).waitFor();
    expect(await sheaf.as(secret).refusal('{ projects { id } }')).toMatchObject({
      code: 'UNAUTHENTICATED',
    });
    expect(problems).toEqual([]);
  },
);
