import { expect, test } from 'vitest';
import { sql } from '../../server/store/db/sql.js';
import { bug, times } from '../support/errors.js';
import { startSheaf } from '../support/server.js';

const hour = (keyId) => ({ keyId, hour: 1, projectId: 1, count: 1 });

test.each([
  ['nothing', () => undefined],
  ['a read', (session) => session.count(sql`FROM "KeyHour"`)],
  ['a write through Prisma', ({ prisma }) => prisma.keyHour.create({ data: hour(3) })],
])('a failed insert that is followed by %s undoes its whole transaction', async (_next, next) => {
  const { database } = (await startSheaf()).services;
  const failing = database.write(async (session) => {
    await session.insert('KeyHour', [hour(1)]);
    await session.insert('KeyHour', [hour(2), hour(1)]);
    await next(session);
  });
  await expect(failing).rejects.toThrow(/unique/i);
  await database.write((session) => session.insert('KeyHour', [hour(4)]));
  expect(await database.ids(sql`SELECT "keyId" AS id FROM "KeyHour"`)).toEqual([4]);
});

test('readers see nothing of a transaction until it commits', async () => {
  const { database } = (await startSheaf()).services;
  const rows = sql`FROM "KeyHour"`;
  const seen = await database.write(async (session) => {
    await session.insert('KeyHour', [hour(1)]);
    return [await session.count(rows), await database.count(rows)];
  });
  expect([...seen, await database.count(rows)]).toEqual([1, 0, 1]);
});

test('long details take under a third of their size, and read back whole', async () => {
  const sheaf = await startSheaf();
  const breadcrumbs = times(40, (index) => ({
    category: 'http',
    message: `GET /orders/${index} — naïve 🛒`,
  }));
  const [, { occurrenceId }] = await sheaf.report([bug('a'), bug('a', { breadcrumbs })]);
  const { node } = await sheaf.query(
    'query ($id: ID!) { node(id: $id) { ... on Occurrence { breadcrumbs { category message } } } }',
    { id: occurrenceId },
  );
  expect(node).toEqual({ breadcrumbs });
  const rows = await sheaf.services.database.prisma.occurrence.findMany({ orderBy: { id: 'asc' } });
  expect(rows[0].deflated).toBeNull();
  expect(rows[1].details.length + rows[1].deflated.length).toBeLessThan(
    JSON.stringify(breadcrumbs).length / 3,
  );
});

test.each([
  ['an outage is shared by the writers queued behind it', 'SQLITE_BUSY', 'rejected'],
  ["a writer's own fault is not shared by those behind it", undefined, 'fulfilled'],
])('%s', async (_name, code, status) => {
  const { database } = (await startSheaf()).services;
  const fail = () => Promise.reject(Object.assign(new Error('It failed'), { code }));
  const succeed = () => Promise.resolve();
  const writes = [fail, fail, succeed, succeed].map((work) => database.writeProject(1, work));
  expect((await Promise.allSettled(writes)).slice(2)).toMatchObject([{ status }, { status }]);
  expect(await database.writeProject(1, async () => 'done')).toBe('done');
});
