import { expect, test } from 'vitest';
import { SIZES } from '../../server/event/sizes.js';
import { parsed, traceText } from './traces.js';

const namesOf = ({ frames }) => frames.map((frame) => frame.function);
const depthOf = ({ causes }) => (causes[0] ? 1 + depthOf(causes[0]) : 0);
const JAVA =
  'java.io.IOException: full\n\tat shop.Cart.save(Cart.java:3)\n\tat shop.Till.run(Till.java:9)';
const NODE = 'Error: full\n    at save (/srv/cart.js:3:1)\n    at run (/srv/till.js:9:1)';

test('what the sender states wins over the trace', () => {
  const error = parsed({ type: 'DiskError', message: 'no room', stack: JAVA });
  expect(error).toMatchObject({ type: 'DiskError', message: 'no room', platform: 'java' });
  expect(namesOf(error)).toEqual(['save', 'run']);
});

test("a sender's frames get inApp unless they have it", () => {
  const frames = [
    { file: '/srv/node_modules/pg/client.js' },
    { file: '/srv/node_modules/shop/cart.js', inApp: true },
    { file: '/srv/till.js' },
  ];
  for (const platform of ['Node.js', undefined]) {
    expect(parsed({ frames, platform }).frames.map(({ inApp }) => inApp)).toEqual([
      false,
      true,
      true,
    ]);
  }
});

test.each([
  'the till is\non fire',
  'cannot reach https://example.com/@shop:5432\nnor shop@db:5433',
  'failed\nat 10:15:02',
  'failed\nat least one item (or more) is needed',
  'two problems:\n1: no price\n2: no name',
])('%j is not a trace', (text) => {
  const expected = { platform: undefined, type: undefined, message: text, frames: [], causes: [] };
  expect(parsed({ stack: text })).toEqual(expected);
  expect(parsed({ message: text })).toEqual(expected);
});

test.each([
  ['TypeError: no price', 'TypeError', 'no price'],
  ["[Error: ENOENT: no such file] {\n  code: 'ENOENT'\n}", 'Error', 'ENOENT: no such file'],
  [`Cannot save the cart ${NODE}`, 'Error', 'full'],
  [`ERROR shop.Cart - Cannot save: 7 items\n${JAVA}`, 'java.io.IOException', 'full'],
])('finds the type and message of %j', (stack, type, message) => {
  expect(parsed({ stack })).toMatchObject({ type, message });
});

test.each([
  ['folded by rsyslog', JAVA.replaceAll('\n\t', '#012#011')],
  ['encoded twice', JSON.stringify(JAVA).slice(1, -1)],
  ['on one line', JAVA.replaceAll('\n\t', ' ')],
  ['on one line, from Node', NODE.replaceAll('\n', '')],
  ['with no "at"', JAVA.replaceAll('at ', '')],
  ['wrapped after "at"', JAVA.replaceAll('at ', 'at \n')],
  ['quoted in mail', JAVA.replace(/^/gm, '> ')],
  ['under an unknown prefix', NODE.replace(/^/gm, (_, at) => `<till ${at}> `)],
  ['cut in the middle', JAVA.replace('3)\n', '3)\n…[truncated]\n')],
  ['copied from a console', 'Uncaught Error: full\nsave @ cart.js:3\nrun @ till.js:9'],
])('reads a trace %s', (_name, stack) => {
  const error = parsed({ stack });
  expect([error.message, ...namesOf(error)]).toEqual(['full', 'save', 'run']);
});

test('the platform decides between a trace and one that its message quotes', () => {
  const stack = JAVA.replace('full', `worker failed\n${traceText('python/note')}`);
  expect(parsed({ stack, platform: 'Kotlin' }).type).toBe('java.io.IOException');
  expect(parsed({ stack, platform: 'python3' }).type).toBe('ValueError');
});

test("reads the members of Deno's AggregateError", () => {
  const member = NODE.replace(/^/gm, '    ');
  const error = parsed({
    stack: `AggregateError: none\n${member}\n${member}\n    at any (file:///a.ts:1:1)`,
  });
  expect([error, ...error.causes].map(namesOf)).toEqual([
    ['any'],
    ['save', 'run'],
    ['save', 'run'],
  ]);
});

test('keeps the innermost frames of a deep stack, and a bounded chain of causes', () => {
  const deep = JAVA + '\n\tat shop.Till.loop(Till.java:1)'.repeat(1000);
  const error = parsed({ stack: deep + '\nCaused by: shop.Fault\n\t... 1002 more'.repeat(200) });
  expect(error.frames).toHaveLength(SIZES.frames);
  expect(error.frames[0]?.function).toBe('save');
  expect(depthOf(error)).toBe(SIZES.causes);
});
