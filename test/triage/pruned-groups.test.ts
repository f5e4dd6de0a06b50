import { expect, test } from 'vitest';
import { expectExactTotals } from '../support/recount.js';
import { daysAgo, prune } from '../support/retention.js';
import { startSheaf } from '../support/server.js';
import { mapOf, thrownIn, upload } from '../support/source-maps.js';
import {
  countsByTitle,
  finishJobs,
  keyByTags,
  mutate,
  mutation,
  regroup,
  tagPlugin,
} from '../support/triage.js';

/** One error for each of the values, a day apart and oldest first, with that value as tag b. */
const series = (a, values) =>
  Array.from(values, (b, n) => ({
    message: 'm',
    tags: { a, b },
    userId: `${a}${n % 5}`,
    timestamp: daysAgo(values.length - n).getTime(),
  }));

async function startPruned(sent, keepPerGroup) {
  const sheaf = await startSheaf({ plugins: [tagPlugin()] });
  const reports = await sheaf.report(sent);
  await prune(sheaf, { keepPerGroup });
  return { sheaf, ids: [...new Set(reports.map(({ groupId }) => groupId))] };
}

test('pruned errors follow most of the stored ones, and the largest group keeps its id', async () => {
  const sent = [...series('y', 'pppp'), ...series('x', `${'p'.repeat(19)}q`)];
  const { sheaf, ids } = await startPruned(sent, 4);
  await keyByTags(sheaf, 'b');
  await regroup(sheaf);
  expect(await sheaf.groups('id title count storedCount firstSeen', 'sort: COUNT')).toMatchObject([
    { id: ids[1], title: 'p', count: 23, storedCount: 7 },
    { title: 'q', count: 1, storedCount: 1 },
  ]);
  await expectExactTotals(sheaf, sent);
});

test('a split by field leaves pruned errors, and the times that they were seen, in the group', async () => {
  const sent = series('x', 'qrrrrrpppq');
  const { sheaf, ids } = await startPruned(sent, 5);
  await mutate(sheaf, 'splitGroup', { id: ids[0], field: 'b' }, '{ job { id } }');
  await finishJobs(sheaf);
  expect(await countsByTitle(sheaf)).toEqual({ x: 8, 'x [b: q]': 2 });
  expect(await sheaf.group(ids[0], 'firstSeen lastSeen')).toEqual({
    firstSeen: new Date(sent[1].timestamp).toISOString(),
    lastSeen: new Date(sent[8].timestamp).toISOString(),
  });
  await expectExactTotals(sheaf, sent);
  const absent = mutation('splitGroup', { id: ids[0], field: 'c' }, '{ job { id } }');
  expect((await sheaf.refusal(absent)).message).toBe('No error of this group has the field c.');

  await mutate(sheaf, 'deleteGroup', { id: ids[0] }, '');
  await finishJobs(sheaf);
  await expectExactTotals(sheaf, [sent[0], sent[9]]);
});

test('a late source map takes pruned errors along, and leaves no group behind', async () => {
  const sheaf = await startSheaf();
  const sent = ['main.js', 'shop.js'].flatMap((file) =>
    series(file, 'pqpqpq').map((error) => thrownIn(file, [0, 1], { ...error, message: undefined })),
  );
  const [{ groupId: id }] = await sheaf.report(sent);
  await prune(sheaf, { keepPerGroup: 2 });
  for (const path of ['main.js', 'shop.js']) {
    await upload(sheaf, { path, release: '1' }, mapOf(['charge', 'checkout']));
    await finishJobs(sheaf);
  }
  expect(await sheaf.groups('id count storedCount userCount')).toEqual([
    { id, count: 12, storedCount: 4, userCount: 10 },
  ]);
  await expectExactTotals(sheaf, sent);
});

test('a tag filter finds pruned errors by their tallies, and only stored ones past those', async () => {
  const values = Array.from({ length: 110 }, (_, n) => `v${n}`);
  const { sheaf } = await startPruned(series('x', values), 3);
  const found = [];
  for (const value of ['v50', 'v105', 'v108']) {
    const filter = `filter: { tags: [{ name: "b", value: "${value}" }] }`;
    found.push((await sheaf.groups('id', filter)).length);
  }
  expect(found).toEqual([1, 0, 1]);
});
