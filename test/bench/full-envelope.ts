// An envelope as a server SDK sends it with its default integrations on: about 17 KB.
import { hash } from 'node:crypto';
import { errorOf, framesOf } from './workload.js';

const RELEASES = 20;
const TENANTS = 1000;
const BREADCRUMBS = 40;

/** Numbers that look unrelated to each other, and are the same in every run. */
function diceFor(serial) {
  const digits = [0, 1].map((part) => hash('sha512', `${part} ${serial}`, 'hex')).join('');
  let at = 0;
  const hex = (length) => digits.slice((at = (at + 7) % 211), at + length);
  return { hex, below: (limit) => parseInt(hex(7), 16) % limit };
}

function sourceAround(name, line) {
  const lines = [
    `export async function ${name}(request, { database, logger }) {`,
    `  const { accountId, items = [] } = request.body;`,
    `  logger.debug('Starting ${name}', { accountId });`,
    `  const account = await database.accounts.find(accountId);`,
    `  if (!account) throw new NotFoundError('account', accountId);`,
    `  const result = await ${name}Step(account.settings, items, ${line});`,
    `  for (const item of result.items) {`,
    `    item.total = item.price * item.quantity;`,
    `  }`,
    `  return { ...result, updatedAt: new Date().toISOString() };`,
    `}`,
  ];
  return { pre_context: lines.slice(0, 5), context_line: lines[5], post_context: lines.slice(6) };
}

function breadcrumbOf(place, timestamp, { hex, below }) {
  const http = () => ({
    type: 'http',
    category: 'http',
    data: {
      url: `https://api.shop.example/v2/orders/${below(900_000)}`,
      'http.method': 'GET',
      'http.query': `?page=${below(40)}&sort=date`,
      status_code: 200,
    },
  });
  const query = () => ({
    category: 'query',
    message: `SELECT id, total, status FROM orders WHERE account_id = $1 AND id > ${below(900_000)}`,
    data: { duration_ms: below(90), rows: below(20) },
  });
  const log = () => ({
    category: 'console',
    level: 'log',
    message: `Loaded cart ${hex(12)} with ${below(9)} items in ${below(300)} ms`,
    data: { logger: 'console' },
  });
  return { timestamp: timestamp - (BREADCRUMBS - place) / 50, ...[http, query, log][place % 3]() };
}

function requestOf(tenant, requestId, { hex, below }) {
  return {
    url: `https://${tenant}.shop.example/api/orders/${below(900_000)}/checkout`,
    method: 'POST',
    query_string: `step=${below(4)}&ref=email`,
    headers: {
      host: `${tenant}.shop.example`,
      'user-agent': `Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/${130 + below(12)}.0.0.0 Safari/537.36`,
      accept: 'application/json, text/plain, */*',
      'accept-encoding': 'gzip, deflate, br',
      'accept-language': 'en-US,en;q=0.9',
      'content-type': 'application/json',
      authorization: `Bearer ${hex(40)}`,
      'x-request-id': requestId,
    },
    data: JSON.stringify({ accountId: below(90_000), items: [{ sku: hex(8), quantity: 2 }] }),
  };
}

export function fullEnvelopeOf(bug, serial) {
  const dice = diceFor(serial);
  const { hex, below } = dice;
  const { type, message } = errorOf(bug, serial);
  const timestamp = Date.now() / 1000;
  const [id, requestId, tenant] = [hex(32), hex(24), `tenant-${below(TENANTS)}`];
  const frames = framesOf(bug).map((frame) => ({
    filename: frame.file,
    module: frame.file.split('/').at(-1),
    function: frame.function,
    lineno: frame.line,
    colno: frame.column,
    in_app: frame.file.includes('/src/'),
    ...(frame.file.startsWith('/') && sourceAround(frame.function, frame.line)),
  }));
  const mechanism = { type: 'auto.middleware.express', handled: false };
  const event = {
    exception: {
      values: [{ type, value: message, stacktrace: { frames: frames.toReversed() }, mechanism }],
    },
    event_id: id,
    level: 'error',
    platform: 'node',
    contexts: {
      trace: { trace_id: hex(32), span_id: hex(16) },
      runtime: { name: 'node', version: 'v20.20.2' },
      app: { app_start_time: '2026-01-05T08:00:00.000Z', app_memory: 2e8 + below(5e7) },
      os: { kernel_version: '6.8.0-1021', name: 'Debian', version: '12' },
      device: { arch: 'x64', memory_size: 16e9, free_memory: 4e9 + below(1e8), processor_count: 8 },
      culture: { locale: 'en-US', timezone: 'UTC' },
    },
    server_name: `web-${below(12)}`,
    timestamp,
    environment: 'production',
    release: `shop@2.${below(RELEASES)}.0`,
    sdk: { name: 'sentry.javascript.node', version: '10.0.0' },
    transaction: 'POST /api/orders/:id/checkout',
    user: { id: `user-${below(50_000)}` },
    tags: { tenant, request_id: requestId, region: ['eu', 'us', 'ap'][below(3)] },
    breadcrumbs: Array.from({ length: BREADCRUMBS }, (_, at) => breadcrumbOf(at, timestamp, dice)),
    request: requestOf(tenant, requestId, dice),
  };
  const lines = [{ event_id: id, sent_at: new Date() }, { type: 'event' }, event];
  return `${lines.map((line) => JSON.stringify(line)).join('\n')}\n`;
}
