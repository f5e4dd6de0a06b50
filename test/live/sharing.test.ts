import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { Turns } from '../../server/features/live/turns.js';
import { eventually } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { CHANGED } from '../support/live-list.js';
import { startSheaf } from '../support/server.js';

const created = (fields) => `subscription { groupCreated(project: "default") { ${fields} } }`;

class Proxied extends WebSocket {
  constructor(url, protocol) {
    super(url, protocol, { headers: { host: 'errors.test' } });
  }
}

/** Gives a function that counts the statements since now that match a pattern. */
function watchStatements({ services: { database } }) {
  const { calls } = vi.spyOn(database.statements, 'all').mock;
  return (pattern) => calls.filter(([sql]) => pattern.test(sql)).length;
}

test('subscribers with one filter load a group once, whatever their tokens and selections', async () => {
  const sheaf = await startSheaf();
  const reader = sheaf.as((await sheaf.createToken('READ', 'default')).secret);
  const all = await Promise.all(
    times(6, (index) => [sheaf, reader][index % 2].subscribe(created(`t${index}: title`))),
  );
  const countOf = watchStatements(sheaf);
  await sheaf.report([bug('a')]);
  await eventually(() =>
    expect(all.map(({ items }) => items)).toEqual(times(6, (index) => [{ [`t${index}`]: 'a' }])),
  );
  expect(countOf(/SELECT \* FROM "Group" g WHERE g.id IN/)).toBe(1);
});

test('live lists with one filter load a group once', async () => {
  const sheaf = await startSheaf();
  const filter = { status: ['OPEN'] };
  const all = await Promise.all(times(4, () => sheaf.subscribe(CHANGED, { filter })));
  const countOf = watchStatements(sheaf);
  await sheaf.report([bug('a')]);
  await eventually(() => expect(all.map(({ items }) => items.length)).toEqual([1, 1, 1, 1]));
  expect(countOf(/SELECT \* FROM "Group" g WHERE g.id IN/)).toBe(1);
});

test('nobody gets a result that was made for other permissions, variables or address', async () => {
  const sheaf = await startSheaf();
  const reader = sheaf.as((await sheaf.createToken('READ')).secret);
  const text = `subscription ($first: Int, $app: String) {
    groupCreated(project: "default", filter: { app: $app }) {
      apps(first: $first) project { dsn plugins { source } }
    }
  }`;
  const [admin, twin, fewer, filtered, refused] = await Promise.all([
    sheaf.subscribe(text),
    sheaf.subscribe(text),
    sheaf.subscribe(text, { first: 1 }),
    sheaf.subscribe(text, { app: 'ios' }),
    reader.subscribe(text),
  ]);
  const proxied = await sheaf.subscribe(text, undefined, { webSocketImpl: Proxied });
  await sheaf.report([
    bug('a', { app: 'api' }),
    bug('a', { app: 'web' }),
    bug('b', { app: 'ios' }),
  ]);
  const appsOf = ({ items }) => items.map(({ apps }) => apps.join());
  await eventually(() => {
    expect([admin, twin, fewer, filtered].map(appsOf)).toEqual([
      ['api,web', 'ios'],
      ['api,web', 'ios'],
      ['api', 'ios'],
      ['ios'],
    ]);
    expect(refused.errors[0]).toMatchObject({ extensions: { code: 'FORBIDDEN' } });
    expect(proxied.items[0].project.dsn).toContain('@errors.test/');
  });
  expect(admin.errors).toEqual([]);
});

test('a subscriber outlasts the revocation and the leaving of those that it shares with', async () => {
  const sheaf = await startSheaf();
  const tokens = [await sheaf.createToken('READ'), await sheaf.createToken('READ')];
  const [lost, kept] = tokens.map(({ secret }) => sheaf.as(secret));
  const revoked = await lost.subscribe(created('title'));
  const leaving = await kept.subscribe(created('title'));
  const staying = await kept.subscribe(created('title'));
  await sheaf.report([bug('a')]);
  await eventually(() => expect(leaving.items).toHaveLength(1));
  leaving.stop();
  await sheaf.query(`mutation { revokeToken(id: "${tokens[0].token.id}") { id } }`);
  await sheaf.report([bug('b')]);
  await eventually(() => {
    expect(staying.items).toEqual([{ title: 'a' }, { title: 'b' }]);
    expect(revoked).toMatchObject({ items: [{ title: 'a' }], isEnded: true });
  });
});

test('one who resumes gets groups as they are now, not as others just got them', async () => {
  const sheaf = await startSheaf();
  const after = await sheaf.feedCursor();
  const text = `subscription { groupCreated(project: "default", after: "${after}") { count } }`;
  const early = await sheaf.subscribe(text);
  await sheaf.report([bug('a')]);
  await eventually(() => expect(early.items).toEqual([{ count: 1 }]));
  await sheaf.report([bug('a')]);
  const late = await sheaf.subscribe(text);
  await eventually(() => expect(late.items).toEqual([{ count: 2 }]));
});

test('a burst of deliveries keeps its order, and lets other work in', async () => {
  const turns = new Turns();
  const order = [];
  const burst = times(1000, async (index) => {
    await turns.take();
    order.push(index);
  });
  const doneBeforeOtherWork = await new Promise((resolve) =>
    setImmediate(() => resolve(order.length)),
  );
  await Promise.all(burst);
  expect(doneBeforeOtherWork).toBeLessThan(500);
  expect(order).toEqual(times(1000, (index) => index));
});

test('subscribers that are alike execute their selection once', async () => {
  const sheaf = await startSheaf();
  const all = await Promise.all(times(5, () => sheaf.subscribe(created('apps'))));
  const countOf = watchStatements(sheaf);
  await sheaf.report([bug('a', { app: 'web' })]);
  await eventually(() =>
    expect(all.map(({ items }) => items)).toEqual(times(5, () => [{ apps: ['web'] }])),
  );
  expect(countOf(/JOIN "KeyFacet"/)).toBe(1);
});

test('different documents read what they have in common once, and each gets its own answer', async () => {
  const sheaf = await startSheaf();
  const all = await Promise.all(
    times(6, (index) =>
      sheaf.subscribe(created(`t${index}: title apps(first: ${1 + (index % 2)})`)),
    ),
  );
  const countOf = watchStatements(sheaf);
  await sheaf.report([bug('a', { app: 'api' }), bug('a', { app: 'web' })]);
  await eventually(() =>
    expect(all.map(({ items }) => items)).toEqual(
      times(6, (index) => [{ [`t${index}`]: 'a', apps: index % 2 ? ['api', 'web'] : ['api'] }]),
    ),
  );
  expect(countOf(/JOIN "KeyFacet"/)).toBe(2);
});

test('an open subscription does not keep what it has delivered', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const sheaf = await startSheaf();
  const { loads } = sheaf.services.feed;
  const join = loads.join.bind(loads);
  let first;
  // A spy would itself keep what it saw.
  loads.join = async (...args) => {
    const deliveries = await join(...args);
    first ??= new WeakRef(deliveries[0]);
    return deliveries;
  };
  const heard = await sheaf.subscribe(created('title'));
  for (const [index, name] of ['a', 'b'].entries()) {
    await sheaf.report([bug(name)]);
    await eventually(() => expect(heard.items).toHaveLength(index + 1));
  }
  collect();
  expect(first.deref()).toBeUndefined();
});
