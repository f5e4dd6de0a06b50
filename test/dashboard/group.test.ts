import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { expectAccessible, expectToFitPhone, openDashboard } from '../support/dashboard.js';
import { times } from '../support/errors.js';
import { startSheaf } from '../support/server.js';

const checkout = (order, more = {}) => ({
  type: 'PaymentError',
  message: `Could not charge order ${order}`,
  release: '1.4.0',
  tags: { region: order % 4 === 0 ? 'us' : 'eu' },
  timestamp: new Date(Date.now() - (9000 - order) * 1000).toISOString(),
  frames: [
    {
      function: 'charge',
      file: 'src/pay.js',
      line: 12,
      variables: { cart: { total: '<b>12</b>' }, password: 'hunter2' },
      source: { before: ['// pay'], line: 'throw failure;' },
    },
    { function: 'handle', file: 'node_modules/express/layer.js', line: 3 },
    { function: 'dispatch', file: 'node_modules/express/route.js', line: 8 },
  ],
  causes: [{ type: 'SocketError', message: 'hung up' }],
  breadcrumbs: [{ category: 'click', level: 'info', message: `Pay for ${order}` }],
  ...more,
});

async function openGroup(errors) {
  const sheaf = await startSheaf();
  const [{ groupId }] = await sheaf.report(errors);
  const opened = await openDashboard(sheaf, { path: `/projects/default/groups/${groupId}` });
  const { page } = opened;
  const button = (name) => page.getByRole('button', { name, exact: true });
  const openTab = (name) => page.getByRole('link', { name, exact: true }).click();
  return { ...opened, sheaf, groupId, button, openTab };
}

test.skipIf(!hasChromium)(
  'a group shows its evidence, and is muted until, split and merged',
  async () => {
    const nearMiss = checkout(5001, { type: 'RefundError' });
    const { sheaf, groupId, page, problems, button, openTab } = await openGroup([
      ...times(4, (index) => checkout(4001 + index)),
      nearMiss,
    ]);
    const expectCounts = (...counts) =>
      eventually(async () =>
        expect((await sheaf.groups('count', 'sort: COUNT')).map(({ count }) => count)).toEqual(
          counts,
        ),
      );

    await page.getByText('Could not charge order 4004').waitFor();
    expect(await page.locator('.source [aria-current]').textContent()).toBe('12throw failure;');
    expect(await page.getByLabel('Local variables').textContent()).toBe(
      'cart.total<b>12</b>password[scrubbed]',
    );
    expect(await page.getByText('dispatch').isVisible()).toBe(false);
    await page.getByText('2 library frames').click();
    expect(await page.getByText('dispatch').isVisible()).toBe(true);
    await page.getByRole('heading', { name: 'Caused by SocketError' }).waitFor();
    expect(await page.getByTitle('eu', { exact: true }).textContent()).toBe('eu75%');
    await page.getByRole('img', { name: /^4 errors/ }).waitFor();
    await expectAccessible(page);
    await expectToFitPhone(page);

    await sheaf.report([checkout(4005)]);
    await page.getByRole('img', { name: /^5 errors/ }).waitFor();
    expect(await page.getByText('Pay for').textContent()).toContain('4004');
    await openTab('Occurrences');
    await openTab('Could not charge order 4002');
    await page.getByText('Pay for 4002').waitFor();

    await button('Until…').click();
    await page.getByLabel('Status').selectOption('Muted');
    await page.getByLabel('Note').fill('Fixed upstream');
    await expectAccessible(page);
    await page.keyboard.press('Enter');
    await page.getByText('until release is after 1.4.0').waitFor();
    await openTab('Activity');
    await page.getByText('Fixed upstream').waitFor();
    await sheaf.report([checkout(4006, { release: '1.5.0' })]);
    await page.getByText('Regressed 1 time').waitFor();

    await openTab('Similar');
    await page
      .getByRole('definition')
      .getByText(/Only this group has .*PaymentError.*Only the other has .*RefundError/)
      .waitFor();
    await button('Merge in').click();
    await expectCounts(7);
    await openTab('Why this group?');
    await page.getByText('This group has 2 keys.').waitFor();
    const { keys } = await sheaf.group(groupId, 'keys { nodes { explanation { parts } } }');
    expect(await page.locator('.key-parts li').allTextContents()).toEqual(
      keys.nodes.flatMap(({ explanation }) => explanation.parts),
    );
    await expectAccessible(page);
    await button('Unmerge').click();
    await page.getByText('This group has 1 key.').waitFor();
    await button('Undo').last().click();
    await page.getByText('This group has 2 keys.').waitFor();
    await button('Split off').last().click();
    await expectCounts(6, 1);

    await button('Split…').click();
    await page.getByRole('combobox', { name: 'Field' }).fill('tags.region');
    await button('Split').click();
    await expectCounts(5, 1, 1);
    await button('Merge back').click();
    await page.getByText('Merged the split groups back.').waitFor();
    await expectCounts(6, 1);

    await sheaf.query(`mutation { deleteGroup(id: "${groupId}") }`);
    await page.getByText('There is no such group').waitFor();
    expect(problems).toEqual([]);
  },
);

test.skipIf(!hasChromium)('callers are counted, and split by after a preview', async () => {
  const from = (name) => ({
    type: 'TypeError',
    message: "Cannot read properties of null (reading 'name')",
    frames: [
      { function: 'displayName', file: 'src/users.js', line: 4 },
      { function: name, file: 'src/account.js', line: 9 },
    ],
  });
  const { sheaf, page, problems, button } = await openGroup(
    ['profile', 'listOrders', 'profile'].map(from),
  );
  const card = page.getByRole('region', { name: 'Callers' });
  const expectRows = (rows, ...texts) =>
    eventually(async () => expect(await rows.allTextContents()).toEqual(texts));
  const listed = card.getByRole('listitem');
  const all = ['profile (account.js)3', 'listOrders (account.js)1'];
  await expectRows(listed, 'profile (account.js)2', all[1]);
  await sheaf.report([from('profile')]);
  await expectRows(listed, ...all);
  await expectToFitPhone(page);

  for (const undo of ['Undo', 'Merge callers back']) {
    await button('Split by caller…').click();
    await expectRows(page.getByRole('dialog').locator('tbody tr'), ...all);
    if (undo === 'Undo') await expectAccessible(page);
    await button('Split').click();
    await card.getByText('Other callers have groups of their own.').waitFor();
    await expectRows(listed, all[0]);
    expect(await sheaf.groups('count', 'sort: COUNT')).toEqual([{ count: 3 }, { count: 1 }]);
    await button(undo).click();
    await expectRows(listed, ...all);
  }
  expect(problems).toEqual([]);
});

test.skipIf(!hasChromium)(
  'markup in any field stays text, and long text breaks no layout',
  async () => {
    const used = [];
    const marked = (name) => {
      used.push(`<i>${name}</i>`);
      return `<i>${name}</i>${'w'.repeat(45)}`;
    };
    const fields = (...names) => Object.fromEntries(names.map((name) => [name, marked(name)]));
    const error = {
      ...fields(
        'type',
        'message',
        'stack',
        'app',
        'release',
        'environment',
        'transaction',
        'url',
        'userId',
        'logger',
      ),
      frames: [
        { ...fields('function', 'module', 'file'), inApp: true, source: { line: marked('line') } },
      ],
      causes: [{ type: marked('cause'), message: marked('because') }],
      breadcrumbs: [{ ...fields('category'), message: marked('crumb'), data: fields('data') }],
      tags: { [marked('tag')]: marked('value') },
      metadata: { [marked('path')]: [marked('leaf')] },
    };
    const { page, problems, button, openTab } = await openGroup([error]);
    let seen = '';
    async function look(landmark) {
      await page.getByText(landmark).first().waitFor();
      seen += await page.getByRole('main').textContent();
      expect(await page.locator('i').count()).toBe(0);
      await expectToFitPhone(page);
    }

    await look('Breadcrumbs');
    await button('Raw trace').click();
    await look('<i>stack');
    await openTab('Occurrences');
    await look('Original message');
    await openTab('Why this group?');
    await look('made this key');
    await openTab('Activity');
    await page.getByLabel('Note').fill(marked('note'));
    await button('Add note').click();
    await look('<i>note');
    await openTab('Groups');
    await look('1 group');
    expect(used.filter((markup) => !seen.includes(markup))).toEqual([]);
    expect(problems).toEqual([]);
  },
);
