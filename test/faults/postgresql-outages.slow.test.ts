import { setTimeout } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildDump } from '../minidump/build-dump.js';
import { formOf } from '../native/dumps.js';
import { eventually } from '../support/client.js';
import { bug } from '../support/errors.js';
import { hasPostgresql, startCluster } from '../support/postgresql-cluster.js';
import { untilFileEnds } from '../support/scratch.js';
import { expectExactCounts } from '../support/recount.js';
import { envelopeOf, post, runNode } from '../support/sdks.js';
import { countsByTitle } from '../support/triage.js';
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

  test("SDKs' requests wait while it restarts, and none is lost", async () => {
    const sheaf = await spawnOn((await createDatabase(cluster)).url);
    const { project } = await sheaf.query('{ project(slug: "default") { dsn ingestKey } }');
    const key = project.ingestKey;
    const logRecords = [{ severityNumber: 17, body: { stringValue: 'from OTLP' } }];
    cluster.crash();
    // For long enough that the key is no longer cached.
    await setTimeout(1100);
    const gaveUp = await fetch(`${sheaf.url}/api/1/store/?sentry_key=${key}`, {
      method: 'POST',
      body: '{"message":"impatient"}',
      signal: AbortSignal.timeout(500),
    }).catch(({ name }) => name);
    const answers = Promise.all([
      post(`${sheaf.url}/faro/${key}`, { exceptions: [{ value: 'from Faro' }] }),
      post(`${sheaf.url}/post?token=${key}`, { attributes: { 'error.message': 'from Backtrace' } }),
      post(`${sheaf.url}/otlp/${key}/v1/logs`, { resourceLogs: [{ scopeLogs: [{ logRecords }] }] }),
      post(`${sheaf.url}/minidump/${key}`, formOf(buildDump())),
    ]);
    const sending = runNode(`import * as Sentry from '@sentry/node';
      Sentry.init({ dsn: '${project.dsn}' });
      for (let sent = 0; sent < 50; sent += 1) {
        Sentry.captureMessage('from Sentry ' + sent);
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
      await Sentry.flush();`);
    await setTimeout(4000);
    cluster.start();

    await sending;
    expect([gaveUp, ...(await answers).map(({ status }) => status)]).toEqual([
      'TimeoutError',
      202,
      200,
      200,
      200,
    ]);
    const counts = {
      'from Sentry <number>': 50,
      'from Faro': 1,
      'from Backtrace': 1,
      'from OTLP': 1,
      impatient: 1,
      SIGSEGV: 1,
    };
    await eventually(async () => expect(await countsByTitle(sheaf)).toEqual(counts));
  });

  test('after the hold, each protocol gets the answer that loses least', async () => {
    const env = { SHEAF_OUTAGE_HOLD_SECONDS: '1' };
    const sheaf = await spawnOn((await createDatabase(cluster)).url, { env });
    const key = (await sheaf.query('{ project(slug: "default") { ingestKey } }')).project.ingestKey;
    const logRecords = [{ severityNumber: 17, body: { stringValue: 'low' } }];
    cluster.crash();
    const answers = await Promise.all([
      post(`${sheaf.url}/api/1/envelope/?sentry_key=${key}`, envelopeOf([{ message: 'low' }])),
      post(`${sheaf.url}/faro/${key}`, { exceptions: [{ value: 'low' }] }),
      post(`${sheaf.url}/otlp/${key}/v1/logs`, { resourceLogs: [{ scopeLogs: [{ logRecords }] }] }),
    ]).finally(cluster.start);
    expect(answers.map(({ status, headers }) => [status, headers.get('retry-after')])).toEqual([
      [503, null],
      [503, '2'],
      [503, '2'],
    ]);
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
