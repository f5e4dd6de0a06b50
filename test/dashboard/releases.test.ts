import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { expectAccessible, expectToFitPhone, openSection } from '../support/dashboard.js';
import { bug, times } from '../support/errors.js';
import { shareSheaf } from '../support/server.js';
import { groupIdsOf, mutate } from '../support/triage.js';

const newProject = shareSheaf();

test.runIf(hasChromium)('each release leads to its new and regressed groups', async () => {
  const sheaf = await newProject();
  const [id] = groupIdsOf(
    await sheaf.report(times(10, (at) => bug('apple', { release: `1.${at}` }))),
  );
  await mutate(sheaf, 'resolveGroup', { id });
  await sheaf.report(['apple', 'birch'].map((name) => bug(name, { release: '1.10' })));
  const { page, button, link, expectTitles, problems } = await openSection(sheaf, 'releases');
  const latestFirst = times(11, (at) => `1.${10 - at}`);
  const expectReleases = (names) =>
    eventually(async () =>
      expect(await page.getByRole('heading', { level: 2 }).allTextContents()).toEqual(names),
    );
  await expectReleases(latestFirst.slice(0, 10));
  await expectAccessible(page);
  await expectToFitPhone(page);
  await button('Next page').click();
  await expectReleases(['1.0']);
  await page.goBack();

  await link('1 regressed group').click();
  await expectTitles('apple');
  await button('Remove the filter Regressed in 1.10').waitFor();
  await page.goBack();
  await link('1 new group').click();
  await expectTitles('birch');
  await link('birch').click();
  await link('New in 1.10').click();
  await button('Remove the filter New in 1.10').click();

  const release = page.getByLabel('Release', { exact: true });
  await release.selectOption('1.10');
  expect(await release.getByRole('option').allTextContents()).toEqual([
    'All releases',
    ...latestFirst,
  ]);
  await button('New in this release').click();
  await expectTitles('birch');
  await release.selectOption('1.0');
  await expectTitles('apple');
  expect(problems).toEqual([]);
});

test.runIf(hasChromium)(
  'a group is resolved in the next release from the list or its page',
  async () => {
    const sheaf = await newProject();
    const [id] = groupIdsOf(
      await sheaf.report([bug('apple', { release: 'f3a9c1e' }), bug('birch')]),
    );
    const { page, button, link, expectTitles, problems } = await openSection(sheaf, 'groups');
    const resolve = button('Resolve in the next release');
    await page.getByLabel('Select all').check();
    await button('Resolve').waitFor();
    expect(await resolve.count()).toBe(0);
    await page.getByLabel('Select birch').uncheck();
    await resolve.click();
    await page.getByText('Resolved 1 group in the next release.').waitFor();
    expect(await sheaf.group(id, 'status invariants')).toEqual({
      status: 'RESOLVED',
      invariants: [{ type: 'next_release' }],
    });
    await button('Undo').click();
    await expectTitles('birch', 'apple');

    await link('apple').click();
    await resolve.click();
    await page.getByText('until it happens in a later release').waitFor();
    await sheaf.report([bug('apple', { release: '0a1b2c3' })]);
    await page.getByText('Regressed 1 time').waitFor();
    expect(problems).toEqual([]);
  },
);
