import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { expectAccessible, expectToFitPhone, openDashboard } from '../support/dashboard.js';
import { bug, times } from '../support/errors.js';
import { startSheaf } from '../support/server.js';

const minutesAgo = (minutes) => new Date(Date.now() - minutes * 60_000).toISOString();

async function openList(path) {
  const sheaf = await startSheaf();
  await sheaf.report([
    bug('apple', { timestamp: minutesAgo(1), app: 'web', tags: { plan: 'free' } }),
    ...times(3, () => bug('birch', { timestamp: minutesAgo(2), app: 'api' })),
    ...times(2, () => bug('cedar', { timestamp: minutesAgo(90), app: 'api', level: 'fatal' })),
  ]);
  const ids = Object.fromEntries(
    (await sheaf.groups('id title')).map(({ id, title }) => [title, id]),
  );
  const opened = await openDashboard(sheaf, { path });
  const { page } = opened;
  const links = page.getByRole('table', { name: 'Groups' }).getByRole('link');
  const expectTitles = (...titles) =>
    eventually(async () => expect(await links.allTextContents()).toEqual(titles));
  const button = (name) => page.getByRole('button', { name, exact: true });
  await expectTitles('apple', 'birch', 'cedar');
  return { ...opened, sheaf, ids, expectTitles, button };
}

test.skipIf(!hasChromium)(
  'the list is live, holds still under the pointer and the focus, and resumes',
  async () => {
    const { sheaf, page, problems, expectTitles, button } = await openList();
    const birch = page.getByRole('row', { name: /birch/ });

    await birch.hover();
    const place = await birch.boundingBox();
    await sheaf.report([bug('birch'), bug('daisy', { timestamp: minutesAgo(0.5) })]);
    await button('Show 1 new').waitFor();
    await birch.getByText('4', { exact: true }).waitFor();
    expect(await birch.boundingBox()).toEqual(place);
    await page.mouse.move(0, 0);
    await expectTitles('birch', 'daisy', 'apple', 'cedar');

    await page.keyboard.press('j');
    await sheaf.report([bug('elder'), bug('yew', { timestamp: minutesAgo(200) })]);
    await button('Show 1 new').waitFor();
    await expectTitles('birch', 'daisy', 'apple', 'cedar', 'yew');
    await button('Show 1 new').click();
    await expectTitles('elder', 'birch', 'daisy', 'apple', 'cedar', 'yew');
    expect(problems).toEqual([]);

    // Another server takes an error while the page is cut off.
    const sent = [];
    page.on('websocket', (socket) =>
      socket.on('framesent', ({ payload }) => sent.push(JSON.parse(payload))),
    );
    await sheaf.close();
    await page.getByText('Reconnecting').waitFor();
    const other = await startSheaf({ location: sheaf.location });
    await other.report([bug('fern')]);
    await other.close();
    const restarted = await startSheaf({
      location: sheaf.location,
      port: Number(new URL(sheaf.url).port),
    });
    await expectTitles('fern', 'elder', 'birch', 'daisy', 'apple', 'cedar', 'yew');
    await page.getByText('Reconnecting').waitFor({ state: 'detached' });
    const resumed = () => sent.find(({ payload }) => payload?.query?.includes('groupChanged'));
    await eventually(() => expect(resumed()).toBeDefined());
    const replay = await restarted.subscribe(
      'subscription ($after: String) { groupChanged(project: "default", after: $after) { kind group { title } } }',
      { after: resumed().payload.variables.after },
    );
    await eventually(() =>
      expect(replay.items).toEqual([{ kind: 'ENTERED', group: { title: 'fern' } }]),
    );
  },
);

test.skipIf(!hasChromium)(
  'filters live in the address, and bulk and keyboard triage can be undone',
  async () => {
    const { sheaf, page, problems, ids, expectTitles, button } = await openList();
    const undo = async () => {
      await button('Undo').click();
      await page.getByText('Undone.').waitFor();
      await button('Dismiss').click();
    };

    await page.getByLabel('Sort').selectOption('count');
    await page.getByLabel('App', { exact: true }).selectOption('api');
    await button('Reverse the order').click();
    await expectTitles('cedar', 'birch');
    await page.getByLabel('Search').fill('bir');
    await expectTitles('birch');
    expect(new URL(page.url()).search).toBe('?sort=count&app=api&direction=asc&q=bir');
    await page.goto(`${sheaf.url}/projects/default/groups?period=1h&tags.plan=free&sort=nonsense`);
    await expectTitles('apple');
    await button('Remove the filter tags.plan: free').click();
    await expectTitles('apple', 'birch');
    await page.getByLabel('Level').selectOption('fatal');
    await page.getByRole('link', { name: 'Show all groups' }).click();
    await expectTitles('apple', 'birch', 'cedar');

    await sheaf.query(
      `mutation { muteGroup(id: "${ids.birch}", until: [{ type: "count_ge", count: 9 }]) { id } }`,
    );
    const standings = () => sheaf.groups('status invariants');
    const before = await standings();
    await page.getByLabel('Select all').check();
    await expectAccessible(page);
    await expectToFitPhone(page);
    await button('Resolve').click();
    await page.getByText('Resolved 3 groups.').waitFor();
    expect(await standings()).toEqual(times(3, () => ({ status: 'RESOLVED', invariants: [] })));
    await undo();
    expect(await standings()).toEqual(before);

    await page.getByRole('button', { name: 'Open 2' }).click();
    await expectTitles('apple', 'cedar');
    for (const key of ['j', 'm']) await page.keyboard.press(key);
    await expectTitles('cedar');
    expect(await page.locator(':focus').textContent()).toBe('cedar');
    await page.keyboard.press('z');
    await expectTitles('apple', 'cedar');
    await button('Dismiss').click();

    await sheaf.query(`mutation { mergeGroups(ids: ["${ids.cedar}", "${ids.birch}"]) { id } }`);
    for (const key of ['j', 'k', 'x', 'ArrowDown', 'x', 'g']) await page.keyboard.press(key);
    await expectTitles('cedar');
    await undo();
    await expectTitles('apple', 'cedar');
    expect(await sheaf.group(ids.cedar, 'mergedGroups { title }')).toEqual({
      mergedGroups: [{ title: 'birch' }],
    });
    expect(problems).toEqual([]);
  },
);

test.skipIf(!hasChromium)('two bugs of one function show their lines', async () => {
  const sheaf = await startSheaf();
  const at = (line) => ({
    stack: `Traceback (most recent call last):\n  File "a.py", line 4, in ship\n    ${line}\nIndexError: list index out of range`,
  });
  await sheaf.report([at('rows[0]'), at('cells[2]')]);
  const { page } = await openDashboard(sheaf);
  await eventually(async () =>
    expect((await page.getByText(/^At: /).allTextContents()).toSorted()).toEqual([
      'At: cells[2]',
      'At: rows[0]',
    ]),
  );
});

test.skipIf(!hasChromium)(
  'the list pages, tells twins apart and retries a failed load',
  async () => {
    const sheaf = await startSheaf();
    const twin = (message) => ({
      message: 'Payment failed',
      causes: [{ type: 'Error', message }],
      timestamp: minutesAgo(5),
    });
    await sheaf.report([
      ...times(50, (index) => bug(`fault ${index}`)),
      twin('status code 401'),
      twin('status code 504'),
    ]);
    const { page, problems } = await openDashboard(sheaf);
    const links = page.getByRole('table', { name: 'Groups' }).getByRole('link');
    const expectRows = (count) => eventually(async () => expect(await links.count()).toBe(count));
    const press = (name) => page.getByRole('button', { name }).click();
    await expectRows(50);

    await page.route('**/graphql', (route) =>
      route.fulfill({ json: { errors: [{ message: 'The disk is full.' }] } }),
    );
    await press('Next page');
    await page.getByRole('alert').getByText('The disk is full.').waitFor();
    await page.unroute('**/graphql');
    await press('Try again');
    await expectRows(2);
    await page.getByText('Cause: status code 401').waitFor();
    await page.getByText('Cause: status code 504').waitFor();

    await press('First page');
    await expectRows(50);
    await page.goBack();
    await expectRows(2);
    expect(problems).toEqual([]);
  },
);
