// OpenTelemetry records one exception on each span that it passes.
import { expect, test } from 'vitest';
import { post, startForSdks } from '../support/sdks.js';

const attributesOf = (fields) =>
  Object.entries(fields).map(([key, value]) => ({ key, value: { stringValue: value } }));
const thrown = (message) =>
  attributesOf({ 'exception.type': 'LookupError', 'exception.message': message });

function span(spanId, parentSpanId, message, attributes = {}) {
  const events = message ? [{ name: 'exception', attributes: thrown(message) }] : [];
  return {
    traceId: 'ab',
    spanId,
    parentSpanId,
    name: spanId,
    attributes: attributesOf(attributes),
    events,
  };
}

const LOG = { traceId: 'ab', spanId: 'server', severityNumber: 17, attributes: thrown('gone') };
const [SERVER, CALL, QUERY] = [
  span('server', '', 'gone'),
  span('call', 'server', 'gone'),
  span('query', 'call', 'gone'),
];

async function storedAfter(requests) {
  const sheaf = await startForSdks();
  for (const items of requests) {
    const body =
      items === LOG
        ? { resourceLogs: [{ scopeLogs: [{ logRecords: [items] }] }] }
        : { resourceSpans: [{ scopeSpans: [{ spans: items }] }] };
    expect(
      (await post(`${sheaf.otlpUrl}/v1/${items === LOG ? 'logs' : 'traces'}`, body)).status,
    ).toBe(200);
  }
  return sheaf.stored();
}

test.each([
  ['in one request', 1, [[QUERY, CALL, SERVER]]],
  ['in any order', 1, [[CALL, SERVER, QUERY]]],
  ['past a span that did not record it', 1, [[QUERY, span('call', 'server'), SERVER]]],
  ['in a request each', 1, [[QUERY], [CALL], [SERVER]]],
  ['from the outside in', 1, [[SERVER], [CALL], [QUERY]]],
  ['in two requests, each sent again', 1, [[QUERY], [QUERY], [CALL, SERVER], [CALL, SERVER]]],
  ['and logged before', 1, [LOG, [QUERY, CALL, SERVER]]],
  ['and logged by a caller that caught it', 1, [[QUERY], LOG]],
  ['and logged between its requests', 1, [[QUERY], LOG, [CALL, SERVER]]],
  ['and logged after', 1, [[QUERY, CALL, SERVER], LOG]],
  [
    'after a first try that failed alike',
    2,
    [[span('first', 'call', 'gone'), QUERY, CALL, SERVER]],
  ],
  ['after such a try in an earlier request', 2, [[span('first', 'call', 'gone')], [QUERY], [CALL]]],
  ['and wrapped in another', 2, [[QUERY, span('call', 'server', 'cannot sell')]]],
  ['in a circle of spans', 1, [[span('a', 'b', 'gone'), span('b', 'a', 'gone')]]],
])('an exception recorded %s is %i', async (_how, count, requests) => {
  expect(await storedAfter(requests)).toHaveLength(count);
});

test.each([
  [{ 'url.path': '/cart' }, '/cart'],
  [
    {
      'url.scheme': 'https',
      'server.address': 'shop.test',
      'server.port': '443',
      'url.path': '/cart',
      'url.query': 'a=1',
    },
    'https://shop.test/cart?a=1',
  ],
  [
    { 'http.scheme': 'http', 'http.host': 'shop.test:8080', 'http.target': '/cart' },
    'http://shop.test:8080/cart',
  ],
])("a server span's %j is the URL of an error inside it", async (attributes, url) => {
  expect(await storedAfter([[CALL, span('server', '', undefined, attributes)]])).toMatchObject([
    { url, transaction: 'call' },
  ]);
});

test('a record that was refused is no reason to leave out the next', async () => {
  const sheaf = await startForSdks({ errorsPerMinute: 1 });
  const send = async (one) =>
    (
      await post(`${sheaf.otlpUrl}/v1/traces`, {
        resourceSpans: [{ scopeSpans: [{ spans: [one] }] }],
      })
    ).status;
  expect([await send(span('other', '', 'first')), await send(QUERY)]).toEqual([200, 429]);
  sheaf.services.intake.rates.forget(1);
  expect(await send(CALL)).toBe(200);
  expect(await sheaf.stored()).toHaveLength(2);
});
