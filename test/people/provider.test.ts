import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { bug } from '../support/errors.js';
import { setRole } from '../support/people.js';
import { account, signIn, startWithProvider, visitor } from '../support/provider.js';
import { startSheaf } from '../support/server.js';

const VIEWER =
  '{ viewer { name person { login email } } projects { slug mayTriage mayAdminister } }';
const CREATED = 'subscription { groupCreated(project: "default") { title } }';
const codeOf = async (client) => (await client.send(VIEWER)).errors?.[0].extensions.code;
const outcomeOf = (landing) => new URL(landing).hash.slice(1);

async function withAlice(options, settings) {
  const accounts = { alice: account('Alice'), mallory: account('Mallory') };
  const started = await startWithProvider(accounts, options, settings);
  const personId = await setRole(started.sheaf, 'Alice@Example.com', 'WRITE');
  return { ...started, accounts, personId };
}

test('an account opens nothing without a role, and its verified address finds the role', async () => {
  const { sheaf, accounts } = await withAlice();
  accounts.unverified = account('Alice', { email_verified: false });
  accounts.unstated = account('Alice', { email_verified: undefined });
  accounts.lookalike = account('Alice', { email: 'al\u0130ce@example.com' });
  for (const subject of ['mallory', 'unverified', 'unstated', 'lookalike']) {
    const stranger = await signIn(sheaf, subject);
    expect([stranger.outcome, await codeOf(stranger)], subject).toEqual([
      'problem=no-role',
      'UNAUTHENTICATED',
    ]);
  }
  expect((await signIn(sheaf, 'cancels')).outcome).toBe('problem=refused');
  expect(await sheaf.query('{ people { login lastSignInAt } }')).toEqual({
    people: [{ login: 'alice@example.com', lastSignInAt: null }],
  });

  expect(await (await signIn(sheaf, 'alice')).query(VIEWER)).toEqual({
    viewer: { name: 'Alice', person: { login: 'alice@example.com', email: 'alice@example.com' } },
    projects: [{ slug: 'default', mayTriage: true, mayAdminister: false }],
  });
});

test('an operator can vouch for addresses that the provider says nothing of', async () => {
  const { sheaf, accounts } = await withAlice(
    { oidcTrustEmail: true },
    { conformIdTokenClaims: false },
  );
  accounts.alice.email_verified = false;
  expect((await signIn(sheaf, 'alice')).outcome).toBe('problem=no-role');
  delete accounts.alice.email_verified;
  expect((await signIn(sheaf, 'alice')).outcome).toBe('signed-in');
});

test("the provider's word that an address is unverified outweighs the operator's", async () => {
  const claims = (use) =>
    account('Alice', { sub: 'alice', email_verified: use === 'userinfo' ? false : undefined });
  const { sheaf } = await withAlice(
    { oidcTrustEmail: true },
    { conformIdTokenClaims: false, findAccount: (_context, accountId) => ({ accountId, claims }) },
  );
  expect((await signIn(sheaf, 'alice')).outcome).toBe('problem=no-role');
});

test('a person keeps their account when an address changes or is given out again', async () => {
  const { sheaf, accounts, personId } = await withAlice();
  await signIn(sheaf, 'alice');
  accounts.mallory.email = 'alice@example.com';
  expect((await signIn(sheaf, 'mallory')).outcome).toBe('problem=taken');

  await setRole(sheaf, 'boss@example.com', 'ADMIN');
  for (const [email, login] of [
    ['boss@example.com', 'alice@example.com'],
    ['alice@example.org', 'alice@example.org'],
  ]) {
    accounts.alice.email = email;
    expect(
      await (
        await signIn(sheaf, 'alice')
      ).query('{ viewer { mayAdminister person { id login } } }'),
    ).toEqual({
      viewer: { mayAdminister: false, person: { id: personId, login } },
    });
  }
});

test('after a move to another provider, addresses find their people again', async () => {
  const { sheaf, personId } = await withAlice();
  await signIn(sheaf, 'alice');
  const moved = await startWithProvider({ 'a-17': account('Alice') }, { location: sheaf.location });
  expect(await (await signIn(moved.sheaf, 'a-17')).query('{ viewer { person { id } } }')).toEqual({
    viewer: { person: { id: personId } },
  });
});

test("groups give roles for each project, each sign-in renews them, and an admin's stay", async () => {
  const accounts = { bo: { name: 'Bo', realm_access: { roles: ['staff', 'shop leads'] } } };
  const { sheaf } = await startWithProvider(accounts, {
    oidcGroupsClaim: 'realm_access.roles',
    groupRoles: 'staff=read, shop leads=admin:shop, staff=admin:absent',
  });
  await sheaf.createProject('shop');
  const first = await signIn(sheaf, 'bo');
  const { viewer, projects } = await first.query(VIEWER);
  expect(projects).toEqual([
    { slug: 'default', mayTriage: false, mayAdminister: false },
    { slug: 'shop', mayTriage: true, mayAdminister: true },
  ]);
  await setRole(sheaf, viewer.person.login, 'WRITE');
  accounts.bo.realm_access.roles = [];
  await signIn(sheaf, 'bo');
  await eventually(async () =>
    expect((await first.query(VIEWER)).projects).toEqual([
      { slug: 'default', mayTriage: true, mayAdminister: false },
    ]),
  );
  await setRole(sheaf, viewer.person.login, null);
  expect([await codeOf(first), (await signIn(sheaf, 'bo')).outcome]).toEqual([
    'FORBIDDEN',
    'problem=no-role',
  ]);
});

test("a wrong, reused, expired or someone else's sign-in gives no session", async () => {
  const { sheaf } = await withAlice();
  const edited = (address, name, value) => {
    const url = new URL(address);
    url.searchParams.set(name, value);
    return url.href;
  };
  function editAttempt({ jar }, edit) {
    const [name, value] = [...jar].find(([one]) => one.includes('attempt'));
    const attempt = JSON.parse(Buffer.from(value, 'base64url').toString());
    edit(attempt);
    jar.set(name, Buffer.from(JSON.stringify(attempt)).toString('base64url'));
  }
  const ways = {
    'wrong code': async (browser, callback) => edited(callback, 'code', 'wrong'),
    'wrong state': async (browser, callback) => edited(callback, 'state', 'wrong'),
    'wrong issuer': async (browser, callback) => edited(callback, 'iss', 'http://127.0.0.1:1'),
    async 'wrong nonce'(browser, callback) {
      editAttempt(browser, ({ checks }) => (checks.nonce = 'wrong'));
      return callback;
    },
    async expired(browser, callback) {
      editAttempt(browser, (attempt) => (attempt.until -= 601_000));
      return callback;
    },
    async reused(browser, callback) {
      const twin = visitor();
      for (const pair of browser.jar) twin.jar.set(...pair);
      expect(outcomeOf(await twin.visit(callback))).toBe('signed-in');
      return callback;
    },
    "someone else's link": () => visitor().toCallback(sheaf, 'alice'),
    async "someone else's code"(browser, callback) {
      const stolen = new URL(await visitor().toCallback(sheaf, 'alice')).searchParams.get('code');
      return edited(callback, 'code', stolen);
    },
  };
  for (const [name, spoil] of Object.entries(ways)) {
    const browser = visitor();
    const landing = await browser.visit(
      await spoil(browser, await browser.toCallback(sheaf, 'alice')),
    );
    expect(outcomeOf(landing), name).toMatch(/^problem=(?:stale|refused)$/);
    expect(await codeOf(sheaf.withHeaders({ cookie: browser.cookie() })), name).toBe(
      'UNAUTHENTICATED',
    );
  }
  const { cookie } = await signIn(sheaf, 'alice');
  expect(
    await codeOf(sheaf.withHeaders({ cookie: cookie.replace('-session=', '-session=x') })),
  ).toBe('UNAUTHENTICATED');
  expect(await codeOf(sheaf.withHeaders({ cookie, authorization: 'Bearer wrong' }))).toBe(
    'UNAUTHENTICATED',
  );
});

test('the latest four tabs can sign in at once, each to its own page', async () => {
  const { sheaf } = await withAlice();
  const browser = visitor();
  const atProvider = [];
  for (const tab of [0, 1, 2, 3, 4])
    atProvider.push(await browser.visit(`${sheaf.url}/auth/sign-in?to=/projects/${tab}`));
  const landings = [];
  for (const address of atProvider)
    landings.push(await browser.visit(await visitor().answer(address, 'alice')));
  expect(landings.map((landing) => landing.slice(sheaf.url.length))).toEqual([
    '/#problem=stale',
    ...[1, 2, 3, 4].map((tab) => `/projects/${tab}#signed-in`),
  ]);
});

test('a sign-in comes back only to a page of the dashboard', async () => {
  const { sheaf } = await withAlice();
  const group = '/projects/default/groups/R3JvdXA6MQ==?tab=why';
  expect((await signIn(sheaf, 'alice', group)).landing).toBe(`${sheaf.url}${group}#signed-in`);
  for (const to of [
    '//example.com',
    '@example.com',
    '.example.com',
    '/projects/../../x',
    '/projects/x#token=a',
    '/projects/\r\na: b',
  ])
    expect((await signIn(sheaf, 'alice', to)).landing).toBe(`${sheaf.url}/#signed-in`);
});

test('a provider that is down stops only sign-ins', async () => {
  const { sheaf, provider } = await withAlice();
  provider.stop();
  expect(outcomeOf(await visitor().visit(`${sheaf.url}/auth/sign-in`))).toBe('problem=unreachable');
  expect(await sheaf.report([bug('a')])).toHaveLength(1);
});

test('behind HTTPS, the cookies are for this host alone', async () => {
  const { sheaf } = await withAlice({ publicUrl: 'https://sheaf.example/tools' });
  const { headers } = await fetch(`${sheaf.url}/auth/sign-in`, { redirect: 'manual' });
  expect(headers.get('set-cookie')).toMatch(/^__Host-.*; HttpOnly; SameSite=Lax; Path=\/; Secure$/);
  expect(new URL(headers.get('location')).searchParams.get('redirect_uri')).toBe(
    'https://sheaf.example/tools/auth/callback',
  );
});

test.for([
  ['signing out', ({ alice }) => alice.query('mutation { signOut }')],
  [
    'ending it from another browser',
    async ({ sheaf }) => {
      const other = await signIn(sheaf, 'alice');
      const { viewer } = await other.query('{ viewer { person { sessions { id isCurrent } } } }');
      expect(viewer.person.sessions.map(({ isCurrent }) => isCurrent)).toEqual([true, false]);
      await other.query(`mutation { endSession(id: "${viewer.person.sessions[1].id}") }`);
      expect(await codeOf(other)).toBeUndefined();
    },
  ],
  [
    'an admin',
    ({ sheaf, personId }) => sheaf.query(`mutation { endSessions(person: "${personId}") }`),
  ],
  [
    'removing the person',
    ({ sheaf, personId }) => sheaf.query(`mutation { removePerson(id: "${personId}") }`),
  ],
  ['taking their role', ({ sheaf }) => setRole(sheaf, 'alice@example.com', null), 'FORBIDDEN'],
  [
    'its expiry',
    async ({ sheaf, alice }) => {
      const { expiresAt } = (await alice.query('{ viewer { expiresAt } }')).viewer;
      expect((Date.parse(expiresAt) - Date.now()) / 3_600_000).toBeCloseTo(2, 1);
      await sheaf.services.database.write(({ prisma }) =>
        prisma.signIn.updateMany({ data: { expiresAt: new Date() } }),
      );
    },
  ],
])(
  'a session works on any server, until %s ends it and its subscriptions',
  async ([, end, code = 'UNAUTHENTICATED']) => {
    const started = await withAlice({ sessionHours: 2 });
    const { sheaf, config } = started;
    const second = await startSheaf({ ...config, location: sheaf.location });
    const alice = await signIn(sheaf, 'alice');
    const there = second.withHeaders({ cookie: alice.cookie, origin: sheaf.url });
    const heard = [await alice.subscribe(CREATED), await there.subscribe(CREATED)];
    await sheaf.report([bug('before')]);
    await eventually(() => expect(heard.map(({ items }) => items.length)).toEqual([1, 1]));

    await end({ ...started, alice });
    for (const one of heard)
      await eventually(() => expect(one.errors).toMatchObject([{ extensions: { code } }]));
    expect([await codeOf(alice), await codeOf(there)]).toEqual([code, code]);
  },
);

test("a person cannot see or end someone else's sessions", async () => {
  const { sheaf, personId } = await withAlice();
  await setRole(sheaf, 'mallory@example.com', 'ADMIN');
  const [alice, mallory] = [await signIn(sheaf, 'alice'), await signIn(sheaf, 'mallory')];
  const [{ id }] = (await alice.query('{ viewer { person { sessions { id } } } }')).viewer.person
    .sessions;
  for (const text of [
    '{ people(project: "default") { sessions { id } } }',
    `mutation { endSession(id: "${id}") }`,
    `mutation { endSessions(person: "${personId}") }`,
    `mutation { removePerson(id: "${personId}") }`,
  ])
    expect((await mallory.refusal(text)).code, text).toBe('FORBIDDEN');
  expect(await codeOf(alice)).toBeUndefined();
});
