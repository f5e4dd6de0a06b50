import { once } from 'node:events';
import { request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { eventually, REPORT } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { hasPostgresql, startCluster } from '../support/postgresql-cluster.js';
import { envelopeOf, startForSdks } from '../support/sdks.js';
import { createDatabase, lockOf, spawnOn } from './installation.js';
import { attempt } from './senders.js';

const MIB = 2 ** 20;
const SHED = [503, '1'];
/** Sentry's SDKs would drop their next errors after a `Retry-After`. */
const SHED_BY_SENTRY = [503, null];
const answerOf = ({ status, headers }) => [status, headers.get('retry-after')];

/** Sends most of a body, and then nothing. */
function stall(url, bytes) {
  const upload = request(url, {
    method: 'POST',
    headers: { 'content-length': bytes + 1 },
  });
  upload.on('error', () => undefined).write(Buffer.alloc(bytes));
  onTestFinished(() => void upload.destroy());
  return once(upload, 'response').then(
    ([{ statusCode }]) => statusCode,
    () => 0,
  );
}

test.skipIf(!hasPostgresql())(
  'while one project waits for the database, its flood is shed on every route and others go on',
  async () => {
    const cluster = await startCluster();
    onTestFinished(() => cluster.stop());
    const database = await createDatabase(cluster);
    const sheaf = await spawnOn(`${database.url}?lock_timeout=170000&statement_timeout=170000`);
    const { ingestKey: key } = await sheaf.createProject('flood');
    const other = sheaf.as((await sheaf.createProject('calm')).ingestKey);
    const writer = sheaf.as((await sheaf.createToken('WRITE')).secret);
    const post = (path, body, headers) =>
      fetch(sheaf.url + path, { method: 'POST', body, headers });
    // A kilobyte on the wire, and a mebibyte in memory.
    const send = (index) => {
      const envelope = envelopeOf([{ event_id: `${index}`.padStart(32, '0'), message: 'Flood' }]);
      const body = gzipSync(envelope + ' '.repeat(MIB));
      return post(`/api/2/envelope/?sentry_key=${key}`, body, { 'content-encoding': 'gzip' });
    };

    const lock = await database.hold(lockOf('flood'));
    const shed = [];
    const flood = times(100, async (index) => {
      const answer = await send(index).then(answerOf, () => [0]);
      if (answer[0] !== 200) shed.push(answer);
      return answer;
    });
    // One sender may hold 32 MiB.
    await eventually(() => expect(shed.length).toBeGreaterThanOrEqual(68));
    const large = Buffer.alloc(20 * MIB, ' ');
    const routes = [
      [`/api/2/store/`, { 'x-sentry-auth': `Sentry sentry_key=${key}` }],
      [`/faro/${key}`],
      [`/post?token=${key}`],
      ['/v1/logs', { authorization: `Bearer ${key}` }],
      [`/minidump/${key}`],
      ['/graphql', { authorization: `Bearer ${key}` }],
    ];
    for (const [path, headers] of routes)
      expect(answerOf(await post(path, large, headers)), path).toEqual(
        path.startsWith('/api/') ? SHED_BY_SENTRY : SHED,
      );

    // A second sender leaves less room than a large message on a socket needs.
    const stack = ' '.repeat(19 * MIB);
    const secondLock = await database.hold(lockOf('default'));
    const second = attempt(writer, [bug('a', { stack })]);
    const waiters = `SELECT 1 FROM pg_stat_activity WHERE ${secondLock.client.processID} = ANY (pg_blocking_pids(pid))`;
    await eventually(async () => expect(await database.rows(waiters)).not.toEqual([]));
    const overSocket = (error) =>
      sheaf
        .as(key)
        .socket()
        .iterate({ query: REPORT, variables: { project: 'flood', errors: [error] } })
        .next();
    await expect(overSocket(bug('a'))).rejects.toMatchObject([
      { extensions: { code: 'UNAVAILABLE', retryAfterSeconds: 1 } },
    ]);
    await expect(overSocket(bug('a', { stack }))).rejects.toMatchObject({ code: 1013 });

    expect((await attempt(other, [bug('a')], 'calm')).status).toBe(200);
    expect(await sheaf.groups('count', '', 'calm')).toEqual([{ count: 1 }]);

    await Promise.all([lock.release(), secondLock.release()]);
    expect((await second).status).toBe(200);
    for (const [index, answer] of (await Promise.all(flood)).entries()) {
      if (answer[0] === 200) continue;
      expect([answer, (await send(index)).status]).toEqual([SHED_BY_SENTRY, 200]);
    }
    expect(await sheaf.groups('count', '', 'flood')).toEqual([{ count: 100 }]);
  },
);

function hurryClock() {
  const now = performance.now.bind(performance);
  const start = now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => 10 * now() - 9 * start);
  onTestFinished(() => clock.mockRestore());
}

test.each([
  ['storeUrl', 2],
  ['minidumpUrl', 15],
])('uploads to %s that stall give up their room to one that is refused', async (url, count) => {
  const sheaf = await startForSdks();
  // Unlike an envelope, what goes here is held whole.
  const storeUrl = sheaf.envelopeUrl.replace('/envelope/', '/store/');
  const urls = { storeUrl, ...(await sheaf.query('{ projects { minidumpUrl } }')).projects[0] };
  const stalled = times(count, () => stall(urls[url], (30 / count) * MIB));
  const body = JSON.stringify({ message: 'Waiting' }) + ' '.repeat(5 * MIB);
  const answer = async (headers) =>
    answerOf(await fetch(storeUrl, { method: 'POST', body, headers }));
  // One that is never read cannot take the room before the stalled ones have it.
  await eventually(async () =>
    expect(await answer({ 'content-encoding': 'unknown' })).toEqual(SHED_BY_SENTRY),
  );
  hurryClock();
  await eventually(async () => expect(await answer()).toEqual([200, null]));
  expect(await Promise.race(stalled)).toBe(503);
});
