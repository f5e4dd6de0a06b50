import { expect } from 'vitest';

const LEVELS = ['DEBUG', 'INFO', 'WARNING', 'ERROR', 'FATAL'];

function tally(values) {
  const counts = {};
  for (const value of values) if (value) counts[value] = (counts[value] ?? 0) + 1;
  return counts;
}

const pageAfter = (cursor) => `occurrences(first: 100, after: ${JSON.stringify(cursor)}) {
  nodes { id timestamp level userId release caller tags key { id } } pageInfo { endCursor hasNextPage } }`;

async function occurrencesOf(sheaf, id, firstPage) {
  const all = [...firstPage.nodes];
  for (let page = firstPage; page.pageInfo.hasNextPage; all.push(...page.nodes))
    page = (await sheaf.group(id, pageAfter(page.pageInfo.endCursor))).occurrences;
  return all;
}

/** Checks that each occurrence is in one group, and that every figure equals a recount of them. */
export async function expectExactCounts(sheaf, total) {
  // Whole hours keep the query's text the same, so that the server has it validated already.
  const since = new Date((hourOf(Date.now()) - 48) * 3_600_000).toISOString();
  const fields = `id count userCount level firstSeen lastSeen releases keys(first: 200) { nodes { id count } }
    frequency(bucket: HOUR, since: "${since}") { start count } facets(names: ["tags.b"]) { name values { value count } }
    callers(first: 20) { values { value count } } ${pageAfter(null)}`;
  const seen = [];
  for (const { occurrences: firstPage, ...group } of await sheaf.groups(fields, 'first: 40')) {
    const occurrences = await occurrencesOf(sheaf, group.id, firstPage);
    const column = (read) => occurrences.map(read);
    const times = column(({ timestamp }) => timestamp).toSorted((a, b) => a.localeCompare(b));
    const nonZero = (rows, name) =>
      Object.fromEntries(
        rows.filter(({ count }) => count > 0).map((row) => [row[name], row.count]),
      );
    expect({
      ...group,
      releases: new Set(group.releases),
      keys: nonZero(group.keys.nodes, 'id'),
      frequency: nonZero(group.frequency, 'start'),
      facets: nonZero(group.facets.find(({ name }) => name === 'tags.b')?.values ?? [], 'value'),
      callers: nonZero(group.callers?.values ?? [], 'value'),
    }).toEqual({
      id: group.id,
      count: occurrences.length,
      userCount: Object.keys(tally(column(({ userId }) => userId))).length,
      level: LEVELS[Math.max(...column(({ level }) => LEVELS.indexOf(level)))],
      firstSeen: times[0],
      lastSeen: times.at(-1),
      releases: new Set(Object.keys(tally(column(({ release }) => release)))),
      keys: tally(column(({ key }) => key.id)),
      frequency: tally(times.map((time) => `${time.slice(0, 13)}:00:00.000Z`)),
      facets: tally(column(({ tags }) => tags.b)),
      callers: tally(column(({ caller }) => caller)),
    });
    seen.push(...column(({ id }) => id));
  }
  expect([seen.length, new Set(seen).size]).toEqual([total, total]);
  if (sheaf.services) await expectExactLookUps(sheaf);
}

/** Checks that the tables of terms and of senders' ids hold just what the stored errors have. */
export async function expectExactLookUps({ services: { database }, slug }) {
  const { id: projectId } = await database.prisma.project.findUnique({ where: { slug } });
  const [occurrences, terms, senderIds, keys] = await database.writeProject(
    projectId,
    ({ prisma }) => {
      const where = { projectId };
      const omit = { details: true, deflated: true };
      const { occurrence, term, senderId, key } = prisma;
      return Promise.all([
        occurrence.findMany({ where, omit }),
        term.findMany({ where }),
        senderId.findMany({ where }),
        key.findMany({ where, select: { id: true, searchText: true } }),
      ]);
    },
  );
  const lines = (rows) => rows.map((row) => row.join(' ')).toSorted();
  const wanted = occurrences.flatMap(({ id, keyId, timestamp, release, userId, tags }) => {
    const named = Object.entries(JSON.parse(tags)).map(([name, value]) => [`tags.${name}`, value]);
    return [['release', release], ['userId', userId], ...named]
      .filter(([, value]) => value !== null)
      .map((term) => [id, id / 32_768n, keyId, timestamp.getTime(), ...term]);
  });
  const found = terms.flatMap(({ occurrenceId, slice, keyId, time, name, value, bundle }) =>
    Object.entries(JSON.parse(bundle) ?? { 0: 0 }).map(([lower, earlier]) => {
      return [occurrenceId - BigInt(lower), slice, keyId, time - BigInt(earlier), name, value];
    }),
  );
  const isWord = (row) => row[4] === 'word';
  expect(lines(found.filter((row) => !isWord(row)))).toEqual(lines(wanted));
  // A word needs a term only if its key's text lacks it, and no other word may have one.
  const words = occurrences.flatMap(({ id, keyId, timestamp, words: own }) =>
    JSON.parse(own ?? '[]').map((word) => [
      id,
      id / 32_768n,
      keyId,
      timestamp.getTime(),
      'word',
      word,
    ]),
  );
  const textOf = new Map(keys.map(({ id, searchText }) => [id, searchText]));
  const needed = words.filter((row) => !textOf.get(row[2])?.includes(row[5]));
  const [possible, present] = [new Set(lines(words)), new Set(lines(found.filter(isWord)))];
  expect(lines(needed).filter((line) => !present.has(line))).toEqual([]);
  expect([...present].filter((line) => !possible.has(line))).toEqual([]);
  expect(lines(senderIds.map((row) => [row.occurrenceId, row.senderId]))).toEqual(
    lines(occurrences.filter((row) => row.senderId !== null).map((row) => [row.id, row.senderId])),
  );
}

const hourOf = (time) => Math.floor(new Date(time).getTime() / 3_600_000);
const sumOf = (rows) => rows.reduce((sum, { count }) => sum + Number(count), 0);

function totalsBy(rows, column) {
  const totals = {};
  for (const row of rows) totals[row[column]] = (totals[row[column]] ?? 0) + Number(row.count);
  return totals;
}

/**
 * For a project whose occurrences are not all stored. Checks that its tallies add up to the errors
 * that were sent, and that each group's figures equal those of its keys' tallies. An error's caller
 * must be its tag `from`.
 */
export async function expectExactTotals(sheaf, sent) {
  await sheaf.services.database.tallies.countAll(new AbortController().signal);
  const { key, keyHour, keyUser, keyFacet, occurrence, group } = sheaf.services.database.prisma;
  const [keys, hours, users, facets, occurrences, groups] = await Promise.all(
    [key, keyHour, keyUser, keyFacet, occurrence, group].map((table) => table.findMany()),
  );
  const named = (name) => facets.filter((facet) => facet.name === name);
  expect({
    hours: totalsBy(hours, 'hour'),
    users: totalsBy(users, 'userId'),
    releases: totalsBy(named('release'), 'value'),
    hoursOfReleases: totalsBy(
      hours.filter(({ release }) => release),
      'release',
    ),
    tags: totalsBy(named('tags.b'), 'value'),
    callers: totalsBy(named('sheaf.caller'), 'value'),
  }).toEqual({
    hours: tally(sent.map(({ timestamp }) => hourOf(timestamp))),
    users: tally(sent.map(({ userId }) => userId)),
    releases: tally(sent.map(({ release }) => release)),
    hoursOfReleases: tally(sent.map(({ release }) => release)),
    tags: tally(sent.map(({ tags }) => tags?.b)),
    callers: tally(sent.map(({ tags }) => tags?.from)),
  });
  await expectExactLookUps(sheaf);
  const listed = groups.filter(({ count }) => count > 0);
  expect(sumOf(listed)).toBe(sent.length);
  for (const { id, count, userCount, level, firstSeen, lastSeen } of listed) {
    const own = keys.filter(({ groupId }) => groupId === id);
    const ofGroup = (rows) => rows.filter(({ keyId }) => own.some((one) => one.id === keyId));
    const ownHours = ofGroup(hours).map(({ hour }) => hour);
    const levels = ofGroup(named('level')).map(({ value }) => LEVELS.indexOf(value.toUpperCase()));
    const pruned = sumOf(own.map(({ prunedCount }) => ({ count: prunedCount ?? 0 })));
    expect([sumOf(own), sumOf(ofGroup(hours)), ofGroup(occurrences).length + pruned]).toEqual(
      Array(3).fill(Number(count)),
    );
    expect([Number(userCount), level, hourOf(firstSeen), hourOf(lastSeen)]).toEqual([
      new Set(ofGroup(users).map(({ userId }) => userId)).size,
      Math.max(...levels),
      Math.min(...ownHours),
      Math.max(...ownHours),
    ]);
  }
}
