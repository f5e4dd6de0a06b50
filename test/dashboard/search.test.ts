import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { expectAccessible, expectToFitPhone, openSection } from '../support/dashboard.js';
import { bug, times } from '../support/errors.js';
import { shareSheaf } from '../support/server.js';
import { groupIdsOf, mutate } from '../support/triage.js';

const newProject = shareSheaf();

const TRACE = '4bf92f3577b34da6a3ce929d0e0e4736';
const ann = { userId: 'ann 7', metadata: { user: { email: 'ann@example.com' }, traceId: TRACE } };
const minutesAgo = (minutes) => Date.now() - minutes * 60_000;

async function openSearch(sheaf, search) {
  const opened = await openSection(sheaf, `groups?${new URLSearchParams({ q: search })}`);
  const errors = opened.page.getByRole('region', { name: 'Matching errors' });
  return {
    ...opened,
    errors,
    box: opened.page.getByRole('searchbox'),
    expectErrors: (...expected) =>
      eventually(async () =>
        expect(await errors.getByRole('link').allTextContents()).toEqual(expected),
      ),
  };
}

test.runIf(hasChromium)(
  "a customer's errors are found in groups of every status, and lead on",
  async () => {
    const sheaf = await newProject();
    const [, resolved] = groupIdsOf(
      await sheaf.report([
        bug('apple', { ...ann, timestamp: minutesAgo(3) }),
        bug('birch', { ...ann, timestamp: minutesAgo(4) }),
        bug('birch', { userId: 'bob', timestamp: minutesAgo(2) }),
        bug('cedar', { timestamp: minutesAgo(1) }),
      ]),
    );
    await mutate(sheaf, 'resolveGroup', { id: resolved });
    const { page, box, errors, button, link, expectTitles, expectErrors, problems } =
      await openSearch(sheaf, 'ann@example.com');
    await expectTitles('apple');
    await expectErrors('apple', 'birch');
    await errors.getByText('Resolved').waitFor();
    await expectAccessible(page);
    await expectToFitPhone(page);
    await button('Also show 1 resolved').click();
    await expectTitles('birch', 'apple');

    // It opens her error, though the group's latest is Bob's.
    await errors.getByRole('link', { name: 'birch' }).click();
    await link('ann 7').click();
    await expectErrors('apple', 'birch');
    expect(await box.inputValue()).toBe('user.id:"ann 7"');
    await page.goBack();
    await link(TRACE).click();
    await expectErrors('apple', 'birch');
    expect(await box.inputValue()).toBe(`trace:${TRACE}`);
    expect(problems).toEqual([]);
  },
);

test.runIf(hasChromium)(
  'a search says why it is refused, what it can do and what it may miss',
  async () => {
    const sheaf = await newProject();
    const [id] = groupIdsOf(await sheaf.report([bug('tree apple'), bug('tree birch')]));
    await mutate(sheaf, 'muteGroup', { id });
    const { page, box, button, expectTitles, expectErrors } = await openSearch(sheaf, 'level:loud');
    await page.getByRole('search').getByRole('alert').getByText('use one of debug').waitFor();
    expect(await page.getByRole('alert').count()).toBe(1);
    await button('What can I look for?').click();
    await page.getByRole('dialog').getByText('is:resolved').waitFor();
    await expectAccessible(page);
    await page.keyboard.press('Escape');

    await box.fill('tree is:muted');
    await expectTitles('tree apple');
    await page.getByText('To see single errors too').waitFor();
    expect(await page.getByRole('alert').count()).toBe(0);
    await button('Open').click();
    await expectTitles('tree birch');
    await expectErrors('tree birch', 'tree apple');
    expect(await box.inputValue()).toBe('tree');

    const notice = page.getByText('Older errors are still being indexed');
    expect(await notice.count()).toBe(0);
    // A real project of this size is indexed before the page could ask.
    await page.route('**/graphql', (route) =>
      route.request().postData().includes('IndexingProjects')
        ? route.fulfill({ json: { data: { projects: [{ slug: sheaf.slug, isIndexing: true }] } } })
        : route.fallback(),
    );
    await page.reload();
    await notice.waitFor();
  },
);

test.runIf(hasChromium)(
  'matching errors hold still under the pointer, and Back returns to their page',
  async () => {
    const sheaf = await newProject();
    await sheaf.report([
      bug('tree oldest', { timestamp: minutesAgo(9) }),
      ...times(20, () => bug('tree apple', { timestamp: minutesAgo(5) })),
    ]);
    const { page, errors, button, expectErrors } = await openSearch(sheaf, 'tree');
    await errors.getByRole('link').first().hover();
    await sheaf.report([bug('tree newest')]);
    await button('Show newer').waitFor();
    await expectErrors(...times(20, () => 'tree apple'));
    await button('Show newer').click();
    await expectErrors('tree newest', ...times(19, () => 'tree apple'));

    await button('Older errors').click();
    await errors.getByRole('link', { name: 'tree oldest' }).click();
    await page.getByRole('region', { name: 'Stack' }).waitFor();
    await page.goBack();
    await expectErrors('tree apple', 'tree oldest');
  },
);

test.runIf(hasChromium)('a branch is found by the value in its title', async () => {
  const sheaf = await newProject();
  const [id] = groupIdsOf(
    await sheaf.report(['eu', 'eu', 'asia'].map((region) => bug('apple', { tags: { region } }))),
  );
  await mutate(sheaf, 'splitGroup', { id, field: 'tags.region' }, '{ job { id } }');
  const { expectTitles } = await openSearch(sheaf, 'apple asia');
  await expectTitles('apple [tags.region: asia]');
});
