import { beforeAll, describe, expect, test } from 'vitest';
import { withDumps } from '../native/dumps.js';
import { eventually } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { hasPostgresql, startCluster } from '../support/postgresql-cluster.js';
import { untilFileEnds } from '../support/scratch.js';
import { expectExactCounts } from '../support/recount.js';
import { BY_TENANT, moduleOf, register } from '../support/registered.js';
import { importRules } from '../support/rules.js';
import { functionsOf, mapOf, thrownIn, upload } from '../support/source-maps.js';
import { finishJobs, groupIdsOf, mutate, mutation } from '../support/triage.js';
import { createDatabase, lockOf, spawnOn, PROJECT_LOCKS } from './installation.js';
import { attempt, startSenders } from './senders.js';

/** Each of these would break a guarantee, if Sheaf did not set its own. */
const UNSUITABLE_DEFAULTS = [
  'default_transaction_isolation=serializable',
  'synchronous_commit=off',
  'datestyle=German',
];

describe.skipIf(!hasPostgresql())('three servers on one PostgreSQL', () => {
  const onEnd = untilFileEnds();
  let database, started, servers, a, b, c;

  beforeAll(async () => {
    const cluster = await startCluster(UNSUITABLE_DEFAULTS);
    onEnd(() => cluster.stop());
    database = await createDatabase(cluster, { onEnd });
    // Holds them all at the door, so that they really start together.
    const gate = `hashtext('sheaf migrations')`;
    await database.rows(`SELECT pg_advisory_lock(${gate})`);
    const starting = times(3, () =>
      spawnOn(database.url, { onEnd, env: { SHEAF_ADMIN_TOKEN: '' } }),
    );
    await database.blockedOn('pg_advisory', 3);
    await database.rows(`SELECT pg_advisory_unlock(${gate})`);
    started = await Promise.all(starting);
    const [token] = tokensShown();
    [a, b, c] = servers = started.map((server) => ({ ...server, ...server.as(token) }));
  }, 180_000);

  const tokensShown = () =>
    started.flatMap(({ output }) => /Admin token: (\S+)/.exec(output.stdout)?.[1] ?? []);
  const projectNamed = async (slug) => (await a.createProject(slug)).slug;

  test('starting together makes one default project and shows one token', async () => {
    expect(tokensShown()).toHaveLength(1);
    expect(await database.rows('SELECT id, slug FROM "Project"')).toEqual([
      { id: 1, slug: 'default' },
    ]);
    expect(await database.rows('SELECT id FROM "Token"')).toHaveLength(1);
  });

  test("commits wait for the disk, and times keep their value, whatever the database's defaults", async () => {
    await database.rows(`CREATE TABLE seen (setting text);
      CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS
        $$ BEGIN INSERT INTO seen VALUES (current_setting('synchronous_commit')); RETURN NULL; END $$;
      CREATE TRIGGER note AFTER INSERT ON "Commit" FOR EACH ROW EXECUTE FUNCTION note()`);
    const timestamp = '2024-03-04T23:30:00.123Z';
    const project = await projectNamed('times');
    // A new bug and a known one are stored in different ways.
    const report = () => a.report([bug('a', { timestamp })], project);
    const reports = [...(await report()), ...(await report())];
    await database.rows('DROP TRIGGER note ON "Commit"');
    expect(await database.rows('SELECT setting FROM seen')).toEqual(
      reports.map(() => ({ setting: 'on' })),
    );
    for (const { occurrenceId } of reports)
      expect(await b.occurrence(occurrenceId, 'timestamp')).toEqual({ timestamp });
  });

  test('counts are exact and nothing is refused while all take errors and triage', async () => {
    const load = startSenders(servers);
    await load.progress();
    const ids = (await a.groups('id')).map(({ id }) => id);
    const codes = await Promise.all(
      servers.map(async (server, index) => {
        const seen = [];
        for (let round = 0; round < 4; round += 1) {
          const pair = [ids[(index + round) % 5], ids[(2 * index + 4 * round + 1) % 5]];
          for (const text of [
            mutation('mergeGroups', { ids: pair }, '{ __typename }'),
            mutation(
              'resolveGroups',
              { ids: index % 2 ? ids : ids.toReversed() },
              '{ __typename }',
            ),
            mutation('unmergeGroup', { id: pair[0] }, '{ __typename }'),
          ])
            seen.push((await server.send(text)).errors?.[0].extensions.code ?? 'done');
        }
        return seen;
      }),
    );
    const total = await load.stop();
    await finishJobs(a);
    // Another server may have merged or parted the same groups a moment before.
    const outcomes = codes.flat().filter((code) => code !== 'BAD_INPUT' && code !== 'CONFLICT');
    expect([new Set(outcomes), load.refusals]).toEqual([new Set(['done']), []]);
    expect(outcomes.length).toBeGreaterThan(15);
    await expectExactCounts(c, total);
  });

  test('a race on a new key, or on keys that match each other, makes one group', async () => {
    const project = await projectNamed('race');
    const similar = ['ingrid', 'tomasz', 'olga'].map((name) => ({
      message: `User ${name} not found`,
    }));
    await Promise.all(servers.map((server) => server.report([bug('warm')], project)));
    const lock = await database.hold(lockOf(project));
    const racing = servers.map((server, index) =>
      server.report([bug('same'), similar[index]], project),
    );
    await database.blockedOn(PROJECT_LOCKS, 3);
    await lock.release();
    expect((await Promise.all(racing)).flat().filter(({ isNewGroup }) => isNewGroup)).toHaveLength(
      2,
    );
    const groups = await a.groups('count keys { nodes { count } }', '', project);
    expect(groups.map(({ count, keys }) => `${count} in ${keys.nodes.length}`).sort()).toEqual([
      '3 in 1',
      '3 in 1',
      '3 in 3',
    ]);
  });

  test('a change of rules, plugins or merges holds for the very next error on another server', async () => {
    const project = await projectNamed('changes');
    const errors = ['Paper jam', 'Toner low'].map((message) => ({
      message,
      tags: { tenant: 't' },
    }));
    const groupsOnB = async () => groupIdsOf(await b.report(errors, project));
    const ids = await groupsOnB();
    expect(new Set(ids).size).toBe(2);

    await mutate(a, 'mergeGroups', { ids }, '{ __typename }');
    const [merged, same] = await groupsOnB();
    expect(same).toBe(merged);
    await mutate(c, 'unmergeGroup', { id: merged }, '{ __typename }');
    expect(await groupsOnB()).toEqual(ids);

    await register(a, moduleOf(BY_TENANT), { project });
    const pluginsOnB = async () => {
      const [{ occurrenceId }] = await b.report(errors, project);
      return (await c.occurrence(occurrenceId, 'key { explanation { plugin } }')).key.explanation
        .plugin;
    };
    expect(await pluginsOnB()).toBe('mine');
    await importRules(c, 'message:"Paper*" -> printer', { project });
    expect(await pluginsOnB()).toBe('rules');
  });

  test('a revoked token, a rotated key and a new rate limit reach the other servers', async () => {
    const { slug, ingestKey } = await a.createProject('access');
    const { secret, token } = await a.createToken('WRITE', slug);
    const statusOnB = async (credential) =>
      (await attempt(b.as(credential), [bug('a')], slug)).status;
    const becomes = (credential, status) =>
      eventually(async () => expect(await statusOnB(credential)).toBe(status));
    expect([await statusOnB(secret), await statusOnB(ingestKey)]).toEqual([200, 200]);

    await mutate(a, 'revokeToken', { id: token.id });
    const rotated = await mutate(a, 'rotateIngestKey', { project: slug }, '{ ingestKey }');
    expect(await statusOnB(rotated.ingestKey)).toBe(200);
    await mutate(c, 'setRateLimit', { project: slug, errorsPerMinute: 1 });
    await Promise.all([
      becomes(secret, 401),
      becomes(ingestKey, 401),
      becomes(rotated.ingestKey, 429),
    ]);
  });

  test('a source map sent to one server maps the errors of another, however close they come', async () => {
    const error = thrownIn('app.js', [0]);
    const before = await b.report([error]);
    await upload(a, { path: 'app.js', release: '1' }, mapOf(['charge']), {
      token: tokensShown()[0],
    });
    // This server still remembers that there was no map.
    const after = await b.report([error]);
    for (const report of [...before, ...after])
      await eventually(async () => expect(await functionsOf(c, report)).toEqual(['charge']));
  });

  test('a dump sent to one server is read from another', async () => {
    const { files } = await (
      await withDumps(c)
    ).walked(await (await withDumps(a)).send('Not a dump'));
    const headers = { authorization: `Bearer ${tokensShown()[0]}` };
    expect(await (await fetch(b.url + files[0].path, { headers })).text()).toBe('Not a dump');
  });

  test('a request that the database rejects does not fail those in its batch', async () => {
    const project = await projectNamed('poison');
    await a.report([bug('warm')], project);
    await database.rows(`ALTER TABLE "Occurrence" ADD CHECK ("senderId" <> 'poison')`);
    const lock = await database.hold(lockOf(project));
    const ids = ['first', 'a', 'b', 'poison', 'c', 'd'];
    const answers = ids.map((id) => attempt(a, [bug('warm', { id })], project));
    await database.blockedOn(PROJECT_LOCKS);
    // Its answer comes after they have been queued, and so they share batches.
    await a.groups();
    await lock.release();
    expect((await Promise.all(answers)).map(({ status }) => status)).toEqual([
      200, 200, 200, 503, 200, 200,
    ]);
    expect(await a.groups('count', '', project)).toEqual([{ count: 6 }]);
  });

  test('mutations that wait for one project leave connections for the others', async () => {
    const project = await projectNamed('locked');
    const ids = groupIdsOf(await a.report([bug('a')], project));
    const lock = await database.hold(lockOf(project));
    const waiting = [
      ['resolveGroups', { ids }],
      ['setRateLimit', { project }],
      ['rotateIngestKey', { project }],
    ].flatMap(([name, args]) => times(20, () => mutate(a, name, args, '{ __typename }')));
    await database.blockedOn(PROJECT_LOCKS, 2);
    for (let round = 0; round < 3; round += 1)
      expect((await attempt(a, [bug('a')])).status).toBe(200);
    await lock.release();
    await Promise.all(waiting);
  });

  test('more locked projects than connections leave some for reads and other projects', async () => {
    const projects = await Promise.all(times(20, (index) => projectNamed(`stuck${index}`)));
    const lock = await database.hold(`UPDATE "Project" SET name = name WHERE slug LIKE 'stuck%'`);
    const waiting = projects.map((project) => attempt(a, [bug('a')], project));
    await database.blockedOn(PROJECT_LOCKS, 8);
    for (let round = 0; round < 5; round += 1) {
      expect((await attempt(a, [bug('a')])).status).toBe(200);
      expect(await a.groups('count', '', projects[round])).toEqual([]);
    }
    await lock.release();
    expect((await Promise.all(waiting)).map(({ status }) => status)).toEqual(times(20, () => 200));
  });

  const ADDED = `subscription ($project: String!, $after: String) {
    occurrenceAdded(project: $project, after: $after) { cursor senderId } }`;
  const idsIn = ({ items }) => items.map(({ senderId }) => senderId);

  test('a cursor misses nothing of a transaction that began earlier and commits later', async () => {
    const project = await projectNamed('order');
    await a.report([bug('warm')], project);
    await database.rows(`CREATE FUNCTION wait() RETURNS trigger LANGUAGE plpgsql AS
        $$ BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END $$;
      CREATE CONSTRAINT TRIGGER wait AFTER INSERT ON "Occurrence" INITIALLY DEFERRED
        FOR EACH ROW WHEN (NEW."senderId" = 'slow') EXECUTE FUNCTION wait()`);
    const lock = await database.hold('SELECT pg_advisory_xact_lock(1)');
    const slow = a.report([bug('a', { id: 'slow' })], project);
    await database.blockedOn('COMMIT');
    // Another project's commit overtakes it, with later ids. One of its own project has to wait.
    await b.report([bug('b')]);
    const fast = b.report([bug('b', { id: 'fast' })], project);
    await database.blockedOn(PROJECT_LOCKS);
    const after = await c.feedCursor(project);
    await lock.release();
    await Promise.all([slow, fast]);
    const heard = await c.subscribe(ADDED, { project, after });
    await eventually(() => expect(idsIn(heard)).toEqual(['slow', 'fast']));
  });

  test('when a server is killed under load, its subscriber resumes on another and hears each error once', async () => {
    const project = await projectNamed('kill');
    const first = await c.subscribe(ADDED, { project, after: await c.feedCursor(project) });
    const load = startSenders(servers, { project });
    await eventually(() => expect(first.items.length).toBeGreaterThan(60));
    await c.stop('SIGKILL');
    await eventually(() => expect(first.isEnded).toBe(true));
    await load.progress();
    const second = await b.subscribe(ADDED, { project, after: first.items.at(-1).cursor });
    await load.progress();
    const total = await load.stop();

    const stored = await database.rows(`SELECT "senderId" FROM "Occurrence"
      WHERE "projectId" = (SELECT id FROM "Project" WHERE slug = 'kill') ORDER BY id`);
    expect(stored).toHaveLength(total);
    await eventually(() =>
      expect([...idsIn(first), ...idsIn(second)]).toEqual(stored.map(({ senderId }) => senderId)),
    );
    const groups = await a.groups('count', '', project);
    expect(groups.reduce((sum, { count }) => sum + count, 0)).toBe(total);
  });
});
