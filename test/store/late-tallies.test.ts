import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { spawnSheaf, variablesFor } from '../support/command.js';
import { bug, times } from '../support/errors.js';
import { expectExactCounts } from '../support/recount.js';
import { scratchDatabase } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';
import { finishJobs, mutate } from '../support/triage.js';

const visit = (name, n) => bug(name, { userId: `u${n}`, release: `r${n}`, tags: { n } });

/** The first error of a group is always tallied at once. */
async function sendSingly(sheaf, name, count) {
  let groupId;
  for (let n = 0; n < count; n += 1) [{ groupId }] = await sheaf.report([visit(name, n)]);
  return groupId;
}

test('queries and subscribers see every figure of the errors that were acknowledged', async () => {
  const sheaf = await startSheaf();
  const heard = await sheaf.subscribe(
    'subscription { groupUpdated(project: "default", filter: { release: "r2" }) { userCount } }',
  );
  await sendSingly(sheaf, 'a', 3);
  await eventually(() => expect(heard.items).toEqual([{ userCount: 3 }]));
  heard.stop();
  await sheaf.report([visit('a', 3)]);
  expect(await sheaf.groups('count userCount', 'filter: { release: "r3" }')).toEqual([
    { count: 4, userCount: 4 },
  ]);
});

test.each([
  '{ group { userCount } }',
  '{ ...Deep } } fragment Deep on Occurrence { ... on Occurrence { group { userCount } }',
])('a subscriber to occurrences sees them counted in %s', async (selection) => {
  const sheaf = await startSheaf();
  const heard = await sheaf.subscribe(
    `subscription { occurrenceAdded(project: "default") ${selection} }`,
  );
  for (let n = 0; n < 3; n += 1) {
    await sheaf.report([visit('a', n)]);
    await eventually(() => expect(heard.items).toHaveLength(n + 1));
  }
  expect(heard.items.map(({ group }) => group.userCount)).toEqual([1, 2, 3]);
});

test('tallies that a killed server owed are made up from its occurrences', async () => {
  const location = await scratchDatabase();
  const killed = await spawnSheaf({
    env: { ...variablesFor(location), SHEAF_EMBEDDING_MODEL: 'off' },
  });
  const id = await sendSingly(killed, 'a', 4);
  await killed.stop('SIGKILL');
  const sheaf = await startSheaf({ location });
  expect(await sheaf.group(id, 'count userCount')).toEqual({ count: 4, userCount: 4 });
  await expectExactCounts(sheaf, 4);
});

test('two servers that take turns neither tally twice nor go by an outdated group', async () => {
  const one = await startSheaf();
  const other = await startSheaf({ location: one.location });
  const [a, b] = [await sendSingly(one, 'a', 3), await sendSingly(one, 'b', 3)];
  const takeTurns = async (name) => {
    const groupIds = [];
    for (const [n, sheaf] of [one, other, one, one].entries())
      groupIds.push((await sheaf.report([visit(name, n)]))[0].groupId);
    return groupIds;
  };
  expect(await takeTurns('b')).toEqual(times(4, () => b));
  await mutate(other, 'mergeGroups', { ids: [a, b] });
  const [{ id: merged }] = await other.groups('id');
  expect([...(await takeTurns('a')), ...(await takeTurns('b'))]).toEqual(times(8, () => merged));
  await mutate(other, 'resolveGroup', { id: merged });
  await one.report([visit('b', 9)]);
  await finishJobs(one);
  expect(await one.group(merged, 'status userCount')).toEqual({ status: 'OPEN', userCount: 5 });
  await expectExactCounts(one, 19);
});

test('a repeat among known errors is stored once, and the others are counted once', async () => {
  const sheaf = await startSheaf();
  const send = (...ids) => sheaf.report(ids.map((id) => ({ ...visit('a', id), id: `e${id}` })));
  await send(0);
  await send(1);
  const [stored] = await send(2);
  const reports = await send(3, 2, 4, 4);
  expect(reports.map(({ isRepeat }) => isRepeat)).toEqual([false, true, false, true]);
  expect(reports[1].occurrenceId).toBe(stored.occurrenceId);
  expect(reports[3].occurrenceId).toBe(reports[2].occurrenceId);
  await expectExactCounts(sheaf, 5);
});

test('tallies that come due while errors keep arriving are exact', async () => {
  const sheaf = await startSheaf();
  await sendSingly(sheaf, 'a', 2);
  // A new user and a new tag value make two rows, so this is past what may be owed.
  for (let batch = 0; batch < 5; batch += 1)
    await sheaf.report(times(800, (n) => ({ ...visit('a', 2 + batch * 800 + n), release: 'r0' })));
  expect(await sheaf.groups('count userCount')).toEqual([{ count: 4002, userCount: 4002 }]);
  await expectExactCounts(sheaf, 4002);
});
