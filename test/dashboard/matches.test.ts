import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import {
  expectAccessible,
  expectToFitPhone,
  holdRequests,
  openSection,
} from '../support/dashboard.js';
import { bug, times } from '../support/errors.js';
import { prune } from '../support/retention.js';
import { shareSheaf } from '../support/server.js';
import { groupIdsOf, mutate } from '../support/triage.js';

const newProject = shareSheaf();

const many = (count, name, { release, hoursAgo = 0, users = 1 }) =>
  times(count, (at) =>
    bug(name, {
      release,
      environment: 'live',
      userId: `u${at % users}`,
      timestamp: Date.now() - hoursAgo * 3_600_000,
    }),
  );

/** Checks the Errors and Users cells of a row, as a screen reader has them. */
const expectFigures = (page, name, ...expected) =>
  eventually(async () => {
    const cells = page.getByRole('row', { name }).getByRole('cell');
    for (const [at, figure] of expected.entries())
      expect(await cells.nth(3 + at).ariaSnapshot()).toContain(`cell "${figure}"`);
  });

test.runIf(hasChromium)(
  "today's worst bug in a release comes first, with the same figures on its page",
  async () => {
    const sheaf = await newProject();
    const [muted] = groupIdsOf(
      await sheaf.report([
        ...many(1, 'quiet', { release: '2', hoursAgo: 3 }),
        ...many(30, 'old', { release: '1', hoursAgo: 50, users: 9 }),
        ...many(3, 'old', { release: '2', hoursAgo: 1, users: 3 }),
        ...many(8, 'hot', { release: '2', hoursAgo: 2, users: 2 }),
        ...many(1, 'apart', { release: '1', hoursAgo: 1 }),
        ...many(1, 'apart', { release: '2', hoursAgo: 50 }),
      ]),
    );
    await mutate(sheaf, 'muteGroup', { id: muted });
    const { page, button, link, expectTitles, problems } = await openSection(
      sheaf,
      'groups?sort=count',
    );
    await expectTitles('old', 'hot', 'apart');
    await page.getByRole('row', { name: /hot/ }).getByText('live').waitFor();

    const countUsers = await holdRequests(page, 'GroupMatches');
    await page.getByLabel('Release', { exact: true }).selectOption('2');
    await page.getByLabel('Period').selectOption('24h');
    await expectTitles('hot', 'old');
    await expectFigures(page, /old/, '3 of 33 in all', 'Not counted yet of 9 in all');
    countUsers();
    await expectFigures(page, /old/, '3 of 33 in all', '3 of 9 in all');
    for (const tab of ['Open 2', 'Resolved 0', 'Muted 1', 'All 3']) await button(tab).waitFor();
    await expectAccessible(page);
    await expectToFitPhone(page);

    await page.getByLabel('Sort').selectOption('users');
    await expectTitles('old', 'hot');
    await sheaf.report(many(4, 'old', { release: '2', users: 4 }));
    await expectFigures(page, /old/, '7 of 37 in all', '4 of 9 in all');
    // A change outside the tab that is shown.
    await mutate(sheaf, 'resolveGroup', { id: muted });
    await button('Resolved 1').waitFor();

    await link('old').click();
    await link('Occurrences').click();
    await page.reload();
    const card = page.getByRole('region', { name: 'Matching the filter' });
    await eventually(async () =>
      expect(await card.getByRole('definition').allTextContents()).toEqual(['7', '4']),
    );
    await expectAccessible(page);
    await expectToFitPhone(page);
    await button('Clear the filter').click();
    await card.waitFor({ state: 'detached' });
    expect(new URL(page.url()).search).toBe('?tab=occurrences');
    expect(problems).toEqual([]);
  },
);

test.runIf(hasChromium)(
  'figures that retention makes approximate are marked, and say why',
  async () => {
    const sheaf = await newProject();
    await sheaf.report([
      ...many(20, 'apple', { release: '1', users: 5 }),
      ...many(20, 'apple', { release: '2', users: 20 }),
    ]);
    await prune(sheaf, { keepPerGroup: 10 });
    const { page, button, link } = await openSection(sheaf, 'groups?q=u19');
    await page.getByRole('cell', { name: /^About \d+ of 40/ }).waitFor();
    await button('Why approximate?').press('Enter');
    await page.getByRole('dialog').getByText('Retention has pruned some errors').waitFor();
    await page.keyboard.press('Escape');
    await link('apple').first().click();
    const card = page.getByRole('region', { name: 'Matching the filter' });
    await card.getByText('Retention has pruned some errors').waitFor();
    expect(await card.getByRole('definition').first().textContent()).toMatch(/^≈/);
  },
);
