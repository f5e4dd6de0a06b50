import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cleanError, saysNothing } from '../../server/engine/event/clean-error.js';
import { errorInput } from '../../server/engine/event/error-input.js';
import { parseError } from '../../server/engine/stacks/parse-error.js';
import { translateBacktrace } from '../../server/ingest/protocols/backtrace/translate.js';
import { translateFaro } from '../../server/ingest/protocols/faro/translate.js';
import { translateOtlp } from '../../server/ingest/protocols/otlp/translate.js';
import { translateSentry } from '../../server/ingest/protocols/sentry/translate.js';
import { post, startForSdks } from '../support/sdks.js';

const FRAME = {
  funcName: 'draw',
  library: 'shop.so',
  line: 3,
  function: 'draw',
  context_line: 'x',
};
const faroBatch = {
  meta: { app: { name: 'shop' }, user: { id: 'kim' } },
  exceptions: [
    {
      type: 'Error',
      value: 'console.error: no stock',
      fingerprint: 'stock',
      context: { aisle: '3', cause: 'RangeError: no shelf' },
      stacktrace: { frames: [FRAME] },
    },
  ],
  logs: [
    { level: 'error', message: 'till is stuck' },
    { level: 'warn', message: 'till is slow' },
  ],
};
const backtraceReport = (attributes = {}) => ({
  classifiers: ['SIGSEGV'],
  attributes: { 'error.message': 'bad address', ...attributes },
  mainThread: 'main',
  threads: { main: { stack: [{ funcName: 'draw', library: 'shop.so' }] } },
  annotations: { error: { cause: { message: 'no memory' } } },
});

test('Faro: a batch that is sent again is stored once', async () => {
  const sheaf = await startForSdks();
  const headers = { 'x-api-key': sheaf.ingestKey, 'idempotency-key': 'batch-1' };
  for (const _ of [1, 2])
    expect((await post(`${sheaf.url}/faro`, faroBatch, headers)).status).toBe(202);
  const stored = await sheaf.stored();
  expect(stored).toHaveLength(2);
  expect(stored.find(({ type }) => type)).toMatchObject({
    message: 'no stock',
    groupKey: 'stock',
    userId: 'kim',
    tags: { mechanism: 'console', aisle: '3' },
    causes: [{ type: 'RangeError', message: 'no shelf' }],
  });
  await post(sheaf.faroUrl, faroBatch, { 'idempotency-key': 'batch-2' });
  expect(await sheaf.groups('count')).toEqual([{ count: 2 }, { count: 2 }]);
});

test.each([
  ['uname.sysname', 'Linux', 'Windows'],
  ['region', 'north', 'south'],
  ['application.version', '1.0', '2.0'],
])('Backtrace: an invariant reads the attribute %s', async (field, expected, other) => {
  const sheaf = await startForSdks();
  const send = async (value) => {
    await post(sheaf.backtraceUrl, backtraceReport({ [field]: value }));
    return (await sheaf.groups('id status'))[0];
  };
  await sheaf.query(
    'mutation ($id: ID!, $until: JSON) { resolveGroup(id: $id, until: $until) { id } }',
    {
      id: (await send(expected)).id,
      until: [{ type: 'regular_expression', field, pattern: `^${other}$` }],
    },
  );
  expect((await send(expected)).status).toBe('RESOLVED');
  expect((await send(other)).status).toBe('OPEN');
});

test('Backtrace: a form may be compressed whole and hold binary parts, but not be cut short', async () => {
  const sheaf = await startForSdks({ maxBodyBytes: 100_000 });
  const send = async (attachmentBytes, alter = (body) => body) => {
    const form = new FormData();
    form.set('attachment_screen', new Blob([Buffer.alloc(attachmentBytes, 0xff)]), 'screen.png');
    form.set(
      'upload_file',
      new Blob([JSON.stringify({ ...backtraceReport(), uuid: 'r1' })]),
      'upload_file.json',
    );
    const encoded = new Response(form);
    const headers = {
      'content-type': encoded.headers.get('content-type'),
      'content-encoding': 'gzip',
    };
    return post(
      sheaf.backtraceUrl,
      gzipSync(alter(Buffer.from(await encoded.arrayBuffer()))),
      headers,
    );
  };
  expect((await send(5_000_000)).status).toBe(413);
  expect((await send(50_000, (body) => body.subarray(0, -80))).status).toBe(400);
  expect(await (await send(50_000)).json()).toEqual({ response: 'ok', _rxid: 'r1' });
  expect(await sheaf.stored()).toMatchObject([{ type: 'SIGSEGV', frames: [{ function: 'draw' }] }]);
  expect(await sheaf.dropped()).toEqual({ TOO_LARGE: 1, REFUSED: 1 });
  expect((await post(`${sheaf.url}/post?token=wrong`, backtraceReport())).status).toBe(403);
});

const attribute = (key, stringValue) => ({ key, value: { stringValue } });
const SAMPLES = [
  [
    (event) => [translateSentry(event)],
    {
      exception: {
        values: [
          { type: 'A', mechanism: { parent_id: 0 } },
          { type: 'B', stacktrace: { frames: [FRAME] }, mechanism: { exception_id: 0 } },
        ],
      },
      logentry: { message: '%s', params: [1] },
      tags: [['a', 1]],
      timestamp: 1,
      user: { id: 1 },
      request: { headers: {} },
      breadcrumbs: [{ timestamp: 1, data: {} }],
      debug_meta: { images: [{}] },
      fingerprint: ['a'],
      threads: [{}],
    },
  ],
  [(batch) => translateFaro(batch, 'key'), faroBatch],
  [(report) => [translateBacktrace(report)], backtraceReport()],
  [
    translateOtlp,
    {
      resourceLogs: [
        {
          resource: { attributes: [attribute('service.name', 'shop')] },
          scopeLogs: [{ logRecords: [{ severityNumber: 17, body: { stringValue: 'a' } }] }],
        },
      ],
      resourceSpans: [
        {
          scopeSpans: [
            {
              spans: [
                { events: [{ name: 'exception', attributes: [attribute('exception.type', 'A')] }] },
              ],
            },
          ],
        },
      ],
    },
  ],
];

/** Every way to put `odd` in place of one value, at any depth. */
function* withOneReplaced(value, odd) {
  for (const [name, child] of typeof value === 'object' ? Object.entries(value) : []) {
    for (const replacement of [odd, ...withOneReplaced(child, odd)]) {
      yield Object.assign(structuredClone(value), { [name]: replacement });
    }
  }
}

test('any value in any place still translates to valid input', () => {
  const check = (odd) => {
    for (const [translate, sample] of SAMPLES) {
      for (const input of [...withOneReplaced(sample, odd)].flatMap((body) => translate(body))) {
        expect(errorInput.safeParse(input).error).toBeUndefined();
        if (!saysNothing(input)) parseError(cleanError(input, new Date(), 'error'));
      }
    }
  };
  fc.assert(fc.property(fc.jsonValue({ maxDepth: 2 }), check), {
    seed: 8,
    numRuns: 30,
    examples: [[null], [[null]], [{ toString: 1 }], [''], [1e308]],
  });
});

test('what a batch states once is bounded before its errors get copies', () => {
  const user = Object.fromEntries(
    Array.from({ length: 50 }, (_, index) => [index, 'x'.repeat(20_000)]),
  );
  const attributes = Object.entries(user).map(([key, value]) => attribute(key, value));
  const events = [{ name: 'exception', attributes: [attribute('exception.type', 'A')] }];
  const errors = [
    ...translateFaro({ meta: { user }, exceptions: [{ type: 'A' }] }, undefined),
    ...translateOtlp({
      resourceSpans: [
        { resource: { attributes }, scopeSpans: [{ spans: [{ attributes, events }] }] },
      ],
    }).errors,
  ];
  expect(errors).toMatchObject([{ type: 'A' }, { type: 'A' }]);
  for (const error of errors) expect(JSON.stringify(error).length).toBeLessThan(100_000);
});

test('Backtrace: the error annotation stands in for missing attributes', () => {
  const error = { name: 'RangeError', message: 'no shelf' };
  expect(translateBacktrace({ annotations: { error } })).toMatchObject({
    type: 'RangeError',
    message: 'no shelf',
  });
});

test('OTLP: every form of the key, named severities and bodies with no message', async () => {
  const { url, ingestKey: key, groups } = await startForSdks();
  const body = { kvlistValue: { values: [{ key: 'event', value: { stringValue: 'jam' } }] } };
  const logRecords = ['ERROR2', 'WARN'].map((name) => ({
    severityNumber: `SEVERITY_NUMBER_${name}`,
    body,
  }));
  for (const authorization of [key, `Bearer ${key}`, `Basic ${btoa(`${key}:`)}`])
    await post(
      `${url}/v1/logs`,
      { resourceLogs: [{ scopeLogs: [{ logRecords }] }] },
      { authorization },
    );
  expect(await groups()).toEqual([{ title: 'event: jam', count: 3 }]);
});

test('OTLP: a refusal is a Status in the encoding of the request', async () => {
  const { url } = await startForSdks();
  const message = 'The ingest key is missing or unknown.';
  expect(await (await post(`${url}/v1/logs`, {})).json()).toEqual({ message });
  const answer = await post(`${url}/v1/logs`, '', { 'content-type': 'application/x-protobuf' });
  expect([answer.status, answer.headers.get('content-type')]).toEqual([
    401,
    'application/x-protobuf',
  ]);
  expect(await answer.text()).toBe(String.fromCharCode(0x12, message.length) + message);
});

test("a preflight allows Faro's headers, and pages may read those of a rate limit", async () => {
  const { faroUrl } = await startForSdks();
  const asked = 'content-type,idempotency-key,x-api-key,x-faro-session-id';
  const { headers } = await fetch(faroUrl, {
    method: 'OPTIONS',
    headers: { origin: 'http://127.0.0.1:1', 'access-control-request-headers': asked },
  });
  expect(Object.fromEntries(headers)).toMatchObject({
    'access-control-allow-origin': '*',
    'access-control-allow-headers': asked,
    'access-control-expose-headers': 'retry-after, x-sentry-rate-limits',
  });
});
