import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import {
  expectAccessible,
  expectToFitPhone,
  openSection,
  reportListed,
} from '../support/dashboard.js';
import { bug } from '../support/errors.js';
import { asPerson, setRole, trustingProxy, USER_HEADER } from '../support/people.js';
import { shareSheaf } from '../support/server.js';
import { groupIdsOf, mutate } from '../support/triage.js';

const newProject = shareSheaf(await trustingProxy());
const ANN = 'ann@example.com';
const ISSUE = `https://tracker.example/shop/issues/7?from=${'long'.repeat(30)}`;

const as = (login) => ({ token: null, extraHTTPHeaders: { [USER_HEADER]: login } });

const expectAssignees = (sheaf, ...expected) =>
  eventually(async () =>
    expect(
      (await sheaf.groups('assignee { login }')).map(({ assignee }) => assignee?.login),
    ).toEqual(expected),
  );

test.runIf(hasChromium)(
  'a person takes a group, links its issue, and resolves it until the next release',
  async () => {
    const sheaf = await newProject();
    const [id] = groupIdsOf(await sheaf.report([bug('apple', { release: '1.0' })]));
    await setRole(sheaf, ANN, 'WRITE');
    await setRole(sheaf, 'bo', 'READ');
    const { page, button, link, type, problems } = await openSection(
      sheaf,
      `groups/${id}`,
      as(ANN),
    );

    await button('Take').click();
    await page.getByText(`Assigned to ${ANN}`).waitFor();
    expect(await button('Take').count()).toBe(0);
    await button('Assign…').click();
    await page.getByLabel('Assignee').selectOption('bo');
    await expectAccessible(page);
    await button('Save').click();
    await page.getByText('Assigned 1 group to bo.').waitFor();
    await expectAssignees(sheaf, 'bo');
    await type('z');
    await page.getByText(`Assigned to ${ANN}`).waitFor();

    await button('Link an issue…').click();
    await page.getByLabel('Address of the issue').fill('javascript:alert(1)');
    await button('Save').click();
    await page.getByRole('alert').getByText('give an http or https URL').waitFor();
    await page.getByLabel('Address of the issue').fill(ISSUE);
    await button('Save').click();
    const issue = link(ISSUE.slice('https://'.length));
    expect(await issue.getAttribute('href')).toBe(ISSUE);
    await expectAccessible(page);
    await expectToFitPhone(page);
    await button('Change the link…').click();
    await page.getByLabel('Address of the issue').clear();
    await button('Save').click();
    await issue.waitFor({ state: 'detached' });
    await type('z');
    await issue.waitFor();

    await button('Resolve in the next release').click();
    await button('Reopen').waitFor();
    expect(await sheaf.group(id, 'statusChangedBy invariants')).toMatchObject({
      statusChangedBy: ANN,
      invariants: [{ type: 'next_release' }],
    });
    expect(problems).toEqual([]);
  },
);

test.runIf(hasChromium)(
  'the log tells a token from a person, and a reader can change nothing',
  async () => {
    const sheaf = await newProject();
    const [id] = groupIdsOf(await sheaf.report([bug('apple')]));
    const alice = await asPerson(sheaf, 'alice');
    await setRole(sheaf, 'reader', 'READ');
    const robot = sheaf.as((await sheaf.createToken('WRITE', sheaf.slug)).secret);
    await mutate(alice, 'assignGroup', { id, to: 'me' });
    await mutate(robot, 'muteGroup', { id });
    await mutate(robot, 'resolveGroup', { id, by: 'alice' });
    const { page, button } = await openSection(sheaf, `groups/${id}?tab=activity`, as('reader'));

    await eventually(async () =>
      expect(
        (await page.locator('.entry > .muted').allTextContents()).map(
          (text) => text.split(' · ')[0],
        ),
      ).toEqual(['alice, by the token WRITE token', 'The token WRITE token', 'alice']),
    );
    await page.getByText('Assigned to alice').waitFor();
    for (const name of ['Take', 'Assign…', 'Link an issue…'])
      expect(await button(name).count()).toBe(0);
  },
);

test.runIf(hasChromium)(
  'the list assigns many groups, and "Mine" follows who has them',
  async () => {
    const sheaf = await newProject();
    const ids = await reportListed(sheaf, { apple: 1, birch: 1, cedar: 1 });
    const [ann, bo] = [await asPerson(sheaf, ANN), await asPerson(sheaf, 'bo')];
    await mutate(bo, 'assignGroup', { id: ids.birch, to: 'me' });
    const { page, button, type, expectTitles, problems } = await openSection(
      sheaf,
      'groups',
      as(ANN),
    );

    await page.getByLabel('Select all').check();
    await button('Assign…').click();
    await page.getByLabel('Assignee').selectOption(ANN);
    await button('Save').click();
    await expectAssignees(sheaf, ANN, ANN, ANN);
    await button('Undo').click();
    await expectAssignees(sheaf, undefined, 'bo', undefined);
    await page.getByLabel('Select apple').check();
    await type('t');
    await page.getByRole('row', { name: /apple/ }).getByText(ANN).waitFor();
    await expectAccessible(page);
    await expectToFitPhone(page);

    await button('Mine').click();
    await expectTitles('apple');
    await mutate(bo, 'assignGroup', { id: ids.cedar, to: ann.personId });
    await mutate(bo, 'unassignGroup', { id: ids.apple });
    await expectTitles('cedar');
    await button('Mine').click();

    // It is no term of status, so a change of tab keeps it.
    await page.getByRole('searchbox').fill('is:unassigned');
    await expectTitles('apple');
    await page.locator('.status-tabs').getByRole('button', { name: /All/ }).click();
    expect(new URL(page.url()).searchParams.get('q')).toBe('is:unassigned');
    await page.getByRole('searchbox').fill('assigned:bo');
    await expectTitles('birch');
    expect(await page.getByRole('alert').count()).toBe(0);
    expect(problems).toEqual([]);
  },
);

test.runIf(hasChromium)(
  'an undo gives back all that it can, and names who has lost their role',
  async () => {
    const sheaf = await newProject();
    const ids = await reportListed(sheaf, { apple: 3, birch: 2, cedar: 1 });
    await setRole(sheaf, ANN, 'WRITE');
    await mutate(await asPerson(sheaf, 'gone'), 'assignGroup', { id: ids.apple, to: 'me' });
    await mutate(await asPerson(sheaf, 'bo'), 'assignGroup', { id: ids.birch, to: 'me' });
    await setRole(sheaf, 'gone', null);
    const { page, button } = await openSection(sheaf, 'groups', as(ANN));

    await page.getByLabel('Select all').check();
    await button('Take').click();
    await button('Undo').click();
    const notice = page.getByText('Could not undo.');
    await notice.waitFor();
    expect(await sheaf.groups('assignee { login }')).toEqual([
      { assignee: { login: ANN } },
      { assignee: { login: 'bo' } },
      { assignee: null },
    ]);
    expect(await notice.textContent()).toContain('1 group cannot go back to gone');
  },
);

test.runIf(hasChromium)('a token has no "Mine", and takes nothing', async () => {
  const sheaf = await newProject();
  await reportListed(sheaf, { apple: 1 });
  const { page, button } = await openSection(sheaf, 'groups');
  await page.getByLabel('Select all').check();
  await button('Assign…').waitFor();
  expect(await button('Mine').or(button('Take')).count()).toBe(0);
});

test.runIf(hasChromium)("a project's admin changes its name, and nothing more", async () => {
  const sheaf = await newProject();
  await setRole(sheaf, 'keeper', 'ADMIN');
  const { page, button } = await openSection(sheaf, 'project', as('keeper'));
  await button('Rename…').click();
  expect(await page.getByLabel('Slug').isDisabled()).toBe(true);
  await page.getByLabel('Name', { exact: true }).fill('Orchard');
  await button('Rename').click();
  await page.getByText('The settings of Orchard').waitFor();
  expect(await button('Delete the project…').count()).toBe(0);
});

test.runIf(hasChromium)(
  'an admin of all projects changes a slug, and deletes a project by typing it',
  async () => {
    const sheaf = await newProject();
    await reportListed(sheaf, { apple: 2, birch: 1 });
    const { page, button, problems } = await openSection(sheaf, 'project');
    await button('Rename…').click();
    await page.getByLabel('Slug').fill('orchard');
    await expectAccessible(page);
    await button('Rename').click();
    await page.waitForURL('**/projects/orchard/project');

    await button('Delete the project…').click();
    const dialog = page.getByRole('dialog');
    await eventually(async () =>
      expect(await dialog.getByRole('listitem').allTextContents()).toEqual([
        '2 groups',
        '3 errors',
      ]),
    );
    await page.getByLabel('Type orchard to confirm').fill('orchid');
    await button('Delete for good').click();
    await dialog.getByRole('alert').getByText("not the project's slug").waitFor();
    await expectAccessible(page);
    await expectToFitPhone(page);
    await page.getByLabel('Type orchard to confirm').fill('orchard');
    await button('Delete for good').click();
    await page.getByText(`Deleted ${sheaf.slug}.`).waitFor();
    await page.waitForURL('**/projects/unused/groups');
    expect((await sheaf.refusal('{ project(slug: "orchard") { id } }')).code).toBe('NOT_FOUND');
    expect(problems).toEqual([]);
  },
);

test.runIf(hasChromium)(
  'saving the dialog as it is keeps an assignee who has lost their role',
  async () => {
    const sheaf = await newProject();
    const [id] = groupIdsOf(await sheaf.report([bug('apple')]));
    await mutate(sheaf, 'assignGroup', { id, to: await setRole(sheaf, 'gone', 'READ') });
    await setRole(sheaf, 'gone', null);
    const { page, button } = await openSection(sheaf, `groups/${id}`);
    await button('Assign…').click();
    expect(await page.getByLabel('Assignee').locator(':checked').textContent()).toContain(
      'no role',
    );
    await button('Save').click();
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await expectAssignees(sheaf, 'gone');
  },
);
