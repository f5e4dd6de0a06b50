import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { holdRequests, openSection, reportListed } from '../support/dashboard.js';
import { bug, times } from '../support/errors.js';
import { shareSheaf } from '../support/server.js';

const newProject = shareSheaf();

/** The names of the mutations that the page sends from now on. */
function watchMutations(page) {
  const names = [];
  page.on('request', (request) =>
    names.push(...(/mutation (\w+)/.exec(request.postData() ?? '')?.slice(1) ?? [])),
  );
  return names;
}

/** Both clicks come before the page can draw. */
const clickTwice = (locator) =>
  locator.evaluate((element) => [1, 2].forEach(() => element.click()));

async function centreOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

test.runIf(hasChromium)('keys act in order while the server is slow', async () => {
  const sheaf = await newProject();
  const ids = await reportListed(sheaf, { apple: 1, birch: 1, cedar: 1, daisy: 1 });
  const { page, type, expectTitles, button } = await openSection(sheaf, 'groups');
  await expectTitles('apple', 'birch', 'cedar', 'daisy');
  let release = await holdRequests(page, 'mutation');
  await type('j', 'x', 'r', 'j', 'r', 'r', 'j', 'm', 'z');
  release();
  await page.getByText('Undone.').waitFor();
  await expectTitles('cedar', 'daisy');
  expect(await sheaf.groups('status')).toEqual(
    ['RESOLVED', 'RESOLVED', 'OPEN', 'OPEN'].map((status) => ({ status })),
  );

  await page.getByRole('link', { name: 'daisy' }).click();
  await button('Until…').waitFor();
  release = await holdRequests(page, 'mutation');
  await type('r', 'm');
  release();
  await eventually(async () =>
    expect(await sheaf.group(ids.daisy, 'status')).toEqual({ status: 'MUTED' }),
  );
});

test.runIf(hasChromium)('an instant second press submits nothing twice', async () => {
  const sheaf = await newProject();
  await reportListed(sheaf, { apple: 2, birch: 1 });
  const { page, button, link, expectTitles } = await openSection(sheaf, 'groups');
  const sent = watchMutations(page);
  await page.getByLabel('Select all').check();
  await clickTwice(button('Merge'));
  await expectTitles('apple');
  await link('apple').click();
  await link('Activity').click();
  await page.getByLabel('Note').fill('Seen it');
  await clickTwice(button('Add note'));
  await page.getByRole('blockquote').first().waitFor();
  await link('Project').click();
  await button('New token').click();
  await page.getByLabel('Name').fill('Wall');
  await clickTwice(button('Create'));
  await button('Done').waitFor();
  expect(sent).toEqual(['MergeGroups', 'AddNote', 'CreateToken']);
});

test.runIf(hasChromium)(
  'a click does not land on a button that has just come under it',
  async () => {
    const sheaf = await newProject();
    const frames = [{ function: 'charge', file: 'src/pay.js', line: 12 }];
    const [{ groupId }] = await sheaf.report(
      times(4, (index) => ({ type: `Fault${'ABCD'[index]}`, message: 'Declined', frames })),
    );
    const { page, button, link } = await openSection(sheaf, `groups/${groupId}?tab=similar`, {
      hasClock: true,
    });
    const sent = watchMutations(page);
    const offers = button('Merge in');
    await offers.nth(2).waitFor();
    /** The page's time passes only in small steps, so that it draws but the moment does not end. */
    const expectOffers = (count) =>
      eventually(async () => {
        await page.clock.runFor(1);
        expect(await offers.count()).toBe(count);
        expect(await offers.first().getAttribute('aria-disabled')).toBeNull();
      });
    const place = await centreOf(offers.first());
    await page.clock.pauseAt(Date.now() + 60_000);

    await page.mouse.click(...place);
    await expectOffers(2);
    expect(await centreOf(offers.first())).toEqual(place);
    await page.mouse.click(...place);

    // Where the system's double click is slower than that moment.
    await page.clock.resume();
    await offers.first().hover();
    await page.mouse.down({ clickCount: 2 });
    await page.mouse.up({ clickCount: 2 });

    await link('Activity').click();
    await page.getByLabel('Note').fill('Last');
    await button('Add note').click();
    await page.getByRole('blockquote').waitFor();
    expect(sent).toEqual(['MergeGroups', 'AddNote']);
  },
);

test.runIf(hasChromium)(
  'a click does not land on a button that a live change put under the pointer',
  async () => {
    const sheaf = await newProject();
    const { apple: id } = await reportListed(sheaf, { apple: 1 });
    const { page, button } = await openSection(sheaf, `groups/${id}?tab=activity`, {
      hasClock: true,
    });
    const sent = watchMutations(page);
    const place = await centreOf(button('Mute'));
    await page.mouse.move(...place);
    await page.clock.pauseAt(Date.now() + 60_000);
    await sheaf.query('mutation ($id: ID!) { resolveGroup(id: $id) { id } }', { id });
    await eventually(async () => {
      await page.clock.runFor(1);
      expect(await button('Reopen').count()).toBe(1);
    });
    const { x, width } = await button('Reopen').boundingBox();
    expect(x < place[0] && place[0] < x + width).toBe(true);
    await page.mouse.click(...place);
    await page.clock.resume();
    await page.getByLabel('Note').fill('Last');
    await button('Add note').click();
    await page.getByRole('blockquote').waitFor();
    expect(sent).toEqual(['AddNote']);
  },
);

test.runIf(hasChromium)(
  'a list that was cleared by keyboard shows new groups at once',
  async () => {
    const sheaf = await newProject();
    await reportListed(sheaf, { apple: 1 });
    const { type, expectTitles } = await openSection(sheaf, 'groups');
    await expectTitles('apple');
    await type('j', 'r');
    await expectTitles();
    await reportListed(sheaf, { birch: 1 });
    await expectTitles('birch');
    await sheaf.report([bug('cedar')]);
    await expectTitles('cedar', 'birch');
  },
);

test.runIf(hasChromium)('Back returns to the row, and to the page of occurrences', async () => {
  const sheaf = await newProject();
  await reportListed(sheaf, { apple: 1, birch: 27 });
  const { page, type, link, button, expectTitles } = await openSection(sheaf, 'groups');
  const rows = page.getByRole('table', { name: 'Occurrences' }).getByRole('link');
  const expectRows = (count) => eventually(async () => expect(await rows.count()).toBe(count));
  await expectTitles('apple', 'birch');
  await type('j', 'j', 'Enter');
  await link('Occurrences').click();
  await button('Next page').click();
  await expectRows(2);
  await rows.first().click();
  await button('Show the latest').waitFor();
  await page.goBack();
  await expectRows(2);
  await page.goBack();
  await link('birch').and(page.locator(':focus')).waitFor();
});

test.runIf(hasChromium)('a draft outlasts a change of tab, and Escape', async () => {
  const sheaf = await newProject();
  const { apple } = await reportListed(sheaf, { apple: 1 });
  const { page, type, link, button, problems } = await openSection(
    sheaf,
    `groups/${apple}?tab=activity`,
  );
  await page.getByLabel('Note').fill('Half a thought');
  await link('Stack').click();
  await page.getByText('Latest occurrence').waitFor();
  await link('Activity').click();
  expect(await page.getByLabel('Note').inputValue()).toBe('Half a thought');

  await link('Plugins').click();
  const [opener, source] = [
    page.getByRole('button', { name: /^Register/ }),
    page.getByLabel('Source'),
  ];
  await opener.click();
  await type('Escape');
  await source.waitFor({ state: 'detached' });
  await opener.click();
  await source.fill('export default {');
  await type('Escape');
  await button('Keep editing').click();
  for (const state of ['visible', 'detached', 'visible']) {
    await type('Escape');
    await button('Discard').waitFor({ state });
  }
  expect(await source.inputValue()).toBe('export default {');
  await button('Discard').click();
  await source.waitFor({ state: 'detached' });
  expect(problems).toEqual([]);
});
