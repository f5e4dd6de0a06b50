import { expect, onTestFinished, test, vi } from 'vitest';
import { eventually } from '../support/client.js';
import { bug } from '../support/errors.js';
import { asPerson, setRole, trustingProxy, USER_HEADER } from '../support/people.js';
import { startSheaf } from '../support/server.js';

const VIEWER = '{ viewer { name } }';
const ALICE = { [USER_HEADER]: 'alice@example.com' };

async function withAlice(options) {
  const sheaf = await startSheaf({ ...(await trustingProxy()), ...options });
  await setRole(sheaf, 'alice@example.com', 'WRITE');
  return sheaf;
}

test.for([
  ['names no proxy', { proxyUserHeader: undefined }],
  ['trusts another address', { trustedProxies: ['127.0.0.2', '10.0.0.0/8', '::1'] }],
])('a forged header counts for nothing where the operator %s', async ([, options]) => {
  const forger = (await withAlice(options)).withHeaders({
    ...ALICE,
    'x-forwarded-for': '127.0.0.2',
  });
  expect((await forger.refusal(VIEWER)).code).toBe('UNAUTHENTICATED');
  const heard = await forger.subscribe('subscription { groupCreated(project: "default") { id } }');
  expect(heard.errors).toMatchObject([{ code: 4403 }]);
});

test("the proxy's person gets in only with a role, and only by one name", async () => {
  const sheaf = await withAlice({ trustedProxies: ['127.0.0.0/24'] });
  const as = (name) => sheaf.withHeaders({ [USER_HEADER]: name });
  expect(await as('ALICE@example.com').query(VIEWER)).toEqual({
    viewer: { name: 'alice@example.com' },
  });
  expect(await as('mallory').refusal(VIEWER)).toMatchObject({
    code: 'FORBIDDEN',
    message: 'mallory has no role here. An admin can give one.',
  });
  for (const name of [['alice@example.com', 'mallory'], 'alice@example.com,mallory', ''])
    expect((await as(name).refusal(VIEWER)).code).toBe('UNAUTHENTICATED');
  expect((await sheaf.query('{ people { id } }')).people).toHaveLength(1);
  // Some proxies pass on a token of their own.
  expect(await sheaf.withHeaders({ ...ALICE, authorization: 'Basic YTpi' }).query(VIEWER)).toEqual({
    viewer: { name: 'alice@example.com' },
  });
  expect(
    (await sheaf.withHeaders({ ...ALICE, authorization: 'Bearer wrong' }).refusal(VIEWER)).code,
  ).toBe('UNAUTHENTICATED');
  const upload = await fetch(`${sheaf.url}/api/0/organizations/any/chunk-upload/`, {
    headers: ALICE,
  });
  expect(upload.status).toBe(401);
});

test("the proxy's groups give roles for as long as it names them", async () => {
  const sheaf = await withAlice({
    proxyGroupsHeader: 'X-Groups',
    groupRoles: ['équipe=admin:default'],
  });
  async function as(groups) {
    const headers = { [USER_HEADER]: 'bo', 'x-groups': Buffer.from(groups).toString('latin1') };
    const query = '{ viewer { mayAdminister coversAllProjects } }';
    return (await sheaf.as('').post(JSON.stringify({ query }), headers)).json();
  }
  expect((await as('staff, équipe')).data).toEqual({
    viewer: { mayAdminister: true, coversAllProjects: false },
  });
  expect((await as('staff')).errors).toMatchObject([{ extensions: { code: 'FORBIDDEN' } }]);
});

test('a person lists and follows the projects that they have roles in, until they lose one', async () => {
  const sheaf = await startSheaf(await trustingProxy());
  for (const slug of ['shop', 'hidden']) await sheaf.createProject(slug);
  const alice = await asPerson(sheaf, 'alice@example.com', 'ADMIN');
  await setRole(sheaf, 'alice@example.com', 'READ', 'shop');
  await setRole(sheaf, 'bo', 'READ', 'shop');
  await setRole(sheaf, 'bo', 'READ', 'hidden');
  await sheaf.createToken('READ', 'shop');
  const heard = await alice.subscribe(
    'subscription { groupChanged(project: "*") { group { title } } }',
  );
  for (const slug of ['hidden', 'default', 'shop']) await sheaf.report([bug(slug)], slug);

  await eventually(() =>
    expect(heard.items.map(({ group }) => group.title).sort()).toEqual(['default', 'shop']),
  );
  expect(
    await alice.query(`{ groups(project: "*") { totalCount } tokens { id } viewer { mayTriage }
      people(project: "shop") { login roles { project { slug } } } }`),
  ).toMatchObject({
    groups: { totalCount: 2 },
    tokens: [],
    viewer: { mayTriage: false },
    people: [
      { login: 'alice@example.com' },
      { login: 'bo', roles: [{ project: { slug: 'shop' } }] },
    ],
  });
  await setRole(sheaf, 'alice@example.com', null, 'shop');
  await eventually(() =>
    expect(heard.errors).toMatchObject([{ extensions: { code: 'FORBIDDEN' } }]),
  );
});

const LEAD = { [USER_HEADER]: 'bo', 'x-groups': 'leads' };

test.for([
  ['they are removed', (sheaf, id) => sheaf.query(`mutation { removePerson(id: "${id}") }`)],
  [
    'they come back in a lesser group',
    (sheaf) => sheaf.withHeaders({ ...LEAD, 'x-groups': 'staff' }).query(VIEWER),
  ],
  ['a session would have ended', () => vi.setSystemTime(Date.now() + 25 * 3_600_000)],
])('what the proxy said when a socket opened stops counting once %s', async ([, end]) => {
  vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  const sheaf = await withAlice({
    proxyGroupsHeader: 'X-Groups',
    groupRoles: 'leads=admin,staff=read',
  });
  const bo = sheaf.withHeaders(LEAD);
  const socket = bo.socket({ lazy: false });
  const ask = async (query) => (await socket.iterate({ query }).next()).value;
  const { id } = (await ask('{ viewer { person { id } } }')).data.viewer.person;
  const heard = await bo.subscribe('subscription { groupCreated(project: "default") { id } }');
  vi.setSystemTime(Date.now() + 2000);

  await end(sheaf, id);
  await eventually(() => expect(heard.isEnded).toBe(true));
  await eventually(async () => expect((await ask('{ tokens { id } }')).errors).toHaveLength(1));
});
