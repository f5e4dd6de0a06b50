import { hash } from 'node:crypto';

const NOUNS = [
  'cart',
  'order',
  'invoice',
  'profile',
  'search',
  'coupon',
  'stock',
  'review',
  'refund',
  'parcel',
];
const VERBS = [
  'load',
  'save',
  'price',
  'check',
  'render',
  'queue',
  'merge',
  'export',
  'notify',
  'cancel',
];

/** A name with no digits for masks to take, and a different one for each number. */
function nameOf(number) {
  const words = String(number)
    .padStart(2, '0')
    .split('')
    .map((digit, place) => (place === 0 ? VERBS : NOUNS)[digit]);
  return words
    .map((word, place) => (place === 0 ? word : word[0].toUpperCase() + word.slice(1)))
    .join('');
}

export function framesOf(bug) {
  const own = [0, 1, 2, 3, 4, 5].map((depth) => ({
    function: depth === 0 ? nameOf(bug) : `${nameOf(bug % 100)}${'Step'.repeat(depth)}`,
    file: `/srv/shop/src/${NOUNS[(bug + depth) % 10]}/service.js`,
  }));
  const library = ['handle', 'next', 'dispatch', 'processParams', 'trimPrefix'].map((name) => ({
    function: `Layer.${name}`,
    file: '/srv/shop/node_modules/express/lib/router/layer.js',
  }));
  const scheduler = {
    function: 'process.processTicksAndRejections',
    file: 'node:internal/process/task_queues',
  };
  return [...own, ...library, scheduler].map((frame, depth) => ({
    ...frame,
    line: 20 + depth * 7,
    column: 9,
  }));
}

/** One occurrence of a bug, with a twelve-frame V8 trace and ids that differ each time. */
export function errorOf(bug, serial) {
  const message = `Could not ${nameOf(bug)} for order ${100_000 + serial} of user u_${(serial * 7919).toString(16)}a1 after ${serial % 900} ms`;
  const lines = framesOf(bug).map(
    (frame) => `    at ${frame.function} (${frame.file}:${frame.line}:${frame.column})`,
  );
  return { type: 'TypeError', message, stack: [`TypeError: ${message}`, ...lines].join('\n') };
}

const hex = (serial, length) => hash('sha256', `${length} ${serial}`, 'hex').slice(0, length);

/** The same bug as a Sentry SDK sends it, in about 2 KB. Each has its own ids, time and user. */
export function envelopeOf(bug, serial) {
  const { type, message } = errorOf(bug, serial);
  const id = hex(serial, 32);
  const sent = new Date();
  const frames = framesOf(bug)
    .slice(0, 9)
    .map((frame) => ({
      filename: frame.file,
      function: frame.function,
      lineno: frame.line,
      colno: frame.column,
      in_app: frame.file.includes('/src/'),
    }));
  const event = {
    event_id: id,
    timestamp: sent.getTime() / 1000,
    platform: 'node',
    level: 'error',
    release: `shop@2.${serial % 3}.0`,
    environment: 'production',
    server_name: `web-${serial % 4}`,
    sdk: { name: 'sentry.javascript.node', version: '10.0.0' },
    user: { id: `user-${serial % 5003}` },
    tags: { region: ['eu', 'us', 'ap'][serial % 3] },
    contexts: {
      runtime: { name: 'node', version: 'v20.20.2' },
      trace: { trace_id: hex(serial, 31) + '0', span_id: hex(serial, 16) },
    },
    breadcrumbs: [
      { timestamp: sent.getTime() / 1000, category: 'http', message: `GET /orders/${serial}` },
    ],
    exception: {
      values: [
        {
          type,
          value: message,
          mechanism: { type: 'generic', handled: true },
          stacktrace: { frames: frames.toReversed() },
        },
      ],
    },
  };
  const lines = [{ event_id: id, sent_at: sent }, { type: 'event' }, event];
  return `${lines.map((line) => JSON.stringify(line)).join('\n')}\n`;
}
