import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import {
  expectAccessible,
  expectToFitPhone,
  holdRequests,
  openSection,
  reportListed,
} from '../support/dashboard.js';
import { shareSheaf } from '../support/server.js';

const newProject = shareSheaf();
const UNTIL = [{ type: 'count_ge', count: 9 }];
const MUTE = 'mutation ($id: ID!, $until: JSON) { muteGroup(id: $id, until: $until) { id } }';
const RESOLVE = 'mutation ($id: ID!) { resolveGroup(id: $id) { id } }';
const MERGE = 'mutation ($ids: [ID!]!) { mergeGroups(ids: $ids) { id } }';

const standings = (sheaf) => sheaf.groups('title status count invariants', 'sort: COUNT');
const expectStandings = (sheaf, expected) =>
  eventually(async () => expect(await standings(sheaf)).toMatchObject(expected));

test.runIf(hasChromium)('a merge of unlike statuses asks, and its undo is exact', async () => {
  const sheaf = await newProject();
  const ids = await reportListed(sheaf, { apple: 3, birch: 1 });
  await sheaf.query(MUTE, { id: ids.apple, until: UNTIL });
  const { page, problems, button, expectTitles } = await openSection(sheaf, 'groups?status=all');
  const dialog = page.getByRole('dialog');
  const confirm = () => dialog.getByRole('button', { name: 'Merge' }).click();
  async function ask() {
    await expectTitles('apple', 'birch');
    await page.getByLabel('Select all').check();
    await button('Merge').click();
    await dialog.waitFor();
  }
  async function expectUndone(before) {
    await button('Undo').click();
    await expectStandings(sheaf, before);
  }

  const before = await standings(sheaf);
  await ask();
  expect(await dialog.locator('tbody tr').allTextContents()).toEqual(['appleMuted3', 'birchOpen1']);
  await expectAccessible(page);
  await expectToFitPhone(page);
  await button('Cancel').click();
  await button('Merge').click();
  expect(await standings(sheaf)).toEqual(before);
  await confirm();
  await expectStandings(sheaf, [{ title: 'birch', status: 'OPEN', count: 4 }]);
  await expectUndone(before);

  await ask();
  await dialog.getByLabel('Status of the merged group').selectOption('Muted');
  await confirm();
  await expectStandings(sheaf, [{ title: 'apple', status: 'MUTED', invariants: UNTIL }]);
  await expectUndone(before);

  // A status changes under the question, which is asked again. Then no group is open.
  await ask();
  await sheaf.query(RESOLVE, { id: ids.birch });
  const closed = await standings(sheaf);
  await confirm();
  await dialog.getByRole('cell', { name: 'Resolved' }).waitFor();
  await confirm();
  await expectStandings(sheaf, [{ title: 'apple', status: 'OPEN', count: 4 }]);
  await expectUndone(closed);
  expect(problems).toEqual([]);
});

test.runIf(hasChromium)(
  'Similar asks too, and so does an undo that would hide an open bug',
  async () => {
    const sheaf = await newProject();
    const frames = [{ function: 'charge', file: 'src/pay.js', line: 12 }];
    const [{ groupId: id }, { groupId: otherId }] = await sheaf.report(
      ['PaymentError', 'RefundError'].map((type) => ({ type, message: 'Declined', frames })),
    );
    await sheaf.query(RESOLVE, { id });
    const { page, button, link } = await openSection(sheaf, `groups/${id}?tab=similar`);
    await button('Merge in').click();
    await button('Merge').click();
    await page.getByText('That group is now part of “RefundError: Declined”').waitFor();
    await expectStandings(sheaf, [{ status: 'OPEN', count: 2 }]);

    await link('Why this group?').click();
    await button('Unmerge').click();
    await page.getByText('Unmerged 1 group.').waitFor();
    await sheaf.query(MUTE, { id: otherId });
    await sheaf.query('mutation ($id: ID!) { reopenGroup(id: $id) { id } }', { id });
    await button('Undo').last().click();
    await button('Merge').click();
    await expectStandings(sheaf, [{ status: 'OPEN', count: 2 }]);
  },
);

test.runIf(hasChromium)(
  'a row that someone else merges never stands for the larger group',
  async () => {
    const sheaf = await newProject();
    const ids = await reportListed(sheaf, { apple: 3, birch: 1, cedar: 1 });
    const { page, button, type } = await openSection(sheaf, 'groups');

    // The merge comes between the click and its request.
    await page.getByLabel('Select birch').check();
    const release = await holdRequests(page, 'CurrentGroups');
    await button('Archive').click();
    await sheaf.query(MERGE, { ids: [ids.apple, ids.birch] });
    release();
    await page.getByText('a chosen group has been merged into “apple”').waitFor();

    await page.getByLabel('Select cedar').check();
    await page.getByRole('link', { name: 'apple' }).focus();
    await sheaf.query(MERGE, { ids: [ids.apple, ids.cedar] });
    await page.getByRole('row', { name: /cedar/ }).getByText('Merged').waitFor();
    expect(await page.getByLabel('Select cedar').isChecked()).toBe(false);
    await type('r');
    await page.getByText('what you chose has been merged').waitFor();
    expect(await standings(sheaf)).toMatchObject([{ status: 'OPEN', count: 5 }]);
  },
);
