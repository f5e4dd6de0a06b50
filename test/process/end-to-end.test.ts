import { expect, test } from 'vitest';
import { eventually, REPORT } from '../support/client.js';
import { spawnSheaf, variablesFor } from '../support/command.js';
import { bug, thrownBy, times } from '../support/errors.js';
import { scratchDatabase } from '../support/scratch.js';

function greet(users, id) {
  return users.absent[`user_${id}`];
}

test('a flood and one other error are announced as two groups, and survive SIGKILL', async () => {
  const env = variablesFor(await scratchDatabase());
  const sheaf = await spawnSheaf({ env });
  const heard = await sheaf.subscribe(
    `subscription { groupCreated(project: "default", after: "${await sheaf.feedCursor()}") { id } }`,
  );

  const flood = times(10_000, (id) => thrownBy(() => greet({}, id)));
  await Promise.all(
    times(20, (batch) => sheaf.report(flood.slice(batch * 500, (batch + 1) * 500))),
  );
  await sheaf.report([thrownBy(() => 'x'.repeat(-1))]);
  await eventually(() => expect(heard.items).toHaveLength(2));
  await sheaf.stop('SIGKILL');

  const restarted = await spawnSheaf({ env });
  expect(await restarted.groups('id count occurrences { totalCount }', 'sort: COUNT')).toEqual([
    { id: heard.items[0].id, count: 10_000, occurrences: { totalCount: 10_000 } },
    { id: heard.items[1].id, count: 1, occurrences: { totalCount: 1 } },
  ]);
  expect(heard.items).toHaveLength(2);
});

/** Reports from many connections until the server goes away, and signals it midway. */
async function reportUntilStopped(sheaf, signal) {
  const acknowledged = [];
  const senders = times(16, async (sender) => {
    for (let sent = 0; sent < 5000; sent += 1) {
      const errors = [bug('storm', { id: `${sender}-${sent}` })];
      const answer = await sheaf
        .send(REPORT, { project: 'default', errors })
        .catch(() => undefined);
      if (!answer?.data) return;
      acknowledged.push(errors[0]);
    }
  });
  await eventually(() => expect(acknowledged.length).toBeGreaterThan(200));
  const { code } = await sheaf.stop(signal);
  await Promise.all(senders);
  return { acknowledged, code };
}

test('every error that was acknowledged before SIGKILL is there afterwards', async () => {
  const env = variablesFor(await scratchDatabase());
  const { acknowledged } = await reportUntilStopped(await spawnSheaf({ env }), 'SIGKILL');

  const restarted = await spawnSheaf({ env });
  const reports = await restarted.report(acknowledged.slice(-1000));
  expect(reports.filter(({ isRepeat }) => !isRepeat)).toEqual([]);
  const [group] = await restarted.groups('count occurrences { totalCount }');
  expect(group.count).toBe(group.occurrences.totalCount);
});

test('SIGTERM answers every request that it stored, and tells subscribers to reconnect', async () => {
  const env = variablesFor(await scratchDatabase());
  const sheaf = await spawnSheaf({ env });
  const heard = await sheaf.subscribe('subscription { groupUpdated(project: "default") { id } }');
  const { acknowledged, code } = await reportUntilStopped(sheaf, 'SIGTERM');

  expect(code).toBe(0);
  expect(heard.errors).toMatchObject([{ code: 1001 }]);
  expect(await (await spawnSheaf({ env })).groups('count')).toEqual([
    { count: acknowledged.length },
  ]);
});
