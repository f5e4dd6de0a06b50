import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { times } from '../support/errors.js';
import {
  BY_TENANT,
  findPlugin,
  listPlugins,
  moduleOf,
  register,
  REGISTER,
} from '../support/registered.js';
import { shareSheaf, startSheaf } from '../support/server.js';
import { finishJobs } from '../support/triage.js';

const newProject = shareSheaf();

const ofTenant = (tenant, type = 'TypeError') => ({ type, message: 'failed', tags: { tenant } });
const groupIds = async (sheaf, errors, project) =>
  (await sheaf.report(errors, project)).map(({ groupId }) => groupId);

test('a registered plugin keys errors after fingerprints, and in its own project only', async () => {
  const sheaf = await newProject();
  await sheaf.createProject('other');
  expect(await register(sheaf, moduleOf(BY_TENANT))).toMatchObject({ name: 'mine', version: 1 });
  const errors = [ofTenant('a'), ofTenant('a', 'RangeError'), ofTenant('b'), { type: 'TypeError' }];
  const [a, alsoA, ...rest] = await groupIds(sheaf, [
    ...errors,
    { ...ofTenant('a'), fingerprint: ['f'] },
  ]);
  expect(alsoA).toBe(a);
  expect(new Set([a, ...rest]).size).toBe(4);
  expect(await findPlugin(sheaf, 'usage { calls hits }')).toMatchObject({
    usage: { calls: 4, hits: 3 },
  });
  const [otherA, , otherB] = await groupIds(sheaf, errors, 'other');
  expect(otherB).toBe(otherA);
});

test('large requests at once are each keyed by it once, and by the version in force', async () => {
  const sheaf = await startSheaf();
  await register(sheaf, moduleOf(BY_TENANT));
  const errors = times(60, (n) => ofTenant(`t${n % 3}`));
  const answers = await Promise.all(times(6, () => groupIds(sheaf, errors)));
  const [first] = answers;
  expect(answers).toEqual(times(6, () => times(60, (n) => first[n % 3])));
  expect(new Set(first).size).toBe(3);
  expect(await findPlugin(sheaf, 'usage { calls }')).toMatchObject({ usage: { calls: 360 } });

  const other = await startSheaf({ location: sheaf.location });
  await other.configure({ plugins: [{ name: 'mine', enabled: false }] });
  const fresh = times(60, (n) => ofTenant(`new${n}`, 'RangeError'));
  expect(new Set(await groupIds(sheaf, fresh)).size).toBe(1);
});

test('it follows both rules and fingerprints in a stored order', async () => {
  const sheaf = await newProject();
  await sheaf.configure({ order: ['fingerprint', 'rules'] });
  await register(sheaf, moduleOf(BY_TENANT));
  const names = (await listPlugins(sheaf, '')).map(({ name }) => name);
  expect(names.slice(0, 4)).toEqual(['fingerprint', 'rules', 'mine', 'stack-trace']);
});

test('it can refine the default key, and a dry run explains it', async () => {
  const sheaf = await newProject();
  await register(
    sheaf,
    moduleOf(`(e) => ({ parts: [e.tags.tenant], refinesDefault: true, reason: 'By tenant.' })`),
  );
  const ids = await groupIds(sheaf, [
    ofTenant('a'),
    ofTenant('a', 'RangeError'),
    ofTenant('b'),
    ofTenant('a'),
  ]);
  expect(ids.map((id) => ids.indexOf(id))).toEqual([0, 1, 2, 0]);
  const { explainGrouping } = await sheaf.query(
    `query ($e: ErrorInput!) { explainGrouping(project: "${sheaf.slug}", error: $e) { explanation { steps { plugin outcome reason } } } }`,
    { e: ofTenant('a') },
  );
  expect(explainGrouping.explanation.steps).toContainEqual({
    plugin: 'mine',
    outcome: 'REFINED',
    reason: 'By tenant.',
  });
});

test.each([
  [
    'export default {\n  name: "x",\n  key: (e) => {,\n};',
    /SyntaxError.*line 3, column 16/,
    { line: 3, column: 16 },
  ],
  ['\nconst a = null;\na.b;', /TypeError.*line 3/, { line: 3 }],
  ['\nimport fs from "node:fs";', /cannot import/, { line: 2 }],
  ['// \0', /escape/, { line: 1, column: 4 }],
  ['', /must export default/, {}],
  ['for (;;);', /more than 250 ms/, {}],
  ['await new Promise(() => {});', /never comes/, {}],
  [moduleOf('() => null', '"1"'), /plugin.version/, {}],
  [moduleOf('() => null', 1, 'matcher() {},'), /Only an installed plugin/, {}],
  [moduleOf('() => null', 1, 'options: { type: "nothing" },'), /options of mine/, {}],
  [moduleOf('() => null').replace('mine', 'My plugin'), /plugin.name/, {}],
  [moduleOf('() => null').replace('mine', 'message'), /server's own/, { code: 'CONFLICT' }],
])('the source %j is refused', async (source, message, details) => {
  const sheaf = await newProject();
  const refusal = await sheaf.refusal(REGISTER, { source });
  expect(refusal).toMatchObject({
    code: 'BAD_INPUT',
    message: expect.stringMatching(message),
    ...details,
  });
  expect(await findPlugin(sheaf, '')).toBeUndefined();
});

test('a version never changes', async () => {
  const sheaf = await newProject();
  await register(sheaf, moduleOf(BY_TENANT));
  await register(sheaf, moduleOf(BY_TENANT));
  expect(await sheaf.refusal(REGISTER, { source: moduleOf('() => null') })).toMatchObject({
    code: 'CONFLICT',
    message: expect.stringContaining('Set version to 2'),
  });
  expect((await findPlugin(sheaf, 'versions { source }')).versions).toEqual([
    { source: moduleOf(BY_TENANT) },
  ]);
});

test('known bugs keep their groups through a new version, a restart and a rollback', async () => {
  const first = await startSheaf();
  await register(first, moduleOf(BY_TENANT));
  const before = await groupIds(first, [ofTenant('a'), ofTenant('b')]);
  await register(first, moduleOf(`(e) => ({ parts: [e.tags.tenant], title: 'second' })`, 2));
  await first.close();

  const sheaf = await startSheaf({ location: first.location });
  const [a, b, c] = await groupIds(
    sheaf,
    ['a', 'b', 'c'].map((tenant) => ofTenant(tenant)),
  );
  expect([a, b]).toEqual(before);
  expect(await sheaf.group(c, 'title')).toEqual({ title: 'second' });
  const rollBack = 'mutation { rollBackPlugin(project: "default", name: "mine") { version } }';
  expect(await sheaf.query(rollBack)).toEqual({ rollBackPlugin: { version: 1 } });
  expect(await groupIds(sheaf, [ofTenant('a'), ofTenant('c')])).toEqual([a, c]);
  expect((await sheaf.refusal(rollBack)).message).toBe('mine has no version below 1; it has 2, 1.');
});

test('a second server uses it from the next error on', async () => {
  const one = await startSheaf();
  const two = await startSheaf({ location: one.location });
  await two.report([ofTenant('a')]);
  await register(one, moduleOf(BY_TENANT));
  expect(await groupIds(two, [ofTenant('a')])).toEqual(
    await groupIds(one, [ofTenant('a', 'RangeError')]),
  );
  await eventually(async () =>
    expect((await findPlugin(one, 'usage { hits }')).usage.hits).toBe(2),
  );
});

test('a failing version scatters no history, in carry-over or in regrouping', async () => {
  const sheaf = await startSheaf();
  await register(sheaf, moduleOf(BY_TENANT));
  await sheaf.report([ofTenant('a'), ofTenant('a', 'RangeError'), ofTenant('b')]);
  const before = await sheaf.groups('id count');
  await register(sheaf, moduleOf('(error) => error.no.such', 2));
  const [{ groupId, isNewGroup }] = await sheaf.report([ofTenant('c')]);
  expect(isNewGroup).toBe(true);
  await sheaf.query('mutation { regroup(project: "default") { id } }');
  await finishJobs(sheaf);
  expect(
    (await sheaf.query('{ jobs(project: "default") { skipped { count plugins } } }')).jobs[0],
  ).toEqual({
    skipped: { count: 4, plugins: ['mine'] },
  });
  expect((await sheaf.groups('id count')).filter(({ id }) => id !== groupId)).toEqual(before);
});

test('regrouping applies it to history', async () => {
  const sheaf = await newProject();
  await sheaf.report([ofTenant('a'), ofTenant('a'), ofTenant('b')]);
  await register(sheaf, moduleOf(BY_TENANT));
  await sheaf.query(`mutation { regroup(project: "${sheaf.slug}") { id } }`);
  await eventually(async () =>
    expect(await sheaf.groups('count', 'sort: COUNT')).toEqual([{ count: 2 }, { count: 1 }]),
  );
});

test('a candidate keys errors, and neither it nor its failures are stored', async () => {
  const sheaf = await startSheaf();
  await register(sheaf, moduleOf(BY_TENANT));
  const candidate = await sheaf.services.cascades.candidate(1, { source: moduleOf('() => 7', 2) });
  const error = { message: 'm', frames: [], causes: [], tags: {}, timestamp: new Date() };
  const keys = await candidate.cascade.keysOf(Array(30).fill(error));
  candidate.dispose();
  expect(keys[29].explanation.steps).toContainEqual(
    expect.objectContaining({ version: 2, outcome: 'failed' }),
  );
  expect(await findPlugin(sheaf, 'version state usage { calls }')).toMatchObject({
    version: 1,
    state: 'ENABLED',
    usage: { calls: 0 },
  });
});
