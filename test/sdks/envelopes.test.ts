// What comes in an envelope beside its event, and the other routes of Sentry's and Backtrace's clients.
import { randomBytes } from 'node:crypto';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { encode } from '@msgpack/msgpack';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EnvelopeStream } from '../../server/ingest/protocols/sentry/envelope-stream.js';
import { buildDump } from '../minidump/build-dump.js';
import { formOf, withDumps } from '../native/dumps.js';
import { envelopeWith, post, startForSdks } from '../support/sdks.js';

const EVENT_ID = 'ab'.repeat(16);
const event = (fields) => [{ type: 'event' }, fields];
const attachment = (bytes, more) => [{ type: 'attachment', filename: 'shop.log', ...more }, bytes];
const minidump = (bytes = buildDump()) =>
  attachment(bytes, { attachment_type: 'event.minidump', filename: 'a.dmp' });
const clientReport = (...discarded) => [
  { type: 'client_report' },
  {
    discarded_events: discarded.map(([reason, category, quantity]) => ({
      reason,
      category,
      quantity,
    })),
  },
];
const ABOUT_CRASH = {
  event_id: EVENT_ID,
  level: 'fatal',
  platform: 'native',
  release: '2.4.0',
  user: { id: 'kim' },
  tags: { till: '7' },
  extra: { password: 'hunter2' },
};
const CRASH = { type: 'SIGSEGV', release: '2.4.0', userId: 'kim', tags: { till: '7' } };

const filesKept = (sheaf) => sheaf.services.database.prisma.artifact.count();

test.each([
  ['identity', (bytes) => bytes],
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['br', (bytes) => brotliCompressSync(bytes, { params: { 1: 1 } })],
])('a large attachment in %s does not cost its error', async (encoding, compress) => {
  const sheaf = await startForSdks();
  const large = attachment(Buffer.alloc(25 * 2 ** 20, '{"type":"event"}\n'));
  const send = (url, items, header) =>
    post(url, compress(envelopeWith(items, header)), { 'content-encoding': encoding });
  const answers = [
    await send(sheaf.envelopeUrl, [event({ message: 'before' }), large]),
    await send(
      `${sheaf.url}/tunnel`,
      [attachment(randomBytes(2 ** 21)), large, event({ message: 'after' })],
      { dsn: sheaf.dsn },
    ),
  ];
  expect(answers.map(({ status }) => status)).toEqual([200, 200]);
  expect(await sheaf.bugs()).toEqual(['1 after', '1 before']);
  expect([await sheaf.dropped(), await filesKept(sheaf)]).toEqual([{}, 0]);
});

test('an event outlives an attachment that is past every bound, or cut short', async () => {
  const sheaf = await startForSdks();
  const start = (message) =>
    gzipSync(
      `{}\n{"type":"event"}\n{"message":"${message}"}\n{"type":"attachment","length":1e12}\n`,
    );
  const zeros = gzipSync(Buffer.alloc(2 ** 24));
  for (const body of [
    [start('endless'), ...Array(14).fill(zeros)],
    [start('cut'), zeros.subarray(0, 9000)],
  ])
    expect(
      (await post(sheaf.envelopeUrl, Buffer.concat(body), { 'content-encoding': 'gzip' })).status,
    ).toBe(200);
  expect(await sheaf.bugs()).toEqual(['1 cut', '1 endless']);
});

test('a streamed envelope reads the same wherever it is cut', async () => {
  const item = fc.oneof(
    fc.uint8Array({ max: 12, maxLength: 20 }).map((bytes) => attachment(Buffer.from(bytes))),
    fc.string().map((message) => event({ message })),
  );
  const property = fc.asyncProperty(
    fc.array(item),
    fc.integer({ min: 1, max: 60 }),
    async (items, size) => {
      const whole = envelopeWith(items);
      const starts = Array.from({ length: Math.ceil(whole.length / size) }, (_, at) => at * size);
      const stream = new EnvelopeStream(starts.map((start) => whole.subarray(start, start + size)));
      expect(String(await stream.nextLine())).toBe('{}');
      const read = [];
      for await (const { header, payload } of stream.items()) {
        const pieces = [];
        for await (const piece of payload) pieces.push(piece);
        const bytes = Buffer.concat(pieces);
        read.push(header.type === 'event' ? JSON.parse(String(bytes)) : bytes);
      }
      expect(read).toEqual(items.map(([, payload]) => payload));
    },
  );
  await fc.assert(property, { seed: 20 });
});

test('a minidump in an envelope is walked, with what its event says, once', async () => {
  const sheaf = await withDumps(await startForSdks());
  const body = envelopeWith([event(ABOUT_CRASH), attachment(Buffer.from('log')), minidump()]);
  for (const _ of [1, 2])
    expect(await (await post(sheaf.envelopeUrl, body)).json()).toEqual({ id: EVENT_ID });
  expect(await sheaf.walked(EVENT_ID)).toMatchObject({
    occurrence: CRASH,
    files: [{ name: 'a.dmp' }],
  });
  expect([await sheaf.count(), await filesKept(sheaf), await sheaf.dropped()]).toEqual([1, 1, {}]);
  expect(
    JSON.stringify(
      await sheaf.services.database.prisma.dump.findMany({ select: { fields: true } }),
    ),
  ).not.toContain('hunter2');

  const other = await sheaf.createProject('other');
  const { id } = await (
    await post(`${sheaf.url}/api/2/envelope/?sentry_key=${other.ingestKey}`, body)
  ).json();
  expect(id).not.toBe(EVENT_ID);
  expect(await sheaf.walked(id)).toMatchObject({ occurrence: CRASH });
});

test('beside a minidump, further events and the latest breadcrumbs are kept', async () => {
  const sheaf = await withDumps(await startForSdks());
  await post(
    sheaf.envelopeUrl,
    envelopeWith([event({ message: 'one' }), event({ message: 'two' }), minidump()]),
  );
  const breadcrumbs = Array.from({ length: 100 }, (_, at) => ({
    message: `${at} ${'step '.repeat(180)}`,
  }));
  await post(sheaf.envelopeUrl, envelopeWith([event({ ...ABOUT_CRASH, breadcrumbs }), minidump()]));
  await sheaf.drained();
  const stored = await sheaf.stored();
  expect(stored).toHaveLength(4);
  expect(stored.find(({ release }) => release).breadcrumbs.at(-1).message).toMatch(/^99 /);
});

test('a minidump that is too large leaves an event that says something', async () => {
  const sheaf = await startForSdks({ maxDumpBytes: 1024 });
  const send = (fields) =>
    post(sheaf.envelopeUrl, envelopeWith([minidump(Buffer.alloc(2000)), event(fields)]));
  const [told, silent] = [await send({ message: 'it crashed' }), await send({ level: 'fatal' })];
  expect([told.status, silent.status, await silent.text()]).toEqual([
    200,
    413,
    expect.stringContaining('maxDumpBytes'),
  ]);
  expect([await sheaf.bugs(), await sheaf.dropped(), await filesKept(sheaf)]).toEqual([
    ['1 it crashed'],
    { TOO_LARGE: 1 },
    0,
  ]);
});

test("Crashpad's upload from sentry-native has its event and breadcrumbs in MessagePack", async () => {
  const sheaf = await withDumps(await startForSdks());
  const crumbs = (...seconds) =>
    Buffer.concat(
      seconds.map((second) =>
        encode({ message: `step ${second}`, timestamp: `2026-01-02T03:04:0${second}Z` }),
      ),
    );
  const parts = {
    '__sentry-event': encode(ABOUT_CRASH),
    '__sentry-breadcrumb1': crumbs(3, 4).subarray(0, -5),
    '__sentry-breadcrumb2': crumbs(1, 2),
  };
  expect(await sheaf.crash(buildDump(), {}, parts)).toMatchObject({
    occurrence: CRASH,
    files: [{ name: 'crash.dmp' }],
  });
  const [{ breadcrumbs }] = await sheaf.stored();
  expect(breadcrumbs.map(({ message }) => message)).toEqual(['step 1', 'step 2', 'step 3']);
  const broken = await sheaf.crash(
    buildDump(),
    { ver: '1' },
    { '__sentry-event': Buffer.from([0xc1]) },
  );
  expect(broken.occurrence).toMatchObject({ type: 'SIGSEGV', release: '1' });
});

test("Backtrace's format=minidump takes each of its forms", async () => {
  const sheaf = await withDumps(await startForSdks());
  const own = new FormData();
  own.set('upload_file', new Blob([buildDump()]), 'crash.dmp');
  for (const body of [formOf(buildDump()), own, buildDump()]) {
    const url = `${sheaf.url}/post?format=minidump&token=${sheaf.ingestKey}&till=7&application.version=2.4.0`;
    const answer = await (await post(url, body)).json();
    const { occurrence } = await sheaf.walked(answer._rxid);
    expect([answer.response, occurrence]).toMatchObject([
      'ok',
      { type: 'SIGSEGV', release: '2.4.0', tags: { till: '7' } },
    ]);
    expect(JSON.stringify(occurrence)).not.toContain(sheaf.ingestKey);
  }
});

test('client reports count what SDKs dropped, even past the rate limit', async () => {
  const sheaf = await startForSdks({ errorsPerMinute: 1 });
  const send = async (...items) => (await post(sheaf.envelopeUrl, envelopeWith(items))).status;
  const report = clientReport(
    ['ratelimit_backoff', 'error', 89],
    ['queue_overflow', 'error', 3],
    ['before_send', 'default', 2],
    ['network_error', 'error', 1],
    ['sample_rate', 'span', 500],
    ['queue_overflow', 'error', -7],
  );
  const statuses = [
    await send(event({ message: 'a' })),
    await send(event({ message: 'b' }), report),
    await send(report),
  ];
  expect(statuses).toEqual([200, 429, 200]);
  expect(await sheaf.dropped()).toEqual({
    RATE_LIMITED: 1,
    CLIENT_RATE_LIMITED: 178,
    CLIENT_OVERFLOWED: 6,
    CLIENT_FILTERED: 4,
    CLIENT_FAILED: 2,
  });
});

test('every form of a policy report joins one group', async () => {
  const sheaf = await startForSdks();
  const report = { 'effective-directive': 'img-src', 'blocked-uri': 'https://cdn.test/a.png' };
  const body = { effectiveDirective: 'img-src', blockedURL: 'https://cdn.test/b.png' };
  const route = (name) => `${sheaf.url}/api/1/${name}/?sentry_key=${sheaf.ingestKey}`;
  const answers = await Promise.all([
    post(route('security'), { 'csp-report': report }, { 'content-type': 'application/csp-report' }),
    post(route('csp-report'), { 'csp-report': report }),
    post(route('security'), [
      { type: 'csp-violation', body },
      { type: 'deprecation', body: { id: 'a' } },
    ]),
    post(sheaf.envelopeUrl, envelopeWith([event({ csp: report })])),
    post(sheaf.envelopeUrl, envelopeWith([[{ type: 'raw_security' }, { 'csp-report': report }]])),
    post(route('security'), { 'expect-ct-report': { hostname: 'shop.test' } }),
    post(route('security'), { what: 'else' }),
  ]);
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 200, 200, 200, 400]);
  expect(await sheaf.bugs()).toEqual([
    '1 Expect-CT failed for shop.test',
    '5 CSP blocked img-src from cdn.test',
  ]);
});
