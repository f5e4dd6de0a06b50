import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { expectAccessible, expectToFitPhone, openSection } from '../support/dashboard.js';
import { bug } from '../support/errors.js';
import { startSheaf } from '../support/server.js';

async function withTwoProjects() {
  const sheaf = await startSheaf();
  await sheaf.createProject('shop');
  await sheaf.report([bug('apple', { timestamp: Date.now() - 9000 })]);
  await sheaf.report([bug('birch', { timestamp: Date.now() - 5000, release: '2' })], 'shop');
  return sheaf;
}

test.runIf(hasChromium)('one list spans the projects, and triages each in its own', async () => {
  const sheaf = await withTwoProjects();
  const { page, button, link, type, expectTitles, problems } = await openSection(sheaf, 'groups');
  const expectStatuses = (...expected) =>
    eventually(async () =>
      expect((await sheaf.groups('status', 'first: 9', '*')).map(({ status }) => status)).toEqual(
        expected,
      ),
    );
  await page.getByLabel('Switch project').selectOption('All projects');
  await expectTitles('birch', 'apple');
  await page.getByRole('row', { name: /birch/ }).getByText('shop').waitFor();
  await page.getByRole('option', { name: '2', exact: true }).waitFor({ state: 'attached' });
  await sheaf.report([bug('birch', { timestamp: Date.now() - 4000 })], 'shop');
  await page.getByRole('row', { name: /birch/ }).getByText('2', { exact: true }).waitFor();
  await page.getByLabel('Select all').check();
  await expectAccessible(page);
  await expectToFitPhone(page);

  expect(await button('Merge').count()).toBe(0);
  await type('g');
  await page.getByText('Groups of different projects cannot be merged.').waitFor();
  await type('r');
  await page.getByText('Resolved 2 groups.').waitFor();
  await expectStatuses('RESOLVED', 'RESOLVED');
  await type('z');
  await expectStatuses('OPEN', 'OPEN');
  await expectTitles('birch', 'apple');
  expect(problems).toEqual([]);

  // The second project's change fails. The first has changed, and says so.
  let changes = 0;
  await page.route('**/graphql', (route) =>
    route.request().postData().includes('MuteGroups') && (changes += 1) === 2
      ? route.fulfill({ json: { errors: [{ message: 'The disk is full.' }] } })
      : route.fallback(),
  );
  await page.getByLabel('Select all').check();
  await type('m');
  await page.getByText('The disk is full.').waitFor();
  await page.getByText('Muted 1 group.').waitFor();
  await expectStatuses('MUTED', 'OPEN');

  await link('birch').click();
  await page.getByRole('heading', { name: 'birch', level: 1 }).waitFor();
  expect(await page.getByLabel('Switch project').inputValue()).toBe('shop');
});

test.runIf(hasChromium)('a token for one project is led from all projects to its own', async () => {
  const sheaf = await withTwoProjects();
  const { secret: token } = await sheaf.createToken('READ', 'shop');
  const path = '/projects/*/groups?status=all';
  const { page, expectTitles } = await openSection(sheaf, 'groups', { path, token });
  await expectTitles('birch');
  expect(page.url()).toBe(`${sheaf.url}/projects/shop/groups?status=all`);
  expect(await page.getByRole('option', { name: 'All projects' }).count()).toBe(0);
});
