import fc from 'fast-check';
import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { times } from '../support/errors.js';
import { prune } from '../support/retention.js';
import { shareSheaf, startSheaf } from '../support/server.js';
import { finishJobs, groupIdsOf, mutate } from '../support/triage.js';

const newProject = shareSheaf();
const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const START = (Math.floor(Date.now() / DAY) - 5) * DAY;
const iso = (time) => new Date(time).toISOString();

/** Within three hours of one of four midnights. */
const time = fc
  .tuple(
    fc.nat(3),
    fc.oneof(
      fc.nat(6 * 60),
      fc.nat(6).map((hour) => 60 * hour),
    ),
  )
  .map(([day, minute]) => START + day * DAY - 3 * HOUR + minute * 60_000);
const VALUES = {
  release: ['1', '2', '3'],
  environment: ['live', 'test'],
  app: ['web', 'api'],
  userId: ['u1', 'u2', 'u3', 'u4'],
};
const some = Object.fromEntries(
  Object.entries(VALUES).map(([name, values]) => [name, fc.constantFrom(...values)]),
);
const WORDS = ['apple', 'pear', 'plum'];

/** Bugs with one route, with two, with more than a key notes, and with one or none. */
const ROUTES = {
  a: (n) => (n % 8 ? 'GET /cart' : '/pay'),
  b: () => 'POST /Cart',
  c: (n) => (n % 4 ? `/items/${n}` : '/pay'),
  d: (n) => (n % 2 ? '/pay' : undefined),
};

const unrouted = fc.record(
  {
    ...some,
    fingerprint: fc.constantFrom('a', 'a', 'a', 'a', 'b', 'c', 'd').map((one) => [one]),
    message: fc.constantFrom(...WORDS),
    level: fc.constantFrom('error', 'error', 'fatal'),
    timestamp: time,
    tags: fc.record({ plan: fc.constantFrom('free', 'gold') }),
  },
  { requiredKeys: ['fingerprint', 'message', 'level', 'timestamp', 'tags'] },
);
const error = fc
  .tuple(unrouted, fc.nat(500))
  .map(([one, n]) => ({ ...one, transaction: ROUTES[one.fingerprint[0]](n) }));

const ROUTE_SEARCHES = ['/cart', '/pay', 'transaction:/cart', 'plum /cart'];

const rarely = (value) =>
  fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary: value });
const filter = fc.record({
  ...Object.fromEntries(Object.entries(some).map(([name, value]) => [name, rarely(value)])),
  tags: rarely(fc.constant([{ name: 'plan', value: 'gold' }])),
  search: fc.option(fc.constantFrom(...WORDS, 'u2', 'apple pear', ...ROUTE_SEARCHES), {
    nil: undefined,
    freq: 2,
  }),
  since: fc.option(time.map(iso), { nil: undefined, freq: 2 }),
  until: rarely(time.map(iso)),
});

/** Many errors have each of their terms. */
const COMMON = [
  { search: '/cart' },
  { search: 'transaction:/cart', since: iso(START + HOUR) },
  { release: '1', tags: [{ name: 'plan', value: 'gold' }] },
  { search: '/cart', tags: [{ name: 'plan', value: 'gold' }], app: 'web' },
];

function meets(one, wanted, title) {
  const route = one.transaction?.toLowerCase().replace(/^\w+ /, '');
  const has = (word) =>
    [one.message, one.userId, title, route, `transaction:${route}`].includes(word);
  return (
    Object.keys(VALUES).every((name) => !wanted[name] || wanted[name] === one[name]) &&
    (!wanted.tags || one.tags.plan === 'gold') &&
    (wanted.search?.split(' ').every(has) ?? true) &&
    iso(one.timestamp) >= (wanted.since ?? '') &&
    iso(one.timestamp) < (wanted.until ?? '~')
  );
}

/** Walks a connection to its end, forward or backward, and gives its edges in order. */
async function allEdges(sheaf, list, fields, variables, { size, isBackward }) {
  const [count, cursor, more, end] = isBackward
    ? ['last', 'before', 'hasPreviousPage', 'startCursor']
    : ['first', 'after', 'hasNextPage', 'endCursor'];
  const type = list.startsWith('groups') ? 'GroupFilter' : 'OccurrenceFilter';
  const text = `query ($project: String!, $filter: ${type}, $cursor: String) {
    page: ${list} project: $project, filter: $filter, ${count}: ${size}, ${cursor}: $cursor) {
      totalCount edges { ${fields} } pageInfo { ${more} ${end} } } }`;
  const edges = [];
  for (let next; ;) {
    const { page } = await sheaf.query(text, { ...variables, cursor: next });
    edges[isBackward ? 'unshift' : 'push'](...page.edges);
    next = page.pageInfo[end];
    if (page.pageInfo[more]) continue;
    expect(page.totalCount).toBe(edges.length);
    return edges;
  }
}

async function withErrors(seed, numRuns) {
  const sheaf = await newProject();
  const errors = fc.sample(error, { seed, numRuns });
  const reports = [];
  for (let at = 0; at < errors.length; at += 1000)
    reports.push(...(await sheaf.report(errors.slice(at, at + 1000))));
  const [a, b] = new Set(groupIdsOf(reports));
  const titles = new Map((await sheaf.groups('id title')).map(({ id, title }) => [id, title]));
  await mutate(sheaf, 'mergeGroups', { ids: [a, b] });
  const sent = errors.map((one, at) => {
    const { groupId, occurrenceId } = reports[at];
    return {
      ...one,
      at,
      occurrenceId,
      title: titles.get(groupId),
      groupId: groupId === b ? a : groupId,
    };
  });
  return { sheaf, matching: (wanted) => sent.filter((one) => meets(one, wanted, one.title)) };
}

const figuresOf = (errors) => ({
  count: errors.length,
  userCount: new Set(errors.flatMap(({ userId }) => userId ?? [])).size,
});

test.each([
  [1, 150],
  [2, 7000],
])(
  'matches, their order and their pages equal a recount (seed %i, %i errors)',
  async (seed, total) => {
    const { sheaf, matching } = await withErrors(seed, total);
    const filters = [...COMMON, ...fc.sample(filter, { seed, numRuns: total > 1000 ? 12 : 40 })];
    for (const [at, wanted] of filters.entries()) {
      const [variables, isBackward] = [{ filter: wanted }, at % 3 === 0];
      const errors = matching(wanted);
      const [sort, figure] = at % 2 ? ['MATCHES', 'count'] : ['USERS', 'userCount'];
      const fields =
        'matchCount matches { count userCount isCountExact isUserCountExact } node { id }';
      const edges = await allEdges(sheaf, `groups(sort: ${sort},`, fields, variables, {
        size: 4,
        isBackward,
      });
      const ids = [...new Set(errors.map(({ groupId }) => groupId))];
      const expected = ids.map((id) => {
        const figures = figuresOf(errors.filter(({ groupId }) => groupId === id));
        const matches = { ...figures, isCountExact: true, isUserCountExact: true };
        return [id, { matchCount: figures.count, matches, node: { id } }];
      });
      expect(new Map(edges.map((edge) => [edge.node.id, edge])), JSON.stringify(wanted)).toEqual(
        new Map(expected),
      );
      const figures = edges.map(({ matches }) => matches[figure]);
      expect(figures).toEqual(figures.toSorted((a, b) => b - a));

      const size = Math.min(1000, Math.ceil(errors.length / 3) + 1);
      const listed = await allEdges(sheaf, 'occurrences(', 'node { id }', variables, {
        size,
        isBackward,
      });
      expect(
        listed.map(({ node }) => node.id),
        JSON.stringify(wanted),
      ).toEqual(
        errors
          .toSorted((a, b) => b.timestamp - a.timestamp || b.at - a.at)
          .map((one) => one.occurrenceId),
      );
    }
  },
);

test('after pruning, a figure that is said to be exact is, and whole hours of a release still are', async () => {
  const { sheaf, matching } = await withErrors(3, 400);
  await prune(sheaf, { keepPerGroup: 10 });
  const wholeHours = { release: '2', environment: 'live', since: iso(START + HOUR) };
  const kinds = new Set();
  for (const wanted of [wholeHours, ...COMMON, ...fc.sample(filter, { seed: 3, numRuns: 30 })]) {
    const { groups } = await sheaf.query(
      `query ($project: String!, $filter: GroupFilter) { groups(project: $project) {
        nodes { id matches(filter: $filter) { count userCount isCountExact isUserCountExact } } } }`,
      { filter: wanted },
    );
    for (const { id, matches } of groups.nodes) {
      const truth = figuresOf(matching(wanted).filter(({ groupId }) => groupId === id));
      const claims = {
        count: matches.isCountExact || wanted === wholeHours ? matches.count : truth.count,
        userCount: matches.isUserCountExact ? matches.userCount : truth.userCount,
      };
      expect(claims, JSON.stringify(wanted)).toEqual(truth);
      kinds.add(matches.isCountExact);
    }
  }
  expect(kinds).toEqual(new Set([true, false]));
});

test('days and routes follow errors that are split off or deleted', async () => {
  const sheaf = await newProject();
  const errors = fc.sample(error, { seed: 4, numRuns: 200 });
  const [{ groupId }] = await sheaf.report(errors.map((one) => ({ ...one, fingerprint: ['a'] })));
  await mutate(sheaf, 'splitGroup', { id: groupId, field: 'tags.plan' }, '{ __typename }');
  await finishJobs(sheaf);
  await mutate(sheaf, 'deleteUserData', { project: sheaf.slug, userId: 'u1' });
  await finishJobs(sheaf);
  for (const wanted of [{ since: iso(START), release: '2' }, ...COMMON]) {
    const { occurrences } = await sheaf.query(
      `query ($project: String!, $filter: OccurrenceFilter) {
        occurrences(project: $project, filter: $filter, first: 1) { totalCount } }`,
      { filter: wanted },
    );
    const left = errors.filter((one) => one.userId !== 'u1' && meets(one, wanted));
    expect(occurrences.totalCount, JSON.stringify(wanted)).toBe(left.length);
  }
});

test('a bug that is small in all is still the worst by a filter, among hundreds', async () => {
  const sheaf = await newProject();
  const errorsOf = (type, count, day, app) =>
    times(count, () => ({
      fingerprint: [type],
      type,
      app,
      release: '1',
      tags: { plan: 'gold' },
      timestamp: START + day * DAY,
    }));
  const errors = [
    ...times(240, (at) => [
      ...errorsOf(`Old${at}`, 26, 0, 'web'),
      ...errorsOf(`Old${at}`, 1, 2, 'api'),
    ]).flat(),
    ...errorsOf('Small', 2, 2, 'api'),
  ];
  for (let at = 0; at < errors.length; at += 1000) await sheaf.report(errors.slice(at, at + 1000));
  const since = iso(START + DAY + HOUR);
  for (const wanted of [
    { since },
    { since, release: '1' },
    { app: 'api', tags: [{ name: 'plan', value: 'gold' }] },
  ]) {
    const { groups } = await sheaf.query(
      `query ($project: String!, $filter: GroupFilter) {
        groups(project: $project, sort: MATCHES, first: 2, filter: $filter) { edges { matchCount node { title } } } }`,
      { filter: wanted },
    );
    expect(groups.edges).toMatchObject([
      { matchCount: 2, node: { title: 'Small' } },
      { matchCount: 1 },
    ]);
  }
});

test('while routes are noted after an upgrade, and after it, no error is taken to have one that it lacks', async () => {
  const sheaf = await startSheaf();
  const onRoute = (type, transaction, day) => ({
    fingerprint: [type],
    type,
    transaction,
    timestamp: START + day * DAY,
  });
  await sheaf.report([
    ...times(20, (at) => onRoute('Pruned', at === 1 ? '/pay' : '/cart', at / 10)),
    onRoute('Whole', '/pay', 0),
  ]);
  await prune(sheaf, { keepPerGroup: 3 });
  await sheaf.services.database.write(async ({ prisma }) => {
    await prisma.key.updateMany({ data: { routes: null } });
    await prisma.project.updateMany({ data: { wordlessTo: 21 } });
  });
  await sheaf.report([onRoute('Whole', '/cart', 1)]);
  const inCart = (client) =>
    client.groups('matches(filter: { search: "/cart" }) { count isCountExact }', 'sort: COUNT');
  const expected = [
    { matches: { isCountExact: false } },
    { matches: { count: 1, isCountExact: true } },
  ];
  expect(await inCart(sheaf)).toMatchObject(expected);

  await sheaf.close();
  const next = await startSheaf({ location: sheaf.location });
  await eventually(async () =>
    expect(await next.query('{ projects { isIndexing } }')).toEqual({
      projects: [{ isIndexing: false }],
    }),
  );
  expect(await inCart(next)).toMatchObject(expected);
});

test("today's worst bug in a release comes first, and the released sort is as it was", async () => {
  const sheaf = await newProject();
  const many = (count, type, release, hoursAgo) =>
    Array.from({ length: count }, () => ({
      type,
      release,
      timestamp: Date.now() - hoursAgo * HOUR,
    }));
  await sheaf.report([
    ...many(200, 'Old', '1', 50),
    ...many(1, 'Old', '2', 1),
    ...many(80, 'Hot', '2', 2),
    ...many(1, 'Apart', '1', 1),
    ...many(1, 'Apart', '2', 50),
  ]);
  const list = async (sort, more = '') => {
    const wanted = `{ release: "2", since: "${iso(Date.now() - 24 * HOUR)}" ${more} }`;
    const { groups } = await sheaf.query(
      `{ groups(project: "${sheaf.slug}", sort: ${sort}, filter: ${wanted}) { edges { matchCount node { title } } } }`,
    );
    return groups.edges.map(({ matchCount, node }) => `${node.title} ${matchCount}`);
  };
  expect(await list('MATCHES')).toEqual(['Hot 80', 'Old 1']);
  expect(await list('COUNT')).toEqual(['Old 1', 'Hot 80', 'Apart 0']);
  expect(await list('COUNT', 'together: true')).toEqual(['Old 1', 'Hot 80']);
});

test('users of more errors than can be read are estimated, and said to be', async () => {
  const sheaf = await newProject();
  const errorAt = (at) => ({
    type: 'E',
    release: at % 8 ? '2' : '1',
    userId: `u${Math.floor(3000 ** ((at * 0.618034) % 1))}`,
  });
  const errors = Array.from({ length: 14_000 }, (_, at) => errorAt(at));
  for (let at = 0; at < errors.length; at += 1000) await sheaf.report(errors.slice(at, at + 1000));
  const [{ matches }] = await sheaf.groups(
    'matches(filter: { release: "2" }) { userCount isUserCountExact }',
  );
  const { userCount } = figuresOf(errors.filter(({ release }) => release === '2'));
  expect(matches.isUserCountExact).toBe(false);
  expect(Math.abs(matches.userCount / userCount - 1)).toBeLessThan(0.1);
});

test("a group's errors, keys and log page backward as they do forward", async () => {
  const sheaf = await newProject();
  const ids = groupIdsOf(await sheaf.report(['A', 'B', 'C'].map((type) => ({ type }))));
  await mutate(sheaf, 'mergeGroups', { ids });
  await mutate(sheaf, 'resolveGroup', { id: ids[0] });
  for (const list of ['occurrences', 'keys', 'activity']) {
    const read = async (args) =>
      (
        await sheaf.group(
          ids[0],
          `page: ${list}(${args}) { edges { cursor } pageInfo { hasPreviousPage hasNextPage } }`,
        )
      ).page;
    const { edges } = await read('first: 3');
    expect(await read('last: 2')).toEqual({
      edges: edges.slice(1),
      pageInfo: { hasPreviousPage: true, hasNextPage: false },
    });
    expect(await read(`last: 2, before: "${edges[1].cursor}"`)).toEqual({
      edges: [edges[0]],
      pageInfo: { hasPreviousPage: false, hasNextPage: true },
    });
  }
  expect(
    (await sheaf.refusal(`{ groups(project: "${sheaf.slug}", first: 1, last: 1) { totalCount } }`))
      .message,
  ).toContain('one way at a time');
});
