import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { openSection } from '../support/dashboard.js';
import { bug, times } from '../support/errors.js';
import { shareSheaf } from '../support/server.js';

const newProject = shareSheaf();
const inRelease = (release) => bug('apple', { release });

test.runIf(hasChromium)('Until offers the latest release, and holds it', async () => {
  const sheaf = await newProject();
  const [{ groupId }] = await sheaf.report(times(20, () => inRelease('app@2.5.0+41')));
  await sheaf.report([inRelease('app@2.4.0+50')]);
  const { page, button } = await openSection(sheaf, `groups/${groupId}`);
  await button('Until…').click();
  const version = page.getByLabel('Later than');
  expect(await version.inputValue()).toBe('app@2.5.0+41');
  await sheaf.report([inRelease('app@2.5.0+42')]);
  await page.getByRole('img', { name: /^22 errors/, includeHidden: true }).waitFor();
  expect(await version.inputValue()).toBe('app@2.5.0+41');

  await version.fill('main');
  await page.keyboard.press('Enter');
  expect(await page.getByRole('alert').textContent()).toBe(
    'Version: expected a version, such as "1.0.2".',
  );
  await version.fill('app@2.5.0+41');
  await page.keyboard.press('Enter');
  await button('Reopen').waitFor();
  await sheaf.report([inRelease('app@2.5.0+41')]);
  expect(await sheaf.group(groupId, 'status')).toEqual({ status: 'RESOLVED' });
  await sheaf.report([inRelease('app@2.5.0+42')]);
  await page.getByText('Regressed 1 time').waitFor();
});

test.runIf(hasChromium)('Until offers no condition that could never be met', async () => {
  const sheaf = await newProject();
  const [{ groupId }] = await sheaf.report(['3fa9c1e', '2024-01-15'].map(inRelease));
  const { page, button } = await openSection(sheaf, `groups/${groupId}`);
  await button('Until…').click();
  expect(await page.getByLabel('Reopen when').locator('option').allTextContents()).toEqual([
    'It happens after some time',
    'More errors come',
  ]);
  await page.getByLabel('Hours').press('Enter');
  await button('Reopen').waitFor();
});

test.runIf(hasChromium)("a resolved group's tag leads to a list that has it", async () => {
  const sheaf = await newProject();
  const [{ groupId: id }] = await sheaf.report([bug('apple', { tags: { plan: 'free' } })]);
  await sheaf.query('mutation ($id: ID!) { resolveGroup(id: $id) { id } }', { id });
  const { link, expectTitles } = await openSection(sheaf, `groups/${id}`);
  await link('free').click();
  await expectTitles('apple');
});
