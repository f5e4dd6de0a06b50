import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countKeys, keyOf } from '../../support/engine.js';
import { times } from '../../support/errors.js';

const RUNS = { seed: 7, numRuns: 200 };
const PLATFORMS = 'node python java go csharp ruby php rust native other'.split(' ');
const SCRAPS = [
  ...'<>()[]{}$#*?./\\:@_ 0'.split(''),
  '::',
  'abort',
  'panic',
  'lambda',
  'index.js',
  '__proto__',
];

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...SCRAPS) }),
);
const anyFrame = fc.record(
  {
    function: text,
    module: text,
    file: text,
    package: text,
    column: fc.nat(),
    inApp: fc.boolean(),
  },
  { requiredKeys: [] },
);
const hex = fc.integer({ min: 0x1000_0000, max: 0x9fff_ffff }).map((value) => value.toString(16));
const build = fc.record({
  hash: hex,
  count: fc.nat(9999),
  line: fc.integer({ min: 1, max: 5000 }),
});

test('no frames make the plugin fail', () => {
  const error = fc.record({
    type: fc.constantFrom('Error', 'RecursionError', 'SIGSEGV'),
    platform: fc.constantFrom(...PLATFORMS),
    frames: fc.array(anyFrame),
    causes: fc.array(fc.record({ type: fc.constant('Error'), frames: fc.array(anyFrame) }), {
      maxLength: 2,
    }),
  });
  fc.assert(
    fc.property(error, (input) => {
      expect(keyOf(input).explanation.steps.map(({ outcome }) => outcome)).not.toContain('failed');
    }),
    RUNS,
  );
});

test.each([
  [
    'node',
    ({ hash, count }) => ({
      function: `draw$${count}`,
      file: `https://a.example/${count}.${hash}.js?v=${count}`,
    }),
  ],
  ['python', ({ hash }) => ({ function: 'draw', file: `/srv/${hash}/shop/views.py` })],
  ['java', ({ count }) => ({ module: `shop.Cart$${count}`, function: `lambda$draw$${count}` })],
  ['go', ({ count }) => ({ module: 'shop', function: `Draw.func${count}` })],
  ['csharp', ({ count }) => ({ module: `Shop.Cart.<Draw>d__${count}`, function: 'MoveNext' })],
  [
    'ruby',
    ({ count }) => ({ function: `_cart_erb__${count}_${count}`, file: `/r${count}/cart.erb` }),
  ],
  [
    'php',
    ({ hash, line }) => ({ function: `{closure:/${hash}/a.php:${line}}`, file: `/${hash}/a.php` }),
  ],
  ['rust', ({ hash }) => ({ function: `shop::draw::h${hash}${hash}` })],
  [
    'native',
    ({ count }) => ({ function: `draw.constprop.${count}`, package: `libshop.so.${count}` }),
  ],
])('a new %s build keeps the key', (platform, frameOf) => {
  const errorOf = (made) => ({
    type: 'Error',
    platform,
    frames: [{ ...frameOf(made), line: made.line }],
  });
  fc.assert(
    fc.property(build, build, (one, other) => {
      expect(countKeys([errorOf(one), errorOf(other)])).toBe(1);
    }),
    { ...RUNS, numRuns: 50 },
  );
});

const framesOf = (names) => names.map((name) => ({ function: name, file: 'tree.py' }));
const cycles = fc.uniqueArray(fc.constantFrom('walk', 'visit', 'enter', 'descend'), {
  minLength: 1,
});

test('the depth of a recursion keeps the key', () => {
  fc.assert(
    fc.property(cycles, fc.integer({ min: 2, max: 40 }), (cycle, depth) => {
      const errors = [1, depth].map((turns) => ({
        type: 'KeyError',
        frames: framesOf(['leaf', ...times(turns, () => cycle).flat(), 'main']),
      }));
      expect(countKeys(errors)).toBe(1);
    }),
    RUNS,
  );
});

test('an overflow keeps the key wherever it is cut', () => {
  const cut = fc.record({
    start: fc.nat(3),
    length: fc.integer({ min: 10, max: 60 }),
    leaf: fc.subarray(['len', 'hash']),
  });
  fc.assert(
    fc.property(cycles, cut, cut, (cycle, ...cuts) => {
      const errors = cuts.map(({ start, length, leaf }) => ({
        type: 'RecursionError',
        frames: framesOf(
          [
            ...leaf,
            ...times(70, () => cycle)
              .flat()
              .slice(start),
          ].slice(0, length),
        ),
      }));
      expect(countKeys(errors)).toBe(1);
    }),
    RUNS,
  );
});

test('the order and number of members keep the key', () => {
  const names = ['fetch', 'parse', 'store'];
  const aggregateOf = (members) => ({
    type: 'ExceptionGroup',
    frames: framesOf(['gather']),
    causes: members.map((name) => ({
      type: 'OSError',
      relation: 'member',
      frames: framesOf([name]),
    })),
  });
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...names)), (more) => {
      expect(countKeys([aggregateOf(names), aggregateOf([...more, ...names])])).toBe(1);
    }),
    RUNS,
  );
});
