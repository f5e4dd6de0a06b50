import { beforeAll, describe, expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { bug } from '../support/errors.js';
import { hasPostgresql, startCluster } from '../support/postgresql-cluster.js';
import { untilFileEnds } from '../support/scratch.js';
import { expectExactCounts } from '../support/recount.js';
import { createDatabase, lockOf, spawnOn } from './installation.js';
import { startProxy } from './proxy.js';
import { attempt, startSenders } from './senders.js';

const TO_RETRY = { status: 503, retryAfter: '5' };

/** On a busy machine, timeouts as short as these tests set may cost a server its start. */
const spawnImpatient = (url) => eventually(() => spawnOn(url), 120_000);

describe.skipIf(!hasPostgresql())('PostgreSQL', () => {
  const onEnd = untilFileEnds();
  let cluster;
  beforeAll(async () => {
    // With this default, a crash would lose the last commits.
    cluster = await startCluster(['synchronous_commit=off']);
    onEnd(() => cluster.stop());
  });

  test('while it restarts under load, senders are told to retry and subscribers wait', async () => {
    const sheaf = await spawnOn((await createDatabase(cluster)).url);
    const writer = sheaf.as((await sheaf.createToken('WRITE')).secret);
    const heard = await writer.subscribe(
      `subscription { occurrenceAdded(project: "default", after: "${await sheaf.feedCursor()}") { cursor } }`,
    );
    const load = startSenders([writer]);
    await load.progress();

    cluster.crash();
    // For long enough that the token is no longer cached.
    for (const started = Date.now(); Date.now() - started < 1500;)
      expect(await attempt(writer, [bug('a')])).toMatchObject(TO_RETRY);
    expect((await fetch(`${sheaf.url}/health`)).status).toBe(503);
    expect(await sheaf.refusal('{ groups(project: "default") { totalCount } }')).toMatchObject({
      code: 'UNAVAILABLE',
    });

    cluster.start();
    await load.progress();
    const total = await load.stop();
    await expectExactCounts(sheaf, total);
    await eventually(() => expect([heard.items.length, heard.errors]).toEqual([total, []]));
  });

  test('a commit whose answer is lost counts once, and a network that goes silent is given up', async () => {
    const proxy = await startProxy((await createDatabase(cluster)).url);
    const timeouts = '?statement_timeout=2000&idle_in_transaction_session_timeout=2000';
    const sheaf = await spawnImpatient(proxy.url + timeouts);
    const errors = [bug('a', { id: 'unsure' })];
    proxy.cutAfter = 'INSERT INTO "Occurrence"';
    await eventually(async () => {
      expect(await attempt(sheaf, errors)).toMatchObject(TO_RETRY);
      expect(proxy.cutAfter).toBeUndefined();
    });
    await eventually(async () =>
      expect((await attempt(sheaf, errors)).reports).toMatchObject([{ isRepeat: true }]),
    );

    const load = startSenders([sheaf]);
    await load.progress();
    proxy.silence();
    await load.progress();
    const total = await load.stop();
    expect(load.refusals).not.toEqual([]);
    await eventually(() => expectExactCounts(sheaf, total + 1));
  });

  test("a server that freezes with a project's lock loses it, and goes on when it wakes", async () => {
    const database = await createDatabase(cluster);
    const [frozen, other] = await Promise.all([
      spawnImpatient(`${database.url}?idle_in_transaction_session_timeout=2000`),
      spawnImpatient(`${database.url}?lock_timeout=500`),
    ]);
    const stored = (sheaf, id) =>
      eventually(async () => expect((await attempt(sheaf, [bug('a', { id })])).status).toBe(200));
    await stored(frozen, 'first');
    // Intake reads this table for a new bug's tags, and it has the project's lock by then.
    const lock = await database.hold('LOCK "KeyFacet"');
    const interrupted = attempt(frozen, [bug('new', { id: 'interrupted', tags: { b: 'p' } })]);
    await database.blockedOn('"KeyFacet"');
    process.kill(frozen.pid, 'SIGSTOP');
    await lock.release();
    await stored(other, 'meanwhile');
    process.kill(frozen.pid, 'SIGCONT');
    expect(await interrupted).toMatchObject(TO_RETRY);
    await stored(frozen, 'interrupted');

    // As a server that froze between two messages of one statement, which no timeout covers.
    const { client } = await database.hold(lockOf('default'), '?application_name=sheaf');
    client.connection.parse({ text: 'SELECT 1' });
    expect(await attempt(other, [bug('a', { id: 'last' })])).toMatchObject(TO_RETRY);
    await stored(other, 'last');
    await expectExactCounts(other, 4);
  });
});
