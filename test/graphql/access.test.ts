import { expect, test } from 'vitest';
import { eventually, REPORT } from '../support/client.js';
import { bug } from '../support/errors.js';
import { setRole, trustingProxy, USER_HEADER } from '../support/people.js';
import { startSheaf } from '../support/server.js';

const CREATED = 'subscription { groupCreated(project: "shop") { title } }';

async function withShop() {
  const sheaf = await startSheaf(await trustingProxy());
  const shop = await sheaf.createProject('shop');
  const [report] = await sheaf.report([{ ...bug('a'), release: '1' }], 'shop');
  return { sheaf, shop, report };
}

const PLUGIN = JSON.stringify(`export default { name: 'mine', version: 1, key: () => null };`);

test('each credential can do what its role and project allow, and no more', async () => {
  const { sheaf, shop, report } = await withShop();
  const { key } = await sheaf.occurrence(report.occurrenceId, 'key { id }');
  const { token } = await sheaf.createToken('READ', 'shop');
  const { release } = await sheaf.query('{ release(project: "shop", name: "1") { id } }');
  const personId = await setRole(sheaf, 'someone', 'READ', 'shop');
  const node = (id) => `{ node(id: "${id}") { __typename } }`;
  const operations = {
    report: ['mutation { reportErrors(project: "shop", errors: [{ type: "E" }]) { groupId } }'],
    read: [
      '{ groups(project: "shop") { totalCount } }',
      '{ people(project: "shop") { login email roles { project { mayTriage mayAdminister } } } }',
      '{ project(slug: "shop") { id hasOwnRateLimit rateLimitedUntil } }',
      `{ group(id: "${report.groupId}") { id latestRelease branches { __typename } splitFrom { id } } }`,
      `{ occurrence(id: "${report.occurrenceId}") { id } }`,
      `{ nodes(ids: ["${report.groupId}"]) { id } }`,
      '{ occurrences(project: "shop", filter: { search: "a" }) { totalCount } }',
      '{ groups(project: "shop", sort: USERS) { edges { matchCount matches { userCount } } } }',
      '{ groupCounts(project: "shop") { byRelease { release { name } } } }',
      '{ releases(project: "shop") { nodes { count newGroups { totalCount } regressedGroups { totalCount } } } }',
      '{ release(project: "shop", name: "1") { project { isIndexing } } }',
      `{ group(id: "${report.groupId}") { firstRelease { id } matches { count } } }`,
      ...[report.groupId, report.occurrenceId, key.id, shop.id, release.id].map(node),
    ],
    administer: [
      'mutation { configureGrouping(project: "shop", input: {}) { id } }',
      'mutation { createToken(input: { name: "n", role: READ, project: "shop" }) { secret } }',
      `mutation { revokeToken(id: "${token.id}") { id } }`,
      '{ previewGrouping(project: "shop", settings: {}) { __typename } }',
      `{ previewGrouping(project: "shop", source: ${PLUGIN}) { trial { firstFailure } } }`,
      `mutation { registerPlugin(project: "shop", source: ${PLUGIN}, refuseIfFailing: true) { trial { triedCount failureCount dropCount } } }`,
      '{ tokens(project: "shop") { id expiresAt } }',
      'mutation { setRole(login: "new", project: "shop", role: ADMIN) { id } }',
      node(token.id),
    ],
    global: [
      'mutation { createToken(input: { name: "n", role: READ }) { secret } }',
      'mutation { createProject(input: { slug: "new" }) { id } }',
      'mutation { setRole(login: "new", role: READ) { id } }',
      '{ people { sessions { id } } }',
      `mutation { endSessions(person: "${personId}") }`,
      `mutation { removePerson(id: "${personId}") }`,
    ],
  };
  const secretOf = async (role, project) => (await sheaf.createToken(role, project)).secret;
  async function personWith(...roles) {
    const login = roles.flat().join('-');
    for (const [role, project] of roles) await setRole(sheaf, login, role, project);
    return { [USER_HEADER]: login };
  }
  const cases = [
    ['', []],
    ['wrong', []],
    [shop.ingestKey, ['report']],
    [(await sheaf.createProject('other')).ingestKey, []],
    [await secretOf('ADMIN', 'other'), []],
    [await secretOf('READ', 'shop'), ['read']],
    [await secretOf('READ'), ['read']],
    [await secretOf('WRITE', 'shop'), ['report', 'read']],
    [await secretOf('ADMIN', 'shop'), ['report', 'read', 'administer']],
    [{ [USER_HEADER]: 'stranger' }, []],
    [await personWith(['ADMIN', 'other']), []],
    [await personWith(['ADMIN', 'other'], ['READ', null]), ['read']],
    [await personWith(['WRITE', 'shop']), ['report', 'read']],
    [await personWith(['READ', null], ['ADMIN', 'shop']), ['report', 'read', 'administer']],
    [await secretOf('ADMIN'), ['report', 'read', 'administer', 'global']],
  ];

  for (const [index, [secret, allowed]] of cases.entries()) {
    const client = typeof secret === 'string' ? sheaf.as(secret) : sheaf.withHeaders(secret);
    for (const [kind, texts] of Object.entries(operations)) {
      const refused = index < 2 ? 'UNAUTHENTICATED' : 'FORBIDDEN';
      for (const text of texts) {
        const { errors } = await client.send(text);
        expect(errors?.[0].extensions.code, `credential ${index}: ${text}`).toBe(
          allowed.includes(kind) ? undefined : refused,
        );
      }
    }
  }
});

test('anyone may ask how to sign in, and only a session can be ended', async () => {
  const { sheaf, shop } = await withShop();
  expect(await sheaf.as('').query('{ signIn { url isSignedIn problem } }')).toEqual({
    signIn: { url: null, isSignedIn: false, problem: null },
  });
  expect((await sheaf.as('').refusal('mutation { signOut }')).code).toBe('UNAUTHENTICATED');
  expect(await sheaf.as(shop.ingestKey).query('mutation { signOut }')).toEqual({ signOut: false });
  await setRole(sheaf, 'elsewhere', 'READ');
  const admin = sheaf.as((await sheaf.createToken('ADMIN', 'shop')).secret);
  expect((await admin.refusal('mutation { endSession(id: "any") }')).code).toBe('FORBIDDEN');
  expect(
    (await admin.refusal('mutation { setRole(login: "elsewhere", project: "shop") { name } }'))
      .code,
  ).toBe('NOT_FOUND');
});

test('a token for one project learns nothing of the others', async () => {
  const { sheaf, shop } = await withShop();
  await sheaf.createToken('READ');
  const admin = sheaf.as((await sheaf.createToken('ADMIN', 'shop')).secret);
  expect(await admin.query('{ projects { slug } tokens { project { slug } } }')).toEqual({
    projects: [{ slug: 'shop' }],
    tokens: [{ project: { slug: 'shop' } }],
  });
  expect(await admin.refusal('{ project(slug: "absent") { id } }')).toEqual(
    await admin.refusal('{ project(slug: "default") { id } }'),
  );
  const everywhere = ['groups', 'occurrences', 'groupCounts'].map(
    (list) => `${list}(project: "*") { __typename }`,
  );
  for (const field of ['projects { slug }', ...everywhere])
    expect(await sheaf.as(shop.ingestKey).refusal(`{ ${field} }`)).toMatchObject({
      code: 'FORBIDDEN',
    });
});

test('slugs that differ only in case are one, even when both are asked for at once', async () => {
  const sheaf = await startSheaf();
  const answers = await Promise.all(
    ['web-shop', 'Web-Shop', 'WEB-SHOP'].map((slug) =>
      sheaf.send(`mutation { createProject(input: { slug: "${slug}" }) { id } }`),
    ),
  );
  expect(answers.flatMap(({ errors }) => errors?.[0].extensions.code ?? [])).toEqual([
    'CONFLICT',
    'CONFLICT',
  ]);
});

test('subscriptions need a token that can read the project', async () => {
  const { sheaf, shop } = await withShop();
  const outsider = await sheaf.createToken('ADMIN', 'default');
  for (const secret of [shop.ingestKey, outsider.secret]) {
    const heard = await sheaf.as(secret).subscribe(CREATED);
    await eventually(() =>
      expect(heard.errors).toMatchObject([{ extensions: { code: 'FORBIDDEN' } }]),
    );
  }
  expect((await sheaf.as('wrong').subscribe(CREATED)).errors).toMatchObject([{ code: 4403 }]);
  const stream = await sheaf
    .as('')
    .post(JSON.stringify({ query: CREATED }), { accept: 'text/event-stream' });
  expect(await stream.text()).toContain('UNAUTHENTICATED');
});

test('revoking a token refuses it and ends its subscriptions, on other servers too', async () => {
  const { sheaf } = await withShop();
  const second = await startSheaf({ location: sheaf.location });
  const { secret, token } = await sheaf.createToken('READ', 'shop');
  const here = await sheaf.as(secret).subscribe(CREATED);
  const there = await second.as(secret).subscribe(CREATED);

  await sheaf.query(`mutation { revokeToken(id: "${token.id}") { revokedAt } }`);
  expect(await sheaf.as(secret).refusal('{ projects { id } }')).toMatchObject({
    code: 'UNAUTHENTICATED',
  });
  await sheaf.report([bug('after revoking')], 'shop');

  await eventually(() => expect([here.isEnded, there.isEnded]).toEqual([true, true]));
  expect(here).toMatchObject({ items: [], errors: [{ extensions: { code: 'UNAUTHENTICATED' } }] });
});

test('a rotated ingest key stops working', async () => {
  const { sheaf, shop } = await withShop();
  await sheaf.as(shop.ingestKey).report([bug('a')], 'shop');
  const { rotateIngestKey } = await sheaf.query(
    'mutation { rotateIngestKey(project: "shop") { ingestKey } }',
  );
  const variables = { project: 'shop', errors: [bug('a')] };
  expect(await sheaf.as(shop.ingestKey).refusal(REPORT, variables)).toMatchObject({
    code: 'UNAUTHENTICATED',
  });
  expect(await sheaf.as(rotateIngestKey.ingestKey).report([bug('a')], 'shop')).toHaveLength(1);
});
