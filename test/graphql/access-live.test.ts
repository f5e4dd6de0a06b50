import { expect, test } from 'vitest';
import { byHash, outcomeOf, postJson, withHash } from '../support/batches.js';
import { eventually } from '../support/client.js';
import { bug } from '../support/errors.js';
import { CHANGED, streamChanges } from '../support/live-list.js';
import { startSheaf } from '../support/server.js';

const LIST = '{ groups(project: "shop") { totalCount } }';
const REPORT = 'mutation { reportErrors(project: "shop", errors: [{ type: "E" }]) { groupId } }';

async function withShop() {
  const sheaf = await startSheaf();
  const { ingestKey } = await sheaf.createProject('shop');
  const secretOf = async (role, project) => (await sheaf.createToken(role, project)).secret;
  return { sheaf, ingestKey, secretOf };
}

const expectEnded = (heard, code) =>
  eventually(() =>
    expect(heard).toMatchObject({ items: [], errors: [{ extensions: { code } }], isEnded: true }),
  );

test('groupChanged needs a token that can read the project', async () => {
  const { sheaf, ingestKey, secretOf } = await withShop();
  const outsider = await secretOf('ADMIN', 'default');
  for (const [secret, project, code] of [
    ['', 'shop', 'UNAUTHENTICATED'],
    ['wrong', '*', 'UNAUTHENTICATED'],
    [ingestKey, 'shop', 'FORBIDDEN'],
    [ingestKey, '*', 'FORBIDDEN'],
    [outsider, 'shop', 'FORBIDDEN'],
    [outsider, 'absent', 'FORBIDDEN'],
  ])
    await expectEnded(await streamChanges(sheaf.as(secret), { project }), code);
});

test('"*" gives a token for one project nothing of the others, whatever its cursor', async () => {
  const { sheaf, secretOf } = await withShop();
  const all = await sheaf.subscribe(CHANGED, { project: '*' });
  await sheaf.report([bug('first')]);
  await eventually(() => expect(all.items).toHaveLength(1));
  const reader = sheaf.as(await secretOf('READ', 'shop'));
  const heard = await reader.subscribe(CHANGED, { project: '*', after: all.items[0].cursor });
  await sheaf.createProject('later');
  for (const project of ['default', 'later']) await sheaf.report([bug('secret')], project);
  await eventually(() => expect(all.items).toHaveLength(3));
  await sheaf.report([bug('own')], 'shop');
  await eventually(() => expect(heard.items).toMatchObject([{ group: { title: 'own' } }]));
  expect(heard.items[0].cursor).toBe(await sheaf.feedCursor('shop'));
});

test('revoking a token ends its groupChanged, on other servers too', async () => {
  const { sheaf } = await withShop();
  const second = await startSheaf({ location: sheaf.location });
  const { secret, token } = await sheaf.createToken('READ');
  const here = await sheaf.as(secret).subscribe(CHANGED, { project: '*' });
  const there = await streamChanges(second.as(secret), { project: 'default' });
  await sheaf.query(`mutation { revokeToken(id: "${token.id}") { revokedAt } }`);
  await sheaf.report([bug('after revoking')], 'shop');
  for (const heard of [here, there]) await expectEnded(heard, 'UNAUTHENTICATED');
});

test('each operation of a batch is checked, by its text or by its hash', async () => {
  const { sheaf, ingestKey, secretOf } = await withShop();
  await postJson(sheaf, [LIST, REPORT].map(withHash));
  for (const [secret, expected] of [
    ['', ['UNAUTHENTICATED', 'UNAUTHENTICATED']],
    [ingestKey, ['FORBIDDEN', 'ok']],
    [await secretOf('ADMIN', 'default'), ['FORBIDDEN', 'FORBIDDEN']],
    [await secretOf('READ', 'shop'), ['ok', 'FORBIDDEN']],
    [await secretOf('WRITE', 'shop'), ['ok', 'ok']],
  ]) {
    for (const form of [byHash, (query) => ({ query })]) {
      const answers = await postJson(sheaf.as(secret), [LIST, REPORT].map(form));
      expect(answers.map(outcomeOf)).toEqual(expected);
    }
  }
});

test('only a token has a query kept', async () => {
  const { sheaf, ingestKey, secretOf } = await withShop();
  const query = '{ __typename }';
  for (const [secret, expected] of [
    ['', 'PERSISTED_QUERY_NOT_FOUND'],
    ['wrong', 'PERSISTED_QUERY_NOT_FOUND'],
    [ingestKey, 'PERSISTED_QUERY_NOT_FOUND'],
    [await secretOf('READ', 'shop'), 'ok'],
  ]) {
    expect(outcomeOf(await postJson(sheaf.as(secret), withHash(query)))).toBe('ok');
    expect(outcomeOf(await postJson(sheaf, byHash(query)))).toBe(expected);
  }
});
