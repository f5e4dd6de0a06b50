import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { eventually, REPORT } from '../support/client.js';
import { envelopeOf, post, startForSdks } from '../support/sdks.js';

const ENVELOPE = envelopeOf([{ message: 'stock is low' }]);
/** The same envelope with 300 spaces after it, from `zstd -19`. */
const ZSTD_ENVELOPE = Buffer.from(
  'KLUv/QRonQEA8oIKELDrMthgb9ttT5EEq5pgkJf43NTBLGiG0nTwicg88oJnTWd38JdTL3gbAQBHUUEZv58vsQ==',
  'base64',
);

/** A zstd frame of run-length blocks, each 128 KiB of zeros in four bytes. */
function zstdOfZeros(blocks, windowLog) {
  const block = (isLast) => [2 + Number(isLast), 0, 16, 0];
  const all = Array.from({ length: blocks }, (_, index) => block(index === blocks - 1));
  return Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, (windowLog - 10) << 3, ...all.flat()]);
}

const logsOf = (...bodies) => ({
  resourceLogs: [
    {
      scopeLogs: [
        {
          logRecords: bodies.map((stringValue) => ({ severityNumber: 17, body: { stringValue } })),
        },
      ],
    },
  ],
});
const routesOf = (sheaf) => [
  sheaf.envelopeUrl,
  sheaf.storeUrl,
  sheaf.faroUrl,
  sheaf.backtraceUrl,
  `${sheaf.otlpUrl}/v1/logs`,
];
const setLimit = (args) =>
  `mutation { setRateLimit(project: "default", ${args}) { rateLimit { errorsPerMinute burst } } }`;
const errorsOf = (count) => Array.from({ length: count }, () => ({ message: 'stock is low' }));

test('every encoding is read, and refused where it is corrupt or a bomb', async () => {
  const sheaf = await startForSdks({ maxBodyBytes: 100_000 });
  const zeros = Buffer.alloc(1_000_000);
  const bodies = {
    gzip: [gzipSync(ENVELOPE), gzipSync(zeros)],
    deflate: [deflateSync(ENVELOPE), deflateSync(zeros)],
    br: [brotliCompressSync(ENVELOPE), brotliCompressSync(zeros)],
    zstd: [ZSTD_ENVELOPE, zstdOfZeros(8, 17), zstdOfZeros(1, 30), zstdOfZeros(20_000, 23)],
  };
  for (const [encoding, [good, ...bombs]] of Object.entries(bodies)) {
    const send = async (body) =>
      (await post(sheaf.envelopeUrl, body, { 'content-encoding': encoding })).status;
    expect(await send(good), encoding).toBe(200);
    expect(await send(good.subarray(0, 20)), encoding).toBe(400);
    for (const bomb of bombs) expect(await send(bomb), encoding).toBe(413);
  }
  expect(await sheaf.groups('count')).toEqual([{ count: 4 }]);
  expect(await sheaf.dropped()).toEqual({ REFUSED: 4, TOO_LARGE: 6 });
});

test('malformed bodies get 400 on every route', async () => {
  const sheaf = await startForSdks();
  for (const url of routesOf(sheaf)) {
    for (const body of ['', '{"cut', '[]', Buffer.from([0xff, 0, 0xc3, 0x28])]) {
      expect((await post(url, body)).status, `${url} ${body.toString()}`).toBe(400);
    }
  }
  expect(await sheaf.dropped()).toEqual({ REFUSED: 20 });
});

test('protobuf that is cut short, or is all empty messages, is refused', async () => {
  const sheaf = await startForSdks();
  const send = async (body) =>
    (await post(`${sheaf.otlpUrl}/v1/logs`, body, { 'content-type': 'application/x-protobuf' }))
      .status;
  expect(await send(Buffer.from([0x0a, 0x7f, 0x12]))).toBe(400);
  expect(await send(Buffer.alloc(2_000_002, Buffer.from([0x0a, 0])))).toBe(413);
});

test('one bad item does not lose its neighbours', async () => {
  const sheaf = await startForSdks();
  await post(sheaf.envelopeUrl, envelopeOf([{ level: 'error' }, 'text', { message: 'apples' }]));
  await post(sheaf.faroUrl, { exceptions: [null, { value: 'pears' }] });
  const answer = await post(`${sheaf.otlpUrl}/v1/logs`, logsOf('', 'plums'));
  expect(await answer.json()).toMatchObject({ partialSuccess: { rejectedLogRecords: 1 } });
  expect(await sheaf.groups()).toHaveLength(3);
  expect(await sheaf.dropped()).toEqual({ REFUSED: 4 });
});

test("GraphQL's refusals are counted", async () => {
  const sheaf = await startForSdks({ maxBodyBytes: 100_000 });
  const client = sheaf.as(sheaf.ingestKey);
  for (const errors of [
    [{ message: 'fine' }, {}],
    [{ message: 'fine' }, { colour: 'red' }],
    errorsOf(1001),
    errorsOf(5000),
  ]) {
    await client.refusal(REPORT, { project: 'default', errors });
  }
  await sheaf.as(null).send(REPORT, { project: 'default', errors: errorsOf(1001) });
  expect(await sheaf.dropped()).toEqual({ REFUSED: 4, TOO_LARGE: 1002 });
});

test("a rate limit covers every route, and answers in each one's way", async () => {
  const sheaf = await startForSdks();
  await sheaf.createProject('other');
  await sheaf.query(setLimit('errorsPerMinute: 1, burst: 2'));
  await sheaf.report(errorsOf(2));
  const bodies = [
    ENVELOPE,
    { message: 'a' },
    { exceptions: [{ value: 'a' }] },
    { classifiers: ['A'] },
    logsOf('a', 'b'),
  ];
  const responses = await Promise.all([
    ...routesOf(sheaf).map((url, index) => post(url, bodies[index])),
    sheaf.post(
      JSON.stringify({ query: REPORT, variables: { project: 'default', errors: errorsOf(1) } }),
    ),
  ]);
  for (const { status, headers } of responses) {
    expect(status).toBe(429);
    expect(Number(headers.get('retry-after'))).toBeGreaterThan(0);
  }
  expect(responses[0].headers.get('x-sentry-rate-limits')).toMatch(/^\d+:error;default:project$/);
  expect((await responses[5].json()).errors[0].extensions.code).toBe('RATE_LIMITED');
  expect(await sheaf.dropped()).toEqual({ RATE_LIMITED: 7 });
  expect((await post(sheaf.envelopeUrl, '{}\n{"type":"session"}\n{}')).status).toBe(200);
  expect(await sheaf.report(errorsOf(5), 'other')).toHaveLength(5);
});

test("a project's limit replaces the server's, and refills", async () => {
  const sheaf = await startForSdks({ errorsPerMinute: 1 });
  const send = async () => (await post(sheaf.envelopeUrl, ENVELOPE)).status;
  const set = async (args) => (await sheaf.query(setLimit(args))).setRateLimit.rateLimit;
  expect([await send(), await send()]).toEqual([200, 429]);
  expect(await set('errorsPerMinute: 0')).toBeNull();
  expect([await send(), await send()]).toEqual([200, 200]);

  await set('errorsPerMinute: 600, burst: 1');
  expect(await sheaf.report(errorsOf(3))).toHaveLength(3);
  await eventually(async () => expect(await send()).toBe(200));
  expect(await set('errorsPerMinute: null')).toEqual({ errorsPerMinute: 1, burst: 1 });

  const writer = sheaf.as((await sheaf.createToken('WRITE', 'default')).secret);
  expect(await writer.refusal(setLimit('errorsPerMinute: 5'))).toMatchObject({ code: 'FORBIDDEN' });
  for (const args of ['errorsPerMinute: -1', 'burst: 5']) {
    expect(await sheaf.refusal(setLimit(args))).toMatchObject({ code: 'BAD_INPUT' });
  }
});

test('one large batch shuts a project for five minutes at most, and it says until when', async () => {
  const sheaf = await startForSdks({ errorsPerMinute: 5 });
  const until = async () =>
    (await sheaf.query('{ project(slug: "default") { rateLimitedUntil } }')).project
      .rateLimitedUntil;
  expect(await until()).toBeNull();
  const before = Date.now();
  await sheaf.report(errorsOf(200));
  const refusal = await sheaf.refusal(REPORT, { errors: errorsOf(1) });
  expect(refusal.retryAfterSeconds).toBeLessThanOrEqual(300);
  const reopensAt = Date.parse(await until());
  expect(reopensAt).toBeGreaterThan(before + 299_000);
  expect(reopensAt).toBeLessThanOrEqual(Date.now() + 300_000);
});

test('too many errors in one request get 413', async () => {
  const sheaf = await startForSdks();
  const words = Array.from({ length: 1001 }, () => 'low');
  const responses = await Promise.all([
    post(sheaf.envelopeUrl, envelopeOf(errorsOf(1001))),
    post(sheaf.faroUrl, { exceptions: words.map((value) => ({ value })) }),
  ]);
  expect(responses.map(({ status }) => status)).toEqual([413, 413]);
  expect(await sheaf.dropped()).toEqual({ TOO_LARGE: 2 });
});

test.each([
  [1001, 1001, {}],
  [8192, 8192, {}],
  [10_005, 10_000, { partialSuccess: expect.objectContaining({ rejectedLogRecords: 5 }) }],
])('of an OTLP batch of %i errors, %i are stored', async (sent, count, answer) => {
  const sheaf = await startForSdks();
  const response = await post(`${sheaf.otlpUrl}/v1/logs`, logsOf(...Array(sent).fill('low')));
  expect([response.status, await response.json()]).toEqual([200, answer]);
  expect(await sheaf.groups()).toEqual([{ title: 'low', count }]);
  expect(await sheaf.dropped()).toEqual(sent > count ? { TOO_LARGE: sent - count } : {});
});
