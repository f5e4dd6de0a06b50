import { expect, test } from 'vitest';
import { runNode, runProgram, startForSdks } from '../support/sdks.js';
import { hasPython, PYTHON } from './clients.js';

/** Throws in each of the ways that V8 names a frame, and leaves the errors in `thrown`. */
const FAULTY_SHOP = `
import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
class Cart {
  constructor(items) { this.total = items.map((item) => item.price.amount); }
}
class Till {
  async charge() { await null; return new Cart([{}]); }
}
async function checkout() { await new Till().charge(); }
function loadPrices() { readFileSync('no-such-prices.json'); }
function openShop() {
  try { loadPrices(); } catch (cause) { throw new Error('the shop cannot open', { cause }); }
}
function restock() {
  throw new AggregateError([new RangeError('no shelf'), new TypeError('no supplier')], 'restocking failed');
}
const thrown = [];
for (const run of [checkout, loadPrices, openShop, restock]) {
  try { await run(); } catch (error) { thrown.push(error); }
}
`;

/**
 * Reports printed traces through GraphQL, and expects each to join an SDK's error, with the same key
 * but for what only an SDK's source lines say.
 */
async function expectSameKeys(sheaf, printed) {
  const keyOf = ({ explanation }) =>
    explanation.parts.filter((part) => !/^(?:line|receiver): /.test(part)).join(' | ');
  const keys = async () =>
    (await sheaf.groups('keys { nodes { explanation { parts } } }', 'first: 20'))
      .flatMap((group) => [...new Set(group.keys.nodes.map(keyOf))])
      .toSorted((a, b) => a.localeCompare(b));
  const before = await keys();
  const reports = await sheaf.report(JSON.parse(printed).map((stack) => ({ stack })));
  expect(await keys()).toEqual(before);
  expect(new Set(reports.map(({ groupId }) => groupId)).size).toBe(reports.length);
}

const withMessage = (stored, message) => stored.find((error) => error.message === message);
const DOCUMENTED = { title: 'TypeError: cart is empty', release: '2.4.0' };

test('@sentry/node', async () => {
  const sheaf = await startForSdks();
  const printed = await runNode(`${sheaf.snippet('Node')}${FAULTY_SHOP}
    Sentry.setUser({ id: 7, email: 'kim@example.com' });
    Sentry.setTag('aisle', 12);
    Sentry.addBreadcrumb({ category: 'cart', message: 'opened', data: { password: 'hunter2' } });
    for (const error of thrown) Sentry.captureException(error);
    Sentry.captureMessage('stock is low', 'warning');
    for (const name of ['Kim', 'Alex']) Sentry.captureMessage(Sentry.parameterize\`\${name} cannot pay\`);
    Sentry.captureException(new Error('sent with gzip'), { extra: { pad: 'x'.repeat(40_000) }, fingerprint: ['big'] });
    await Sentry.flush();
    Sentry.init({ dsn: '${sheaf.dsn}', tunnel: '${sheaf.url}/tunnel' });
    Sentry.captureException(new Error('sent by tunnel'));
    await Sentry.flush();
    console.log(JSON.stringify(thrown.map((error) => inspect(error))));`);

  const stored = await sheaf.stored();
  expect(stored).toHaveLength(10);
  expect(withMessage(stored, 'cart is empty')).toMatchObject(DOCUMENTED);
  const wrapped = withMessage(stored, 'the shop cannot open');
  expect(wrapped).toMatchObject({
    userId: '7',
    tags: { sdk: 'sentry.javascript.node', mechanism: 'generic', aisle: '12' },
    metadata: { runtime: { name: 'node' }, user: { email: 'kim@example.com' } },
    breadcrumbs: [{ category: 'cart', message: 'opened', data: { password: '[scrubbed]' } }],
    causes: [{ relation: 'CAUSE', message: expect.stringContaining('ENOENT') }],
  });
  expect(wrapped.frames[0]).toMatchObject({
    function: 'openShop',
    inApp: true,
    source: { line: expect.stringContaining('the shop cannot open') },
  });
  expect(withMessage(stored, 'restocking failed').causes).toMatchObject([
    { relation: 'MEMBER', type: 'RangeError' },
    { relation: 'MEMBER', type: 'TypeError' },
  ]);
  expect(withMessage(stored, 'stock is low')).toMatchObject({
    title: 'stock is low',
    type: null,
    level: 'WARNING',
    frames: [],
  });
  expect(await sheaf.groups()).toContainEqual({ title: '%s cannot pay', count: 2 });
  expect(withMessage(stored, 'Alex cannot pay').messageTemplate).toBe('%s cannot pay');
  await expectSameKeys(sheaf, printed);
  expect(await sheaf.dropped()).toEqual({});
});

test('@sentry/node stops sending once it is rate limited, and says how much it dropped', async () => {
  const sheaf = await startForSdks({ errorsPerMinute: 1 });
  await runNode(`${sheaf.snippet('Node')}
    for (const word of ['one', 'two', 'three']) {
      Sentry.captureMessage(word);
      await Sentry.flush();
    }`);
  expect(await sheaf.stored()).toHaveLength(1);
  expect(await sheaf.dropped()).toEqual({ RATE_LIMITED: 1, CLIENT_RATE_LIMITED: 2 });
});

test.runIf(hasPython)("Python's sentry-sdk", async () => {
  const sheaf = await startForSdks();
  const printed = await runProgram(
    PYTHON,
    'shop.py',
    `${sheaf.snippet('Python')}
import json, traceback
class Till:
    class Jammed(Exception): pass
def price(): return {}["amount"]
def load(): json.loads("{")
def charge():
    try: price()
    except KeyError as cause: raise Till.Jammed("the till is stuck") from cause
def main():
    printed = []
    for run in (price, load, charge):
        try: run()
        except Exception:
            sentry_sdk.capture_exception()
            printed.append(traceback.format_exc())
    print(json.dumps(printed))
main()
sentry_sdk.flush()
`,
  );
  const stored = await sheaf.stored();
  expect(withMessage(stored, 'cart is empty')).toMatchObject(DOCUMENTED);
  expect(stored.map(({ type }) => type)).toContain('json.decoder.JSONDecodeError');
  expect(withMessage(stored, 'the till is stuck').causes).toMatchObject([{ type: 'KeyError' }]);
  await expectSameKeys(sheaf, printed);
});

test('@backtrace/node', async () => {
  const sheaf = await startForSdks();
  const printed = await runNode(
    `${sheaf.snippet('Backtrace')}${FAULTY_SHOP}
    client.breadcrumbs.info('opened the cart');
    const results = [];
    for (const error of thrown.slice(0, 3)) results.push(await client.send(error, { aisle: 12 }));
    results.push(await client.send('stock is low', { _mod_fingerprint: 'stock' }));
    if (results.some(({ status }) => status !== 'Ok')) throw new Error(JSON.stringify(results));
    console.log(JSON.stringify(thrown.slice(0, 3).map((error) => inspect(error))));
    client.dispose();`,
    { SHOP_MOTTO: 'never-stored' },
  );
  const stored = await sheaf.stored();
  expect(withMessage(stored, 'cart is empty')).toMatchObject({ ...DOCUMENTED, app: 'shop' });
  expect(withMessage(stored, 'the shop cannot open')).toMatchObject({
    tags: { sdk: '@backtrace/node', aisle: '12' },
    metadata: { 'uname.sysname': expect.any(String) },
    breadcrumbs: expect.arrayContaining([
      expect.objectContaining({ message: 'opened the cart', level: 'INFO' }),
    ]),
    causes: [{ message: expect.stringContaining('ENOENT') }],
  });
  expect(withMessage(stored, 'stock is low')).toMatchObject({
    type: null,
    groupKey: 'stock',
    frames: [],
  });
  expect(JSON.stringify(stored)).not.toContain('never-stored');
  await expectSameKeys(sheaf, printed);
});

test("@backtrace/node needs only the server's URL and a token", async () => {
  const sheaf = await startForSdks();
  const options = `'${sheaf.url}', token: '${sheaf.ingestKey}'`;
  const code = sheaf.snippet('Backtrace').replace(/'http:[^']+'/, options);
  await runNode(`${code}
    await client.send(new AggregateError([new RangeError('no shelf')], 'restocking failed'));
    await client.send(new Error('till is stuck', { cause: 'no paper' }));
    client.dispose();`);
  const stored = await sheaf.stored();
  expect(withMessage(stored, 'cart is empty')).toMatchObject(DOCUMENTED);
  expect(withMessage(stored, 'restocking failed').type).toBe('AggregateError');
  expect(withMessage(stored, 'till is stuck').causes).toMatchObject([{ message: 'no paper' }]);
});

test('the OpenTelemetry snippet', async () => {
  const sheaf = await startForSdks();
  await runNode(sheaf.snippet('OpenTelemetry'));
  expect(await sheaf.stored()).toMatchObject([
    { ...DOCUMENTED, app: 'shop', transaction: 'checkout' },
  ]);
});

test.each(['http', 'proto'])("OpenTelemetry's -%s exporters", async (kind) => {
  const sheaf = await startForSdks();
  const printed = await runNode(
    `import { OTLPLogExporter } from '@opentelemetry/exporter-logs-otlp-${kind}';
    import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-${kind}';
    import { BatchLogRecordProcessor, LoggerProvider } from '@opentelemetry/sdk-logs';
    import { BasicTracerProvider, BatchSpanProcessor } from '@opentelemetry/sdk-trace-base';
    ${FAULTY_SHOP}
    const spans = new BatchSpanProcessor(new OTLPTraceExporter({ url: '${sheaf.otlpUrl}/v1/traces', compression: 'gzip' }));
    const tracer = new BasicTracerProvider({ spanProcessors: [spans] }).getTracer('till');
    tracer.startSpan('healthy').end();
    const span = tracer.startSpan('load', { attributes: { 'user.id': 'kim', tries: -3, share: 0.5, aisles: [1, 2], open: false } });
    span.recordException(thrown[1]);
    span.end();
    const exporter = new OTLPLogExporter({ url: '${sheaf.url}/v1/logs', headers: { authorization: 'Bearer ${sheaf.ingestKey}' } });
    const logs = new BatchLogRecordProcessor({ exporter });
    const logger = new LoggerProvider({ processors: [logs] }).getLogger('till');
    logger.emit({ severityNumber: 9, body: 'all is well' });
    logger.emit({ severityNumber: 21, body: 'stock is gone', timestamp: new Date('2024-05-06T07:08:09.500Z') });
    const { name, message, stack } = thrown[0];
    logger.emit({ severityNumber: 17, body: 'checkout failed', attributes: { 'exception.type': name, 'exception.message': message, 'exception.stacktrace': stack } });
    await Promise.all([spans.forceFlush(), logs.forceFlush()]);
    console.log(JSON.stringify([thrown[0].stack, thrown[1].stack]));`,
  );
  const stored = await sheaf.stored();
  expect(stored).toHaveLength(3);
  expect(stored.find(({ transaction }) => transaction === 'load')).toMatchObject({
    type: 'Error',
    userId: 'kim',
    metadata: {
      code: 'ENOENT',
      tries: -3,
      share: 0.5,
      aisles: [1, 2],
      open: false,
      traceId: expect.stringMatching(/^[\da-f]{32}$/),
    },
  });
  const plain = withMessage(stored, 'stock is gone');
  expect(plain).toMatchObject({ level: 'FATAL', logger: 'till' });
  expect(Date.parse(plain.timestamp)).toBeCloseTo(Date.parse('2024-05-06T07:08:09.500Z'), -1);
  expect(stored.find(({ type }) => type === 'TypeError').metadata.logMessage).toBe(
    'checkout failed',
  );
  await expectSameKeys(sheaf, printed);
});
