import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { expectAccessible, openDashboard } from '../support/dashboard.js';
import { bug } from '../support/errors.js';
import { startSheaf } from '../support/server.js';

test.skipIf(!hasChromium)(
  'signing in, the first error, projects, and a read-only token that is revoked',
  async () => {
    const sheaf = await startSheaf();
    await sheaf.createProject('shop');
    const { page, problems, outsideRequests } = await openDashboard(sheaf);
    const button = (name) => page.getByRole('button', { name, exact: true });

    const curl = await page.locator('pre', { hasText: 'curl' }).textContent();
    expect(page.url()).toBe(`${sheaf.url}/projects/default/groups`);
    await sheaf.as(/Bearer ([^']+)/.exec(curl)[1]).post(/-d '(.*)'/.exec(curl)[1]);
    await page.getByRole('link', { name: 'cart is empty' }).waitFor();

    const [{ groupId }] = await sheaf.report([bug('till is empty'), bug('till is full')], 'shop');
    await sheaf.query('mutation ($ids: [ID!]!) { mergeGroups(ids: $ids) { id } }', {
      ids: (await sheaf.groups('id', 'sort: FIRST_SEEN, direction: ASC', 'shop')).map(
        ({ id }) => id,
      ),
    });
    await page.getByLabel('Switch project').selectOption('shop');
    await page.getByRole('link', { name: 'till is empty' }).waitFor();

    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await button('Switch between light and dark').click();
    await page.reload();
    await page.getByRole('link', { name: 'till is empty' }).waitFor();
    expect(await background()).not.toBe(light);
    await button('Switch between light and dark').click();
    expect(problems).toEqual([]);

    await button('Sign out').click();
    await page.getByLabel('Token').fill('not-a-token');
    await button('Sign in').click();
    expect(await page.getByRole('alert').textContent()).toContain('unknown');
    await expectAccessible(page);

    const reader = await sheaf.createToken('READ', 'shop');
    await page.getByLabel('Token').fill(` ${reader.secret} `);
    await button('Sign in').click();
    await page.getByRole('link', { name: 'till is empty' }).waitFor();
    expect(await page.getByRole('checkbox').count()).toBe(0);
    await page.keyboard.press('j');
    await page.keyboard.press('r');
    await page.keyboard.press('Enter');
    await page.getByRole('link', { name: 'Why this group?' }).click();
    await page.getByText('Merged in').waitFor();
    expect(await page.getByRole('main').getByRole('button').allTextContents()).toEqual([
      '1h',
      '24h',
      '30d',
      '12w',
    ]);
    expect(await sheaf.group(groupId, 'status')).toEqual({ status: 'OPEN' });

    await sheaf.query(`mutation { revokeToken(id: "${reader.token.id}") { id } }`);
    await button('Sign in').waitFor();
    expect(await page.evaluate(() => localStorage.getItem('sheaf.token'))).toBeNull();
    expect(problems.filter((problem) => !problem.includes('status of 401'))).toEqual([]);
    expect(outsideRequests).toEqual([]);
  },
);
