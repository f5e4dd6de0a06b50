import { readFileSync } from 'node:fs';
import { runInNewContext, runInThisContext } from 'node:vm';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Guest } from '../../server/projects/plugins/sandbox/guest.js';
import { Stopwatch } from '../../server/projects/plugins/sandbox/stopwatch.js';
import { moduleOf } from '../support/registered.js';
import { shareSandbox } from './keying.js';

const { keysOf, partsOf } = shareSandbox();

const sample = (arbitrary) => fc.sample(arbitrary, { numRuns: 400, seed: 1 });
const textOf = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((some) => some.join(''));
const odd = textOf(
  ..."aB0=&+%?#/\\:@. ~!*'\0\né中".split(''),
  '🌾',
  '%41',
  '%e9',
  '%C3%A9',
  '..',
  '\ud800',
  '80',
);
const url = fc.oneof(
  fc.webUrl({ withQueryParameters: true, withFragments: true }),
  fc
    .tuple(fc.constantFrom('', 'https://', 'http://é.test/', 'file:///', 'app:', 'ws://[::1]'), odd)
    .map((pieces) => pieces.join('')),
);

/** Runs the function on each list of arguments, in Node and in the sandbox. */
async function expectAsNode(source, inputs) {
  // Of so many calls, one might meet a pause of the machine.
  const stopwatch = vi.spyOn(Stopwatch.prototype, 'hasWorked').mockReturnValue(false);
  onTestFinished(() => stopwatch.mockRestore());
  const key = `({ input }) => {
    try { return { value: (${source})(...input) }; } catch ({ name, code }) { return { name, code }; }
  }`;
  const guest = await Guest.create();
  guest.load(moduleOf(key));
  const inNode = runInThisContext(key);
  const expected = inputs.map((input) => ({ input, json: JSON.stringify(inNode({ input })) }));
  expect(expected.some(({ json }) => json.startsWith('{"value"'))).toBe(true);
  expect(
    inputs.map((input) => ({
      input,
      ...guest.key([JSON.stringify([{ input }, '']), '[]', '{}'], '{}'),
    })),
  ).toEqual(expected);
}

const PARTS = 'href protocol username password host hostname port pathname search hash'.split(' ');
const READ = `[${JSON.stringify(PARTS)}.map((part) => url[part]), url.origin, url, [...url.searchParams]]`;

test('URL parses as in Node', () =>
  expectAsNode(
    `(...given) => { const url = new URL(...given); return [URL.canParse(...given), ${READ}]; }`,
    sample(fc.oneof(fc.tuple(url), fc.tuple(odd, url))),
  ));

test('URL changes as in Node', () =>
  expectAsNode(
    `(href, part, value) => {
      if (!URL.canParse(href)) return null;
      const url = new URL(href);
      const params = url.searchParams;
      url[part] = value;
      const before = [url.href, [...params]];
      params.append('z', value);
      params.sort();
      return [before, ${READ}];
    }`,
    sample(fc.tuple(url, fc.constantFrom(...PARTS), fc.oneof(odd, url))),
  ));

test('URLSearchParams works as in Node', () => {
  const name = fc.oneof(fc.constantFrom('a', 'B'), odd);
  const method = fc.constantFrom('append', 'delete', 'get', 'getAll', 'has', 'set', 'sort');
  const init = fc.oneof(odd, fc.array(fc.tuple(name, odd)), fc.dictionary(name, odd));
  return expectAsNode(
    `(init, calls) => {
      const params = new URLSearchParams(init);
      const results = calls.map(([method, ...given]) => params[method](...given));
      params.forEach((value, name) => results.push(name + value));
      return [results, params.size, '' + new URLSearchParams(params), [...params.keys(), ...params.values()]];
    }`,
    sample(fc.tuple(init, fc.array(fc.tuple(method, name, odd)))),
  );
});

test('TextEncoder works as in Node', () =>
  expectAsNode(
    `(text) => {
      const target = new Uint8Array(7);
      return [[...new TextEncoder().encode(text)], new TextEncoder().encodeInto(text, target), [...target]];
    }`,
    sample(fc.tuple(odd)),
  ));

test('TextDecoder works as in Node', () => {
  const bytes = fc
    .array(
      fc.constantFrom([0], [65], [0xc3], [0xa9], [0xef, 0xbb, 0xbf], [0xf0, 0x9f], [0x8c, 0xbe]),
    )
    .map((pieces) => pieces.flat());
  return expectAsNode(
    `(label, options, first, second) => {
      const decoder = new TextDecoder(label, options);
      return [
        decoder.encoding,
        decoder.decode(new Uint8Array([7, ...first]).subarray(1), { stream: true }) +
          decoder.decode(new Uint8Array(second).buffer),
        decoder.decode(new Uint8Array(first)),
      ];
    }`,
    sample(
      fc.tuple(
        fc.constantFrom('utf8', 'utf-16le', 'shift_jis', 'none'),
        fc.record({ fatal: fc.boolean(), ignoreBOM: fc.boolean() }),
        bytes,
        bytes,
      ),
    ),
  );
});

test.each(['atob', 'btoa'])('%s works as in Node', (name) =>
  expectAsNode(name, sample(fc.tuple(fc.oneof(odd, fc.base64String())))),
);

test('structuredClone works as in Node', async () => {
  await expectAsNode('structuredClone', sample(fc.tuple(fc.jsonValue({ maxDepth: 3 }))));
  const cases = [
    ['new Date(5)', 'copy.getTime()'],
    ['/a/gi', 'String(copy)'],
    ['new Map([[{ a: 1 }, new Set([2])]])', '[...copy].map(([key, set]) => [key, [...set]])'],
    ['new Uint16Array([1, 2, 3]).subarray(1)', '[...copy, copy.buffer === value.buffer]'],
    ['new DataView(new ArrayBuffer(4), 1, 2)', '[copy.byteOffset, copy.byteLength]'],
    ['new RangeError("m", { cause: [1] })', '[copy.name, copy.message, copy.cause]'],
    ['((a) => (a.push(a, 1n), a))([])', '[copy[0] === copy, typeof copy[1]]'],
    ['new (class { a = 1; get b() { return 2; } })()', '[copy, copy.b]'],
    ['JSON.parse(\'{"__proto__":1}\')', 'copy'],
    ['[1, , 3]', 'Object.keys(copy)'],
    ['Object("a")', 'copy.valueOf()'],
    ...['{ a() {} }', 'Symbol()', 'new WeakMap()', 'Promise.resolve()'].map((one) => [one, '0']),
  ];
  await expectAsNode(
    `(make, read) => {
      const value = eval('(' + make + ')'), copy = structuredClone(value);
      return [copy === value, eval(read)];
    }`,
    cases,
  );
});

test("the docs list the globals that are not JavaScript's own", async () => {
  const page = readFileSync('docs/reference/registered-plugins.md', 'utf8');
  const cells = /### Globals\n[^#]*/.exec(page)[0].match(/^\| `[^|]*/gm);
  const listed = cells.join().match(/\w+/g);
  // QuickJS has a few that are newer than some versions of Node, and one error of its own.
  const own = runInNewContext('Object.getOwnPropertyNames(globalThis)')
    .filter((name) => name !== 'console')
    .concat('Iterator', 'Float16Array', 'InternalError');
  const found = await partsOf(
    '() => ({ parts: Object.getOwnPropertyNames(globalThis).filter((name) => globalThis[name]) })',
  );
  expect(found.filter((name) => !own.includes(name)).sort()).toEqual(listed.sort());
});

test('a plugin can log, and bring its own copy of a global', async () => {
  const key = `() => { console.table([]); globalThis.URL = 'mine'; return { parts: [URL] }; }`;
  expect(await partsOf(key)).toEqual(['mine']);
});

test.each([
  ['new URL("nowhere")', /TypeError: Invalid URL \(line 1, column \d+\)/],
  ['new URL("http://" + "é".repeat(2e4))', /at most 16384/],
  ['btoa("x".repeat(2e5))', /at most 131072/],
  [
    'for (const text = "a=b&".repeat(3e4); ; ) try { new URLSearchParams(text) } catch {}',
    /250 ms/,
  ],
  ['const all = [], one = new ArrayBuffer(4e6); for (;;) all.push(structuredClone(one))', /32 MB/],
])('`%s` fails that one error only', async (body, reason) => {
  const key = `(e) => { if (e.message === 'bad') { ${body} } return { parts: [btoa('good')] }; }`;
  const [bad, good] = await keysOf(key, [{ message: 'bad' }, { message: 'ok' }]);
  expect(bad.explanation.steps[0].reason).toMatch(reason);
  expect(good.explanation.parts).toEqual([btoa('good')]);
});
