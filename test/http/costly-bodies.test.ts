import { once } from 'node:events';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { ROUTES, sendZipped, withLongCauses, wordsOf } from '../faults/costly-requests.js';
import { REPORT } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { expectExactLookUps } from '../support/recount.js';
import { startSheaf } from '../support/server.js';

const keyOf = async (sheaf) =>
  (await sheaf.query('{ project(slug: "default") { ingestKey } }')).project.ingestKey;

test('a long body with no token is refused unread, by HTTP and on a socket', async () => {
  const sheaf = await startSheaf();
  const notJson = '{'.repeat(70_000);
  expect((await sheaf.as('').post(notJson)).status).toBe(401);
  expect((await sheaf.post(notJson)).status).toBe(400);
  const socket = new WebSocket(
    `${sheaf.url.replace('http', 'ws')}/graphql`,
    'graphql-transport-ws',
  );
  await once(socket, 'open');
  socket.send(notJson);
  expect((await once(socket, 'close'))[0]).toBe(1009);
});

test('a large batch is stored whole, and a bad error in it is named', async () => {
  const sheaf = await startSheaf();
  const frames = times(30, (line) => ({ function: 'run', file: 'app.js', line }));
  const errors = times(300, (n) => bug(`bug ${n % 120}`, { frames, userId: `u${n}` }));
  const bad = errors.with(217, { message: 'm', frames: [{ line: 'seven' }] });
  expect((await sheaf.refusal(REPORT, { errors: bad })).message).toContain(
    'errors[217].frames[0].line',
  );
  const reports = await sheaf.report(errors);
  expect(reports.filter(({ isNewGroup }) => isNewGroup)).toHaveLength(120);
  expect(await sheaf.occurrence(reports[299].occurrenceId, 'userId')).toEqual({ userId: 'u299' });
  await expectExactLookUps(sheaf);
  const groups = await sheaf.groups('count userCount', 'first: 200');
  expect(groups.filter(({ count, userCount }) => count !== userCount)).toEqual([]);
  expect(groups.reduce((sum, { count }) => sum + count, 0)).toBe(300);
});

test.each(['OTLP', 'Faro'])(
  '1,000 %s errors keep little of a large context that they share',
  async (route) => {
    const sheaf = await startSheaf();
    const key = await keyOf(sheaf);
    await sendZipped(sheaf.url, key, ROUTES[route](JSON.stringify(wordsOf(1, 8000)), key));
    const [{ count, latestOccurrence }] = await sheaf.groups('count latestOccurrence { metadata }');
    expect(count).toBe(1000);
    expect(JSON.stringify(latestOccurrence.metadata)).toMatch(/^.{150,300}…\[truncated\]"\}+$/);
  },
);

test('a key keeps little of a long error, and no source lines', async () => {
  const sheaf = await startSheaf();
  const source = { before: ['before();'], line: 'distinctive();', after: [] };
  const frames = ['/app/a.js', '/app/node_modules/b/b.js'].map((file) => ({
    function: 'f',
    file,
    source,
  }));
  const long = withLongCauses(1);
  const other = { ...long, message: `${long.message.slice(0, -10)} different` };
  await sheaf.report([long, other, { type: 'E', message: 'm', frames }]);
  const [first, second, third] = await sheaf.services.database.prisma.key.findMany({
    orderBy: { id: 'asc' },
  });
  expect(first.features.length + first.explanation.length).toBeLessThan(20_000);
  expect(second.groupId).not.toBe(first.groupId);
  expect(JSON.parse(third.explanation).ignoredFrames[0].frame).not.toHaveProperty('source');
});

test('a query that repeats a field with long arguments is refused before it is validated', async () => {
  const sheaf = await startSheaf();
  const field = `nodes(ids: [${'"a" '.repeat(200)}]) { id } `;
  expect(await sheaf.refusal(`{ ${field.repeat(100)} }`)).toMatchObject({ limit: 'queryRepeats' });
});

test('bad JSON in the variables of a GET is refused', async () => {
  const sheaf = await startSheaf();
  expect((await fetch(`${sheaf.url}/graphql?query={__typename}&variables=[`)).status).toBe(400);
});
