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
