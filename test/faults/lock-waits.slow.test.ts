import { pino } from 'pino';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../server/store/db/database.js';
import { eventually } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { hasPostgresql, startCluster } from '../support/postgresql-cluster.js';
import { untilFileEnds } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';
import { createDatabase, lockOf, PROJECT_LOCKS } from './installation.js';

describe.skipIf(!hasPostgresql())('with eight writers of other projects under way', () => {
  const onEnd = untilFileEnds();
  let cluster;

  beforeAll(async () => {
    cluster = await startCluster();
    onEnd(() => cluster.stop());
  });

  async function start(parameters = '') {
    const database = await createDatabase(cluster);
    const sheaf = await startSheaf({ location: { dataDir: '.', databaseUrl: database.url } });
    for (const slug of ['locked', ...times(8, (n) => `other${n}`)]) await sheaf.createProject(slug);
    await sheaf.close();
    const [free, locked, ...others] = (
      await database.rows('SELECT id FROM "Project" ORDER BY id')
    ).map(({ id }) => id);
    const databaseUrl = database.url + parameters;
    const store = await openDatabase({ databaseUrl }, pino({ level: 'silent' }));
    onTestFinished(() => store.close());
    const write = (id, work = async () => 'done') => store.writeProject(id, work).catch((e) => e);
    return { database, write, free, locked, others };
  }

  test('known bugs are stored while their project is being counted', async () => {
    const database = await createDatabase(cluster);
    const sheaf = await startSheaf({ location: { dataDir: '.', databaseUrl: database.url } });
    await sheaf.report([bug('a')]);
    const lock = await database.hold('LOCK TABLE "KeyHour" IN SHARE MODE');
    await sheaf.report([bug('a', { userId: 'first' })]);
    const counting = sheaf.groups('userCount');
    await database.blockedOn('"KeyHour"');
    await sheaf.report([bug('a', { userId: 'second' })]);
    await lock.release();
    await counting;
    expect(await sheaf.groups('count userCount')).toEqual([{ count: 3, userCount: 2 }]);
  });

  test('a read waits behind slow ones for longer than connecting may take', async () => {
    const { url } = await createDatabase(cluster);
    const store = await openDatabase({ databaseUrl: url }, pino({ level: 'silent' }));
    onTestFinished(() => store.close());
    const read = (text) => store.forReaders().statements.all(text, []);
    const slow = times(3, () => read('SELECT pg_sleep(10.5)'));
    expect(await read('SELECT 7 AS n')).toEqual([{ n: 7 }]);
    await Promise.all(slow);
  });

  test('a ninth waits at the database if they have their locks', async () => {
    const { database, write, locked, others } = await start(
      '?idle_in_transaction_session_timeout=0',
    );
    const lock = await database.hold(lockOf('locked'));
    const finishers = [];
    const working = others.map((id) => write(id, () => new Promise((end) => finishers.push(end))));
    onTestFinished(() => finishers.forEach((finish) => finish()));
    await eventually(() => expect(finishers).toHaveLength(8));
    const ninth = write(locked);
    await database.blockedOn(PROJECT_LOCKS);
    await lock.release();
    expect(await ninth).toBe('done');
    for (const finish of finishers) finish('done');
    expect(await Promise.all(working)).toEqual(times(8, () => 'done'));
  });

  test('a ninth waits without a connection if they do not, and still times out', async () => {
    const { database, write, free, locked, others } = await start('?lock_timeout=100');
    // They must outwait the timeout, so they are held up by sleep rather than by a lock.
    await database.rows(`CREATE FUNCTION wait() RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN
        WHILE NOT pg_try_advisory_xact_lock_shared(1) LOOP PERFORM pg_sleep(0.02); END LOOP;
        RETURN TRUE; END $$;
      ALTER TABLE "Project" RENAME TO projects;
      CREATE VIEW "Project" AS SELECT * FROM projects WHERE slug NOT LIKE 'other%' OR wait()`);
    const lock = await database.hold(`SELECT pg_advisory_xact_lock(1); ${lockOf('locked')}`);
    const waiting = others.map((id) => write(id));
    const outcomes = [await write(locked), await write(free), await write(1_000_000)];
    await lock.release();
    expect(await Promise.all(waiting)).toEqual(times(8, () => 'done'));
    expect(outcomes).toMatchObject([
      { code: '55P03', message: 'The project stayed locked' },
      'done',
      { code: 'NOT_FOUND' },
    ]);
  });
});
