import { once } from 'node:events';
import { createServer } from 'node:http';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { projectPurger } from '../../server/features/retention/project-purge.js';
import { amongBuiltIns } from '../../server/projects/plugins/installed/install-plugins.js';
import { writeDraft } from '../../server/store/artifacts/artifact-content.js';
import { writeChunk } from '../../server/store/artifacts/upload-chunks.js';
import { Prisma } from '../../server/store/generated/sqlite/client.js';
import { claimKeys } from '../../server/store/keys/embedding-progress.js';
import { addUsage } from '../../server/store/projects/plugin-usage.js';
import { enqueueDump } from '../../server/store/queues/dumps.js';
import { fill } from '../formats/fill.js';
import { eventually, REPORT } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { CHANGED } from '../support/live-list.js';
import { setRole } from '../support/people.js';
import { startSheaf } from '../support/server.js';
import { mutate, mutation } from '../support/triage.js';

/** Any other table that is added must have a `projectId`, which the purge goes by. */
const OF_NO_PROJECT = ['Project', 'Person', 'SignIn'];
const TABLES = Object.keys(Prisma.ModelName).filter((name) => !OF_NO_PROJECT.includes(name));
const DEFAULT_ID = 1;

const remove = (sheaf, slug = 'default') =>
  mutate(sheaf, 'deleteProject', { project: slug, confirm: slug }, '');

/** The number of rows in each table that has any of this project. */
async function rowsOf({ services }, projectId) {
  const counts = {};
  for (const name of TABLES) {
    const count = await services.database.prisma[name[0].toLowerCase() + name.slice(1)].count({
      where: { projectId },
    });
    if (count > 0) counts[name] = count;
  }
  return counts;
}

async function expectPurged(sheaf) {
  const { project } = sheaf.services.database.prisma;
  await eventually(async () => expect(await project.count({ where: { id: DEFAULT_ID } })).toBe(0));
  expect(await rowsOf(sheaf, DEFAULT_ID)).toEqual({});
}

/** Its retention is stopped, so that a deleted project's rows stay. */
async function withoutPurge(options) {
  const sheaf = await startSheaf(options);
  await sheaf.createProject('shop');
  await sheaf.services.retention.close();
  return sheaf;
}

test('nothing of a deleted project is left in any table, and another loses nothing', async () => {
  const receiver = createServer((_, response) => response.end()).listen(0, '127.0.0.1');
  onTestFinished(() => void receiver.close());
  await once(receiver, 'listening');
  const url = `http://127.0.0.1:${receiver.address().port}/hook`;
  const propose = (_, { related }) =>
    related.map(({ id }) => ({ groupId: id, score: 1, reason: 'Any' }));
  const plugins = amongBuiltIns([{ name: 'proposer', version: 1, propose }]);
  const sheaf = await startSheaf({
    allowPrivateWebhooks: true,
    embeddingModel: undefined,
    plugins,
  });
  const { database } = sheaf.services;
  await fill(sheaf, url);
  // One alert is sent, one waits for an error that passes, and one for its digest.
  const loud = { url, digest: true, threshold: { count: 1 } };
  for (const input of [loud, { url, environments: ['nowhere'] }])
    await mutate(sheaf, 'createWebhook', { project: 'default', input }, '{ secret }');
  await sheaf.createToken('READ', 'default');
  for (const slug of ['default', 'shop']) await setRole(sheaf, 'ann', 'READ', slug);
  await sheaf.report(times(12, (n) => bug(`alerted ${n}`, { fingerprint: [String(n)] })));
  for (const scope of [DEFAULT_ID, 2]) await writeChunk(database, scope, 'ci', [Buffer.from('x')]);
  await eventually(async () =>
    expect(Object.keys(await rowsOf(sheaf, DEFAULT_ID))).toEqual(TABLES),
  );
  await eventually(async () => expect(await rowsOf(sheaf, 2)).toHaveProperty('PluginUsage'));
  const ofShop = await rowsOf(sheaf, 2);

  const { previewProjectDeletion: preview, groups } = await sheaf.query(`{
    groups(project: "default", first: 100) { nodes { count } }
    previewProjectDeletion(project: "default") {
      groupCount errorCount ruleCount pluginCount artifactCount dumpCount webhookCount tokenCount roleCount } }`);
  expect(preview).toEqual({
    groupCount: groups.nodes.length,
    errorCount: groups.nodes.reduce((sum, { count }) => sum + count, 0),
    ruleCount: 4,
    pluginCount: 1,
    artifactCount: 2,
    dumpCount: 1,
    webhookCount: 2,
    tokenCount: 1,
    roleCount: 1,
  });

  await remove(sheaf);
  await expectPurged(sheaf);
  expect(await rowsOf(sheaf, 2)).toEqual(ofShop);
  expect(await rowsOf(sheaf, 0)).toEqual({ Artifact: 1, ArtifactChunk: 1, ProposalProgress: 1 });
});

test('a project is out of reach at once, and its slug is free', async () => {
  const sheaf = await withoutPurge({ allowPrivateWebhooks: true });
  const [{ groupId, occurrenceId }] = await sheaf.report([bug('a', { release: '1' })]);
  const job = await mutate(sheaf, 'regroup', { project: 'default' });
  const { secret } = await sheaf.createToken('ADMIN', 'default');
  await setRole(sheaf, 'ann', 'READ');
  const { project, group } = await sheaf.query(`{ project(slug: "default") { id ingestKey }
    group(id: "${groupId}") { firstRelease { id } keys { nodes { id } } } }`);
  await sheaf.as(project.ingestKey).report([bug('a')]);
  const input = { url: 'http://127.0.0.1:1/', enabled: false };
  const { webhook } = await mutate(
    sheaf,
    'createWebhook',
    { project: 'default', input },
    '{ webhook { id } }',
  );
  const uuid = 'a'.repeat(32);
  const dump = {
    projectId: DEFAULT_ID,
    uuid,
    state: 'DROPPED',
    fields: '{}',
    leaseUntil: new Date(),
    receivedAt: new Date(),
  };
  await sheaf.services.database.write(({ prisma }) => prisma.dump.create({ data: dump }));

  expect(await remove(sheaf)).toBe(project.id);
  const ids = [
    project.id,
    groupId,
    occurrenceId,
    job.id,
    group.firstRelease.id,
    group.keys.nodes[0].id,
  ];
  expect(
    await sheaf.query(`{ projects { slug } nodes(ids: ${JSON.stringify(ids)}) { id } dump(id: "${uuid}") { id }
      group(id: "${groupId}") { id } groups(project: "*") { totalCount } people { roles { role } } }`),
  ).toEqual({
    projects: [{ slug: 'shop' }],
    nodes: ids.map(() => null),
    dump: null,
    group: null,
    groups: { totalCount: 0 },
    people: [{ roles: [] }],
  });
  expect((await sheaf.refusal(mutation('resolveGroup', { id: groupId }))).code).toBe('NOT_FOUND');
  expect((await sheaf.refusal(`{ webhook(id: "${webhook.id}") { url } }`)).code).toBe('NOT_FOUND');
  for (const key of [secret, project.ingestKey])
    expect((await sheaf.as(key).refusal(REPORT, { errors: [bug('a')] })).code).toBe(
      'UNAUTHENTICATED',
    );
  await sheaf.createProject('default');
  expect(await sheaf.groups()).toEqual([]);
});

test('the slug must be confirmed, and the last project stays', async () => {
  const sheaf = await startSheaf();
  await sheaf.createProject('shop');
  const call = (project, confirm) =>
    sheaf.send(mutation('deleteProject', { project, confirm }, ''));
  expect((await call('default', 'shop')).errors).toMatchObject([
    { extensions: { code: 'BAD_INPUT' } },
  ]);
  const both = await Promise.all([call('default', 'default'), call('shop', 'shop')]);
  expect(both.flatMap(({ errors = [] }) => errors)).toMatchObject([
    { extensions: { code: 'CONFLICT' } },
  ]);
  expect((await sheaf.query('{ projects { slug } }')).projects).toHaveLength(1);
});

test('its subscriptions end on every server, and a list of all projects is told to start anew', async () => {
  const sheaf = await withoutPurge();
  const other = await startSheaf({ location: sheaf.location });
  const after = await other.feedCursor('*');
  const streams = [
    await sheaf.subscribe('subscription { groupCreated(project: "default") { id } }'),
    await other.subscribe(CHANGED),
    await other.subscribe(CHANGED, { project: '*' }),
    await other.subscribe(CHANGED, { project: 'shop' }),
  ];
  await remove(sheaf);
  await eventually(() =>
    expect(streams.map(({ errors }) => errors[0]?.extensions.code)).toEqual([
      'NOT_FOUND',
      'NOT_FOUND',
      'CURSOR_EXPIRED',
      undefined,
    ]),
  );
  const resumed = await other.subscribe(CHANGED, { project: '*', after });
  await sheaf.report([bug('a')], 'shop');
  await eventually(() => expect(resumed.items).toHaveLength(1));
});

test('work that is under way adds no row, before the purge or after', async () => {
  const sheaf = await withoutPurge();
  const late = await startSheaf({ location: sheaf.location });
  for (const _ of [1, 2]) await late.report([bug('known')]);
  // This server has not heard that the slug is gone.
  late.services.authenticator.projectIdOf = async () => DEFAULT_ID;
  const { database } = late.services;
  const owner = { projectId: DEFAULT_ID };
  async function writeLate() {
    for (const name of ['known', 'new'])
      expect((await late.refusal(REPORT, { errors: [bug(name)] })).code).toBe('NOT_FOUND');
    await database.write((session) =>
      addUsage(session, [{ ...owner, name: 'late', calls: 1, hits: 0, failures: 0, ms: 1 }]),
    );
    for (const write of [
      () =>
        writeDraft(database, { ...owner, kind: 'source-map', uploadedBy: 'ci' }, [
          Buffer.from('x'),
        ]),
      () => claimKeys(database, { ...owner, model: 'm' }, 0),
      () =>
        database.write((session) => enqueueDump(session, { ...owner, uuid: 'u', fields: {} }, [])),
    ])
      await expect(write()).rejects.toThrow('The project no longer exists.');
  }
  await remove(sheaf);
  const before = await rowsOf(sheaf, DEFAULT_ID);
  await writeLate();
  expect(await rowsOf(sheaf, DEFAULT_ID)).toEqual(before);

  await expectPurged(await startSheaf({ location: sheaf.location }));
  await writeLate();
  await expectPurged(sheaf);
});

test('a purge takes bounded steps among the rows of others, and another server finishes it', async () => {
  const sheaf = await withoutPurge();
  const errors = (from) => times(600, (n) => bug(`bug ${n % 3}`, { userId: `user-${from + n}` }));
  for (const from of [0, 600, 1200])
    for (const slug of ['shop', 'default']) await sheaf.report(errors(from), slug);
  await sheaf.groups('count', '', '*');
  await eventually(async () => expect(await rowsOf(sheaf, 2)).toHaveProperty('PluginUsage'));
  const [before, ofShop] = [await rowsOf(sheaf, DEFAULT_ID), await rowsOf(sheaf, 2)];
  expect(before).toMatchObject({ Occurrence: 1800, KeyUser: 1800 });
  await remove(sheaf);

  const { database } = sheaf.services;
  const warnings = [];
  let isInterrupted = false;
  const interrupted = new Proxy(database, {
    get: (_, name) =>
      name !== 'write'
        ? (database[name].bind?.(database) ?? database[name])
        : async (work) => {
            const result = await database.write(work);
            if ((await rowsOf(sheaf, DEFAULT_ID)).Occurrence < 1800) {
              isInterrupted = true;
              void purger.close();
            }
            return result;
          },
  });
  const purger = projectPurger(
    interrupted,
    pino({ level: 'warn' }, { write: (line) => warnings.push(line) }),
  );
  purger.start();
  await eventually(() => expect(isInterrupted).toBe(true));
  await purger.close();
  expect(await rowsOf(sheaf, DEFAULT_ID)).toMatchObject({ Occurrence: 1300, KeyUser: 1800 });
  expect(warnings).toEqual([]);

  await Promise.all(times(2, () => startSheaf({ location: sheaf.location })));
  await expectPurged(sheaf);
  expect(await rowsOf(sheaf, 2)).toEqual(ofShop);
});
