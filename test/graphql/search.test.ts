import { expect, test } from 'vitest';
import { prune } from '../support/retention.js';
import { shareSheaf, startSheaf } from '../support/server.js';
import { groupIdsOf, mutate } from '../support/triage.js';

const newProject = shareSheaf();

const TRACE = '4bf92f3577b34da6a3ce929d0e0e4736';
const EVENT = '0f3a9c1e5b7d4f2a8c6e1d3b5a7f9e0c';

const checkout = (id, more) => ({
  id,
  type: 'PaymentError',
  message: 'The card was declined',
  fingerprint: ['payment'],
  ...more,
});

const ERRORS = [
  checkout('first'),
  checkout(EVENT, { release: '2.0', tags: { handled: 'false', plan: 'gold plus' } }),
  checkout('traced', { metadata: { trace: { trace_id: TRACE } } }),
  checkout('otel', { metadata: { traceId: 'abc123', 'http.route': '/carts/{id}' } }),
  checkout('ann', { userId: '7', metadata: { user: { email: 'Ann@Example.com' } } }),
  checkout('routed', { transaction: 'POST /orders/:id', url: 'https://shop.test/orders/81?x=1' }),
  checkout('later', { message: 'Gateway Zürich timed out for ord-55821', release: '1.0' }),
  {
    id: 'printed',
    stack: 'RangeError: no seat 17\n    at book (/app/seats.js:3:1)',
    level: 'fatal',
  },
  checkout('pasted', {
    message: "e.map is not a function in 'x' at https://api.test/v1/charges?id=2",
  }),
  checkout('file', {
    message: 'No such file, open /var/data/cfg.json',
    userId: '9',
    fingerprint: ['s7'],
  }),
  checkout('firefox', { metadata: { browser: { name: 'Firefox' } } }),
];

async function found(sheaf, filter, project = sheaf.slug) {
  const { occurrences } = await sheaf.query(
    `query ($project: String!, $filter: OccurrenceFilter) {
      occurrences(project: $project, filter: $filter) { nodes { senderId } } }`,
    { filter, project },
  );
  return occurrences.nodes.map(({ senderId }) => senderId);
}

test.each([
  [EVENT, [EVENT]],
  ['0F3A9C1E-5B7D-4F2A-8C6E-1D3B5A7F9E0C', [EVENT]],
  [`id:${EVENT}`, [EVENT]],
  [TRACE, ['traced']],
  [`trace:${TRACE}`, ['traced']],
  ['ann@example.com', ['ann']],
  ['user.email:ANN@example.com', ['ann']],
  ['user:id:7', ['ann']],
  ['user.id:7', ['ann']],
  ['/orders/:id', ['routed']],
  ['orders', ['routed']],
  ['transaction:"GET /carts/{id}"', ['otel']],
  ['https://shop.test/orders/81', ['routed']],
  ['url:/orders/81', ['routed']],
  ['ZÜRICH', ['later']],
  ['ord-55821', ['later']],
  ['PaymentError: gateway timed', ['later']],
  ['message:"*timed out*"', ['later']],
  ["e.map is not a function in 'x' at https://api.test/v1/charges?id=2", ['pasted']],
  ['open /var/data/cfg.json', ['file']],
  ['user:17', []],
  ['seat 17', ['printed']],
  ['error.type:RangeError level:fatal', ['printed']],
  ['handled:no plan:"gold plus"', [EVENT]],
  ['release:latest', [EVENT]],
  ['browser.name:firefox timestamp:-1h', ['firefox']],
  ['zürich release:2.0', []],
  ['%', ERRORS.map(({ id }) => id).toReversed()],
  ["o'brien\\ \0", []],
])('the search %j finds just its errors, and their groups', async (search, ids) => {
  const sheaf = await newProject();
  const reports = await sheaf.report(ERRORS);
  expect(await found(sheaf, { search })).toEqual(ids);
  const { groups } = await sheaf.query(
    `query ($project: String!, $search: String) {
      groups(project: $project, filter: { search: $search }) { edges { matchCount node { id } } } }`,
    { search },
  );
  const groupIds = ids.map((id) => reports[ERRORS.findIndex((one) => one.id === id)].groupId);
  const counted = groups.edges.flatMap(({ matchCount, node }) => Array(matchCount).fill(node.id));
  expect(counted.toSorted()).toEqual(groupIds.toSorted());
});

test('senderId and traceId find errors in a project, a group and a subscription', async () => {
  const sheaf = await newProject();
  const heard = await sheaf.subscribe(
    `subscription ($project: String!) { occurrenceAdded(project: $project, filter: { traceId: "${TRACE}" }) { traceId } }`,
  );
  const [id] = groupIdsOf(await sheaf.report(ERRORS));
  expect(await found(sheaf, { senderId: 'ann' })).toEqual(['ann']);
  expect(await found(sheaf, { senderId: 'ann', release: '9' })).toEqual([]);
  expect(await found(sheaf, { traceId: 'abc123' })).toEqual(['otel']);
  expect(
    await sheaf.group(id, `occurrences(filter: { traceId: "${TRACE}" }) { totalCount }`),
  ).toEqual({
    occurrences: { totalCount: 1 },
  });
  await expect.poll(() => heard.items).toEqual([{ traceId: TRACE }]);
});

test.each([
  ['!level:error', '"!" is not supported'],
  ['level:loud', 'use one of debug'],
  ['release:[1,2]', 'give one whole value'],
  ['user.email:*@example.com', 'give one whole value'],
  ['firstRelease:latest', "give the release's name"],
  ['timestamp:yesterday', 'write an age'],
  ['is:resolved', 'find groups, not errors'],
  [Array.from({ length: 41 }, (_, at) => `w${at}`).join(' '), 'too many words'],
])('the search %j is refused with the reason', async (search, reason) => {
  const sheaf = await newProject();
  const { message } = await sheaf.refusal(
    'query ($project: String!, $search: String) { occurrences(project: $project, filter: { search: $search }) { totalCount } }',
    { search },
  );
  expect(message).toContain(reason);
});

test('a list of every project has just those that the token may read', async () => {
  const sheaf = await startSheaf();
  await sheaf.createProject('shop');
  for (const [at, project] of ['default', 'shop', 'default'].entries())
    await sheaf.report(
      [{ id: `e${at}`, type: `E${at}`, userId: 'u', timestamp: Date.now() - 9000 + at }],
      project,
    );
  const shop = sheaf.as((await sheaf.createToken('READ', 'shop')).secret);
  expect(await found(sheaf, { userId: 'u' }, '*')).toEqual(['e2', 'e1', 'e0']);
  expect(await found(shop, { userId: 'u' }, '*')).toEqual(['e1']);
  for (const sort of ['LAST_SEEN', 'MATCHES', 'USERS']) {
    const titles = async (client) =>
      (await client.groups('title', `sort: ${sort}`, '*')).map(({ title }) => title);
    expect([await titles(sheaf), await titles(shop)]).toEqual([['E2', 'E1', 'E0'], ['E1']]);
  }
  expect(await shop.query('{ groupCounts(project: "*") { total } }')).toEqual({
    groupCounts: { total: 1 },
  });
});

test('a deleted user is found by nothing, and their only release is gone', async () => {
  const sheaf = await newProject();
  const own = {
    userId: '7',
    release: 'only-hers',
    message: 'no card for annika',
    metadata: { user: { email: 'ann@example.com' } },
  };
  await sheaf.report([checkout('other', { release: '1' }), checkout('ann', own)]);
  expect(await found(sheaf, { search: 'annika' })).toEqual(['ann']);
  await mutate(sheaf, 'deleteUserData', { project: sheaf.slug, userId: '7' });
  await prune(sheaf);
  for (const search of ['annika', 'ann@example.com', '7'])
    expect(await found(sheaf, { search })).toEqual([]);
  expect(
    await sheaf.query(
      'query ($project: String!) { releases(project: $project) { nodes { name } } }',
    ),
  ).toEqual({
    releases: { nodes: [{ name: '1' }] },
  });
});

test('a word is still found once the title that had it is gone', async () => {
  const sheaf = await newProject();
  const texts = [
    'Payment declined by bank',
    'Socket hangup',
    'Payment declined twice',
    'Socket hangup',
  ];
  await sheaf.report(texts.map((message, at) => checkout(`e${at}`, { message, userId: `u${at}` })));
  await mutate(sheaf, 'deleteUserData', { project: sheaf.slug, userId: 'u0' });
  await prune(sheaf);
  expect(await found(sheaf, { search: 'declined' })).toEqual(['e2']);
});

test("a merge's title is found in any case, and so is the culprit after a shortened title", async () => {
  const sheaf = await newProject();
  const frames = [{ function: 'charge', file: 'billing.mjs', inApp: true }];
  const ids = groupIdsOf(
    await sheaf.report([
      { id: 'a', type: 'A' },
      { id: 'b', type: 'B' },
      { id: 'long', type: 'C', message: 'too long '.repeat(60), frames },
    ]),
  );
  await mutate(sheaf, 'mergeGroups', { ids: ids.slice(0, 2), title: 'Épicerie ОШИБКА' });
  expect(await found(sheaf, { search: 'épicerie ошибка' })).toEqual(['b', 'a']);
  expect(await found(sheaf, { search: 'billing.mjs' })).toEqual(['long']);
});
