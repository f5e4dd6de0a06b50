import { expect, test } from 'vitest';
import { builtInPlugins } from '../../plugins/index.js';
import { times } from '../support/errors.js';
import { expectExactCounts } from '../support/recount.js';
import { prune } from '../support/retention.js';
import { shareSheaf, startSheaf } from '../support/server.js';
import { mapOf, thrownIn, upload } from '../support/source-maps.js';
import {
  callerByTag,
  callerPlugin,
  countsByTitle,
  finishJobs,
  mutate,
  mutation,
  regroup,
  tagPlugin,
} from '../support/triage.js';

const newProject = shareSheaf({ plugins: [callerPlugin, tagPlugin()] });

const start = (...more) => startSheaf({ plugins: [...more, callerPlugin, tagPlugin()] });

/** An error of the group titled "bug". */
const from = (caller, tags = {}, more = {}) => ({
  message: 'm',
  tags: { a: 'bug', ...(caller && { from: caller }), ...tags },
  ...more,
});

const split = (sheaf, id, field = 'sheaf.caller') =>
  mutate(sheaf, 'splitGroup', { id, field }, '{ job { id } }').then(() => finishJobs(sheaf));

async function callersOf(sheaf, id, first = 200) {
  const fields = `callers(first: ${first}) { count otherCount isExact values { value count } }`;
  const { callers } = await sheaf.group(id, fields);
  return callers && { ...callers, values: callers.values.map((one) => [one.value, one.count]) };
}

test('a group lists its callers, the commonest first, and its other facets stay as they were', async () => {
  const sheaf = await newProject();
  const [{ groupId }, other] = await sheaf.report([
    from('orders'),
    from(undefined, { a: 'other' }),
    ...['profile', 'profile', 'cart', undefined].map((caller) => from(caller)),
  ]);
  expect(await callersOf(sheaf, groupId, 2)).toEqual({
    count: 4,
    otherCount: 1,
    isExact: true,
    values: [
      ['profile', 2],
      ['cart', 1],
    ],
  });
  expect(await callersOf(sheaf, other.groupId)).toBeNull();
  const { project } = await sheaf.query(`{ project(slug: "${sheaf.slug}") {
    facets { name } named: facets(names: ["sheaf.caller"]) { count } } }`);
  const { facets } = await sheaf.group(groupId, 'facets(first: 3) { name }');
  for (const listed of [facets, project.facets])
    expect(listed.map(({ name }) => name)).toEqual(['level', 'tags.a', 'tags.from']);
  expect(project.named).toEqual([{ count: 4 }]);
  const { explainGrouping } = await sheaf.query(
    `{ explainGrouping(project: "${sheaf.slug}", error: { message: "m", tags: { from: "cart" } }) { caller } }`,
  );
  expect(explainGrouping.caller).toBe('cart');
});

test('occurrences are filtered by their whole caller, whatever it holds', async () => {
  const sheaf = await newProject();
  const callers = ['GET /a', 'GET /a/b', 'get /a', 'GET /a"', '%', '\\', 'é😀 (ü.js)'];
  const [{ groupId }] = await sheaf.report([...callers, undefined].map((caller) => from(caller)));
  for (const caller of callers) {
    const { group } = await sheaf.query(
      `query ($caller: String) { group(id: "${groupId}") {
        occurrences(filter: { caller: $caller }) { totalCount nodes { caller } } } }`,
      { caller },
    );
    expect(group.occurrences).toEqual({ totalCount: 1, nodes: [{ caller }] });
  }
});

test("a sender's tag and a capture named caller are other things", async () => {
  const capturing = { name: 'capturing', version: 1, shape: () => ({ captures: { caller: 'c' } }) };
  const sheaf = await start(capturing);
  const reports = await sheaf.report([
    from('profile', { caller: 'kim' }),
    from('orders', { caller: 'kim' }),
    from('profile'),
    from(undefined, { caller: 'kim' }),
  ]);
  const read = ({ occurrenceId }) => sheaf.occurrence(occurrenceId, 'caller captures');
  expect(await read(reports[0])).toEqual({ caller: 'profile', captures: { caller: 'c' } });
  expect(await read(reports[3])).toEqual({ caller: null, captures: { caller: 'c' } });
  await split(sheaf, reports[0].groupId, 'caller');
  expect(await countsByTitle(sheaf)).toEqual({ bug: 3, 'bug [no caller]': 1 });
});

test('a split by caller holds for future errors, and is undone', async () => {
  const sheaf = await newProject();
  const [{ groupId: id }] = await sheaf.report(
    ['orders', 'profile', 'profile', undefined].map((caller) => from(caller)),
  );
  await split(sheaf, id);
  await sheaf.report(['orders', 'profile', 'GET /cart'].map((caller) => from(caller)));
  expect(await countsByTitle(sheaf)).toEqual({
    bug: 3,
    'bug [called by orders]': 2,
    'bug [called by GET /cart]': 1,
    'bug [no known caller]': 1,
  });
  await expectExactCounts(sheaf, 7);
  await mutate(sheaf, 'undoSplit', { id });
  await sheaf.report([from('orders'), from('search')]);
  expect(await countsByTitle(sheaf)).toEqual({ bug: 9 });
  await expectExactCounts(sheaf, 9);
});

test('a group with no callers is not split by them', async () => {
  const sheaf = await newProject();
  const [{ groupId: id }] = await sheaf.report([from(undefined, { caller: 'kim' })]);
  const { errors } = await sheaf.send(
    mutation('splitGroup', { id, field: 'sheaf.caller' }, '{ job { id } }'),
  );
  expect(errors[0].message).toBe('No error of this group has the field sheaf.caller.');
});

test.each([60, 190])(
  'branches of a long title differ, with callers of %i characters',
  async (n) => {
    const sheaf = await newProject();
    const [{ groupId }] = await sheaf.report(
      ['a', 'b', 'c'].map((end) => from(end.padStart(n, '/route'), { a: 't'.repeat(190) })),
    );
    await split(sheaf, groupId);
    const titles = Object.keys(await countsByTitle(sheaf));
    expect(new Set(titles.map((title) => title.slice(-2)))).toEqual(new Set(['tt', 'b]', 'c]']));
  },
);

test('callers past the limit are counted together, also when a regrouping renames them', async () => {
  const sheaf = await newProject();
  const [{ groupId }] = await sheaf.report(
    times(130, (n) => from(`GET /${n}`, { other: `POST /${n}`, few: `f${n % 2}` })),
  );
  const overflowing = { count: 130, otherCount: 30, isExact: false };
  expect(await callersOf(sheaf, groupId)).toMatchObject(overflowing);
  await callerByTag(sheaf, 'other');
  await regroup(sheaf);
  expect(await callersOf(sheaf, groupId)).toMatchObject(overflowing);
  await callerByTag(sheaf, 'few');
  await regroup(sheaf);
  expect(await callersOf(sheaf, groupId)).toMatchObject({ otherCount: 0, isExact: true });
  await expectExactCounts(sheaf, 130);
});

test.each([
  ['keys stay', ['a']],
  ['keys change too', ['a', 'none']],
])('regrouping gives older errors their callers and their branches, when %s', async (_, tags) => {
  const sheaf = await newProject();
  await callerByTag(sheaf, 'none');
  const [{ groupId: id }] = await sheaf.report(
    ['orders', 'profile', 'profile', 'profile'].map((caller) => from(caller)),
  );
  await callerByTag(sheaf, 'from');
  await sheaf.report([from('orders')]);
  await split(sheaf, id);
  expect(await countsByTitle(sheaf)).toEqual({ bug: 4, 'bug [called by orders]': 1 });

  await sheaf.configure({ plugins: [{ name: 'by-tags', options: { tags } }] });
  await regroup(sheaf);
  await sheaf.report([from('orders'), from('profile')]);
  const groups = await sheaf.groups('id callers { values { value count } }', 'sort: COUNT');
  expect(groups).toEqual([
    { id, callers: { values: [{ value: 'profile', count: 4 }] } },
    { id: expect.any(String), callers: { values: [{ value: 'orders', count: 3 }] } },
  ]);
  await expectExactCounts(sheaf, 7);
  await mutate(sheaf, 'undoSplit', { id });
  expect(await sheaf.groups('id count')).toEqual([{ id, count: 7 }]);
});

test('a late source map renames callers, and their errors change branches', async () => {
  const bySite = {
    name: 'by-site',
    version: 1,
    key: ({ frames: [site, caller] }) => ({
      parts: [site.function],
      title: 'bug',
      caller: `${caller.function}:${caller.column}`.replace(/(?<=\w\w):.*/, ''),
    }),
  };
  const sheaf = await startSheaf({ plugins: [bySite, ...builtInPlugins()] });
  const errors = [1, 1, 2].map((caller) => thrownIn('app.js', [0, caller]));
  const [{ groupId: id }] = await sheaf.report(errors);
  await split(sheaf, id);
  expect(await countsByTitle(sheaf)).toEqual({ bug: 2, 'bug [called by t:21]': 1 });

  await upload(sheaf, { path: 'app.js', release: '1' }, mapOf(['nameOf', 'profile', 'orders']));
  await finishJobs(sheaf);
  await sheaf.report(errors);
  expect(await countsByTitle(sheaf)).toEqual({ bug: 4, 'bug [called by orders]': 2 });
  expect((await callersOf(sheaf, id)).values).toEqual([['profile', 4]]);
  await expectExactCounts(sheaf, 6);
});

test.each([
  ['stored', { count: 3, otherCount: 0, isExact: true }],
  ['pruned', { count: 4, otherCount: 1, isExact: false }],
])("deleting a user's data takes the callers of their %s errors", async (kind, expected) => {
  const sheaf = await newProject();
  const [{ groupId }] = await sheaf.report([
    from('profile', {}, { timestamp: Date.now() - 120_000 }),
    from('GET /users/zelda', {}, { userId: 'zelda', timestamp: Date.now() - 60_000 }),
    ...times(2, () => from('profile')),
  ]);
  if (kind === 'pruned') await prune(sheaf, { keepPerGroup: 1 });
  expect(await callersOf(sheaf, groupId)).toMatchObject({ count: 4, isExact: true });
  await mutate(sheaf, 'deleteUserData', { project: sheaf.slug, userId: 'zelda' });
  await finishJobs(sheaf);
  expect(await callersOf(sheaf, groupId)).toEqual({ ...expected, values: [['profile', 3]] });
});

test.each([1, 3])("a branch's title goes with the %i errors of a deleted user", async (count) => {
  const sheaf = await start();
  const [{ groupId }] = await sheaf.report([
    ...times(2, () => from('profile')),
    ...times(count, () => from('GET /users/zelda', {}, { userId: 'zelda' })),
  ]);
  await split(sheaf, groupId);
  await mutate(sheaf, 'deleteUserData', { project: 'default', userId: 'zelda' });
  await finishJobs(sheaf);
  const { prisma } = sheaf.services.database;
  for (const table of ['group', 'split', 'key', 'keyFacet', 'activity'])
    expect((await prisma[table].findMany()).flatMap(Object.values).join()).not.toContain('zelda');
  await expectExactCounts(sheaf, 2);
});

test('callers that one server has yet to tally are read from its occurrences by the next', async () => {
  const sheaf = await start();
  const [{ groupId }] = await sheaf.report([from('profile')]);
  const other = await startSheaf({
    plugins: [callerPlugin, tagPlugin()],
    location: sheaf.location,
  });
  await sheaf.report([from('profile')]);
  await other.report([from('orders')]);
  expect((await callersOf(other, groupId)).values).toEqual([
    ['profile', 2],
    ['orders', 1],
  ]);
});
