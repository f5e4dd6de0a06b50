import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { Session } from '../../server/store/db/session.js';
import { sql } from '../../server/store/db/sql.js';
import { countOccurrences } from '../../server/store/occurrences/group-occurrences.js';
import { bug, times } from '../support/errors.js';
import { expectExactLookUps } from '../support/recount.js';
import { prune } from '../support/retention.js';
import { untilFileEnds } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';
import { mutate } from '../support/triage.js';

const START = Date.now() - 86_400_000;
const ODD = `"a\\b",é{👩`;
const onEnd = untilFileEnds();
let sheaf;
/** What was sent, with the ids that it got. */
let stored = [];

/** Two large keys and a small one share a group, and a large one has its own. Times tie, and go back. */
function errorAt(n) {
  const name = n % 40 === 0 ? 'small' : ['a', 'b', 'apart'][n % 3];
  return bug(name, {
    timestamp: new Date(START + ((n * 37) % 500) * 1000).toISOString(),
    level: n % 7 === 0 ? 'fatal' : 'error',
    release: n % 11 === 0 ? undefined : `r${Math.floor(n / 400)}`,
    userId: `u${n % 13}`,
    // Past 100 values a key's tallies overflow.
    tags: { b: `${n % 2}`, tenant: `t${n % 211}`, request: `q${n}`, [ODD]: n % 5 ? '' : ODD },
  });
}

function skipToNextSlice(database) {
  return database.write((session) =>
    session.run(
      database.dialect.name === 'sqlite'
        ? sql`UPDATE sqlite_sequence SET seq = seq + 100000 WHERE name = 'Occurrence'`
        : sql`SELECT setval('"Occurrence_id_seq"', nextval('"Occurrence_id_seq"') + 100000)`,
    ),
  );
}

beforeAll(async () => {
  sheaf = await startSheaf({ onEnd });
  await sheaf.createProject('other');
  for (let first = 0; first < 1500; first += 250) {
    const errors = times(250, (n) => errorAt(first + n));
    const reports = await sheaf.report(errors);
    stored.push(...errors.map((error, at) => ({ ...error, ...reports[at], n: first + at })));
    await sheaf.report(errors.slice(0, 20), 'other');
    await skipToNextSlice(sheaf.services.database);
  }
  const merged = stored.filter(({ message }) => message !== 'apart');
  const ids = [...new Set(merged.map(({ groupId }) => groupId))];
  const { id } = await mutate(sheaf, 'mergeGroups', { ids });
  for (const error of merged) error.groupId = id;
});

const sometimes = (values) => fc.option(values, { nil: undefined, freq: 2 });
const numbered = (prefix, max) => fc.nat(max).map((n) => `${prefix}${n}`);
const tag = fc.oneof(
  fc.record({ name: fc.constant('b'), value: numbered('', 1) }),
  fc.record({ name: fc.constant('tenant'), value: numbered('t', 220) }),
  fc.record({ name: fc.constant('request'), value: numbered('q', 1600) }),
  fc.record({ name: fc.constant(ODD), value: fc.constantFrom('', ODD) }),
);
const time = fc.nat(500).map((seconds) => new Date(START + seconds * 1000).toISOString());
const filters = fc
  .record({
    release: sometimes(numbered('r', 4)),
    userId: sometimes(numbered('u', 13)),
    tags: sometimes(fc.array(tag, { maxLength: 2 })),
    level: sometimes(fc.constant(['FATAL'])),
    since: sometimes(time),
    until: sometimes(time),
  })
  // With all six at once, hardly anything would match.
  .chain((all) => fc.shuffledSubarray(Object.entries(all), { minLength: 2, maxLength: 4 }))
  .map(Object.fromEntries);

function matches(error, { release, userId, tags = [], level, since, until }) {
  return (
    (!release || error.release === release) &&
    (!userId || error.userId === userId) &&
    tags.every(({ name, value }) => error.tags[name] === value) &&
    (!level || error.level === 'fatal') &&
    (!since || error.timestamp >= since) &&
    (!until || error.timestamp < until)
  );
}

const PAGES = `query ($filter: OccurrenceFilter, $first: Int, $after: String) {
  groups(project: "default") { nodes { id occurrences(filter: $filter, first: $first, after: $after) {
    totalCount nodes { id } pageInfo { endCursor } } } } }`;

async function expectTwoPages(filter, first) {
  const pagesAfter = async (after) =>
    (await sheaf.query(PAGES, { filter, first, after })).groups.nodes;
  for (const { id, occurrences } of await pagesAfter(null)) {
    const wanted = stored
      .filter((error) => error.groupId === id && matches(error, filter))
      .toSorted((a, b) => b.timestamp.localeCompare(a.timestamp) || b.n - a.n);
    const { totalCount, nodes, pageInfo } = occurrences;
    const next = nodes.length === first ? await pagesAfter(pageInfo.endCursor) : [];
    const more = next.find((group) => group.id === id)?.occurrences.nodes ?? [];
    expect([totalCount, [...nodes, ...more].map((node) => node.id)]).toEqual([
      wanted.length,
      wanted.slice(0, 2 * first).map(({ occurrenceId }) => occurrenceId),
    ]);
  }
}

const checkPages = (numRuns) =>
  fc.assert(fc.asyncProperty(filters, fc.constantFrom(1, 3, 40), expectTwoPages), {
    seed: 7,
    numRuns,
  });

test("a group's filtered occurrences are those that a scan would find", async () => {
  await checkPages(60);
  await expectExactLookUps(sheaf);
});

test('errors of a flood share rows, and are paged in order though their steps overlap in time', async () => {
  const flood = sheaf.in((await sheaf.createProject('flood')).slug);
  const sent = [];
  for (let step = 0; step < 3; step += 1) {
    const errors = times(120, (n) =>
      bug('a', { release: 'r', timestamp: new Date(START + n * 9 + step * 3).toISOString() }),
    );
    const reports = await flood.report(errors);
    sent.push(...errors.map(({ timestamp }, at) => ({ timestamp, ...reports[at] })));
    await flood.groups('userCount');
  }
  const where = { name: 'release', value: 'r' };
  expect(await sheaf.services.database.prisma.term.count({ where })).toBeLessThan(12);

  const paged = [];
  for (let after = null, hasMore = true; hasMore;) {
    const [{ occurrences }] = await flood.groups(`occurrences(filter: { release: "r" }, first: 40,
      after: ${JSON.stringify(after)}) { nodes { id } pageInfo { endCursor hasNextPage } }`);
    paged.push(...occurrences.nodes.map(({ id }) => id));
    ({ endCursor: after, hasNextPage: hasMore } = occurrences.pageInfo);
  }
  const latestFirst = sent.toSorted((a, b) => b.timestamp.localeCompare(a.timestamp));
  expect(paged).toEqual(latestFirst.map(({ occurrenceId }) => occurrenceId));

  await prune(flood, { keepPerGroup: 300 });
  await expectExactLookUps({ services: sheaf.services, slug: flood.slug });
});

test('a list by a tag, a user or a release has the groups with such an error', async () => {
  const query = `query ($filter: GroupFilter) { groups(project: "default", filter: $filter) { totalCount nodes { id } } }`;
  const one = fc.oneof(
    { weight: 4, arbitrary: tag.map((given) => ({ tags: [given] })) },
    fc.record({ userId: numbered('u', 14) }),
    fc.record({ release: numbered('r', 4) }),
  );
  const property = fc.asyncProperty(one, async (filter) => {
    const wanted = new Set(stored.filter((e) => matches(e, filter)).map(({ groupId }) => groupId));
    const { totalCount, nodes } = (await sheaf.query(query, { filter })).groups;
    expect([totalCount, new Set(nodes.map(({ id }) => id))]).toEqual([wanted.size, wanted]);
  });
  await fc.assert(property, { seed: 7, numRuns: 60 });
});

test('a subscriber hears of a group by a tag value that its tallies have no room for', async () => {
  const other = sheaf.in((await sheaf.createProject('watched')).slug);
  const withIds = (name) => times(150, (n) => bug(name, { tags: { id: `${name}${n}` } }));
  const heard = await other.subscribe(`subscription {
    groupUpdated(project: "watched", filter: { tags: [{ name: "id", value: "b149" }] }) { title } }`);
  await other.report([...withIds('a'), ...withIds('b')]);
  await other.report([bug('a'), bug('b')]);
  await expect.poll(() => heard.items.length, { timeout: 20_000 }).toBeGreaterThan(0);
  expect(new Set(heard.items.map(({ title }) => title))).toEqual(new Set(['b']));
});

test('pruned errors are no longer found or counted', async () => {
  await prune(sheaf, { keepPerGroup: 700 });
  const left = await sheaf.services.database.prisma.term.findMany({
    where: { projectId: 1, name: 'tags.request' },
  });
  const requests = new Set(left.map(({ value }) => value));
  stored = stored.filter(({ tags }) => requests.has(tags.request));
  expect(stored).toHaveLength(700 + stored.filter(({ message }) => message === 'apart').length);
  await expectExactLookUps(sheaf);
  await checkPages(30);
});

test('a key that grows large between two reads of one count is counted once', async () => {
  const other = sheaf.in((await sheaf.createProject('growing')).slug);
  const send = (count) => other.report(times(count, () => bug('a', { release: 'r' })));
  await send(256);
  await other.groups();
  const { database } = sheaf.services;
  const { id } = await database.prisma.group.findFirst({ orderBy: { id: 'desc' } });
  async function all(text, values) {
    const rows = await database.statements.all(text, values);
    await send(1);
    await other.groups();
    return rows;
  }
  const counts = await countOccurrences(
    new Session({ statements: { all } }, database.dialect),
    [id],
    {
      release: 'r',
    },
  );
  expect(counts.get(id)).toBe(257);
});
