import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { startSheaf } from '../support/server.js';

const CREATED =
  'subscription ($after: String) { groupCreated(project: "default", after: $after) { title } }';
const EXPIRED = { errors: [{ extensions: { code: 'CURSOR_EXPIRED' } }], isEnded: true };

const prune = ({ services: { database } }, where = {}) =>
  database.write(({ prisma }) => prisma.commit.deleteMany({ where }));

test('in an empty feed, only a cursor at its end still holds', async () => {
  const sheaf = await startSheaf();
  const old = await sheaf.feedCursor();
  await sheaf.report([bug('a')]);
  const current = await sheaf.feedCursor();
  await prune(sheaf);
  const refused = await sheaf.subscribe(CREATED, { after: old });
  const served = await sheaf.subscribe(CREATED, { after: current });
  const body = JSON.stringify({ query: CREATED, variables: { after: old } });
  const events = await sheaf.post(body, { accept: 'text/event-stream' });
  expect(await events.text()).toContain('CURSOR_EXPIRED');
  await sheaf.report([bug('b')]);
  await eventually(() => {
    expect(refused).toMatchObject({ ...EXPIRED, items: [] });
    expect(served.items).toEqual([{ title: 'b' }]);
  });
});

test('a hole in the feed ends a replay, and is never skipped over', async () => {
  const sheaf = await startSheaf();
  const after = await sheaf.feedCursor();
  for (const name of ['a', 'b', 'c']) await sheaf.report([bug(name)]);
  await prune(sheaf, { number: 2 });
  const heard = await sheaf.subscribe(CREATED, { after });
  await eventually(() => expect(heard).toMatchObject(EXPIRED));
  expect(heard.items).not.toContainEqual({ title: 'c' });
});

test('a subscriber is told when commits were pruned before its server read them', async () => {
  const sheaf = await startSheaf();
  const after = await sheaf.feedCursor();
  const heard = await sheaf.subscribe(CREATED, { after });
  // Only a delivery shows that it has begun to follow the feed.
  await sheaf.report([bug('first')]);
  await eventually(() => expect(heard.items).toHaveLength(1));
  await sheaf.services.database.write(({ prisma }) =>
    prisma.project.updateMany({ data: { feedHead: { increment: 3 } } }),
  );
  await eventually(() => expect(heard).toMatchObject({ ...EXPIRED, items: [{ title: 'first' }] }));
});

test('an idle subscriber is not harmed by the pruning of commits that were not for it', async () => {
  const sheaf = await startSheaf();
  await sheaf.report([bug('known')]);
  const heard = await sheaf.subscribe(CREATED);
  const other = await sheaf.subscribe(
    'subscription { occurrenceAdded(project: "default") { id } }',
  );
  // More commits than a server keeps in memory.
  for (const error of times(70, () => bug('known'))) await sheaf.report([error]);
  await eventually(() => expect(other.items).toHaveLength(70));
  await prune(sheaf);
  await sheaf.report([bug('new')]);
  await eventually(() => expect(heard).toMatchObject({ items: [{ title: 'new' }], errors: [] }));
});
