import { setTimeout } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { builtInPlugins } from '../../plugins/index.js';
import { Cascade } from '../../server/engine/grouping/cascade.js';
import { Breaker } from '../../server/projects/plugins/registered/breaker.js';
import { Guest } from '../../server/projects/plugins/sandbox/guest.js';
import { Sandbox } from '../../server/projects/plugins/sandbox/sandbox.js';
import { Stopwatch } from '../../server/projects/plugins/sandbox/stopwatch.js';
import { eventually } from '../support/client.js';
import { times } from '../support/errors.js';
import { moduleOf } from '../support/registered.js';
import { eventOf, shareSandbox } from './keying.js';

const { keysOf, partsOf } = shareSandbox();

describe('what a plugin sees', () => {
  const input = {
    type: 'Error',
    message: 'Order 123456 of Zoë 🌾 failed',
    stack: 'Error: x\n    at pay (/app/pay.js:1:2)',
    causes: [{ message: 'User 987654 is gone' }],
    metadata: { cart: { size: 2 } },
  };

  test('the whole error, as an installed plugin does', async () => {
    const [json, time] = await partsOf(
      '(e) => ({ parts: [JSON.stringify({ ...e }), `${e.timestamp.getTime()}`] })',
      [input],
    );
    expect(JSON.parse(json)).toEqual(JSON.parse(JSON.stringify(eventOf(input))));
    expect(time).toBe('1000000000000');
  });

  test('frames of its own for each error, however many traces have come before', async () => {
    const source = { before: ['a'], line: '"\\\u2028</'.repeat(20), after: [] };
    const traces = times(400, (n) => n % 200).map((n) => ({
      frames: times(20, () => ({ function: `f${n}`, source })),
    }));
    const keys = await keysOf(
      `({ frames }) => {
        const parts = [frames[0].function, frames[0].source.before.join(), '' + frames.length];
        frames[0].function += '!';
        frames[0].source.before.push('!');
        frames.pop();
        return { parts };
      }`,
      traces.flatMap((trace) => times(3, () => trace)),
    );
    expect(keys.map(({ explanation }) => explanation.parts)).toEqual(
      traces.flatMap(({ frames }) => times(3, () => [frames[0].function, 'a', '20'])),
    );
  });

  test('the templates of the error and its causes', async () => {
    const key = (e, context) => ({ parts: [context.template(e), context.template(e.causes[0])] });
    const installed = new Cascade(
      [{ name: 'mine', version: 1, key }, ...builtInPlugins()],
      {},
    ).keyOf(eventOf(input));
    const [sandboxed] = await keysOf(String(key), [input]);
    expect(sandboxed.hash).toBe(installed.hash);
    expect(sandboxed.explanation.parts.join()).not.toMatch(/\d{6}/);
    expect(sandboxed.isMatchable).toBe(false);
  });

  test('no clock, time zone or randomness', async () => {
    vi.stubEnv('TZ', 'Asia/Tokyo');
    onTestFinished(() => void vi.unstubAllEnvs());
    const sandbox = new Sandbox();
    onTestFinished(() => sandbox.close());
    const values =
      'Date.now(), +new Date(), +new (new Date(0).constructor)(), new Date(0).getHours(), Math.random()';
    expect(
      await partsOf(`() => ({ parts: [[${values}].join()] })`, undefined, { sandbox }),
    ).toEqual(['0,0,0,0,0']);
  });

  test('nothing of the host', async () => {
    const names = [
      'process',
      'require',
      'fetch',
      'setTimeout',
      'performance',
      'std',
      'os',
      'WebAssembly',
    ];
    expect(
      await partsOf(
        `() => ({ parts: ['found', ...${JSON.stringify(names)}.filter((name) => name in globalThis)] })`,
      ),
    ).toEqual(['found']);
  });

  test("nothing of another project's copy", async () => {
    const counting =
      '() => ({ parts: [String((globalThis.calls = (globalThis.calls ?? 0) + 1))] })';
    for (const lane of ['a', 'b'])
      expect(await partsOf(counting, undefined, { lane })).toEqual(['1']);
  });
});

test.each([
  ['throw new Error("oops")', /Error: oops \(line 1, column \d+\)/],
  ['throw { code: 7 }', /\{"code":7\}/],
  ['const own = {}; own.own = own; throw own', /cannot be read/],
  ['for (;;) try { for (;;); } catch {}', /more than 250 ms/],
  ['/^(a+)+$/.test("a".repeat(60) + "!")', /more than 250 ms/],
  ['const all = []; for (;;) all.push(new ArrayBuffer(1e6))', /32 MB/],
  ['"x".repeat(2 ** 29)', /32 MB/],
  ['for (globalThis.list = {}; ; ) list = { list }', /memory|250 ms/],
  ['(function again() { again(); })()', /stack/],
  ['JSON.parse("[".repeat(1e6))', /stack/],
  ['return { parts: ["x".repeat(1e5)] }', /more than 16384 characters/],
  ['return Promise.resolve({ parts: ["a"] })', /synchronous/],
  ['return import("node:fs")', /synchronous/],
  ['return "text"', /verdict/],
  ['return () => {}', /verdict.parts/],
  ['return { parts: [] }', /verdict.parts/],
  ['return { parts: [undefined] }', /verdict.parts\[0\]/],
  ['return { parts: ["a"], groupId: 1 }', /groupId/],
  ['return { parts: ["a"], namespace: "fingerprint" }', /namespace/],
  ['return { drop: true }', /verdict.drop/],
  ['return { drop: "all", parts: ["a"] }', /parts/],
])('`%s` fails that one error only', async (body, reason) => {
  const key = `(e) => { if (e.message === 'bad') { ${body} } return { parts: ['good'] }; }`;
  const keys = await keysOf(key, [{ message: 'ok' }, { message: 'bad' }, { message: 'ok' }]);
  expect(keys.map(({ explanation }) => explanation.plugin)).toEqual(['mine', 'message', 'mine']);
  expect(keys[1].explanation.steps[0]).toMatchObject({
    outcome: 'failed',
    reason: expect.stringMatching(reason),
  });
});

test('a refinement with no parts only gives a title', async () => {
  const [plain] = await keysOf('() => null');
  const [titled] = await keysOf(`() => ({ parts: [], refinesDefault: true, title: 'Mine' })`);
  expect(titled).toMatchObject({ hash: plain.hash, title: 'Mine', isMatchable: true });
});

test('time spent waiting for the machine is not held against a plugin', async () => {
  const guest = await Guest.create();
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 10_000));
  const loaded = guest.load(`for (let i = 0; i < 20000; i++); ${moduleOf('() => null')}`);
  clock.mockRestore();
  expect(now).toBeGreaterThan(10_000);
  expect(loaded).toEqual({ json: '{"name":"mine","version":1,"hooks":["key"]}' });
});

test.each([
  [400, 24_000],
  [25_000, 0],
])('%i traces of %i characters leave a plugin most of its memory', async (count, length) => {
  // Of so many calls, one might meet a pause of the machine.
  const stopwatch = vi.spyOn(Stopwatch.prototype, 'hasWorked').mockReturnValue(false);
  onTestFinished(() => stopwatch.mockRestore());
  const guest = await Guest.create();
  const key = `(e) => ({ parts: [e.message ? new ArrayBuffer(20e6).byteLength : e.frames.length] })`;
  guest.load(moduleOf(key));
  for (let n = 0; n < count; n += 1) {
    const error = ['[{},""]', JSON.stringify([{ file: `${n}`.padEnd(length) }]), '{}'];
    // Frames are kept from their second coming.
    times(2, () => guest.key(error, '{}'));
  }
  expect(guest.key(['[{"message":"large"},""]', '[]', '{}'], '{}')).toEqual({
    json: '{"parts":[20000000]}',
  });
});

test('many errors keep their order across batches', async () => {
  const inputs = Array.from({ length: 600 }, (_, index) => ({ message: `${index}` }));
  const keys = await keysOf('(e) => ({ parts: [e.message] })', inputs);
  expect(keys.map(({ explanation }) => ({ message: explanation.parts[0] }))).toEqual(inputs);
});

test('threads start on demand, are bounded, and go when idle', async () => {
  const sandbox = new Sandbox({ mostThreads: 2, idleMs: 20 });
  onTestFinished(() => sandbox.close());
  expect(sandbox.threadCount).toBe(0);
  const lanes = ['a', 'b', 'c', 'd'];
  const all = Promise.all(
    lanes.map((lane) => partsOf(`() => ({ parts: ['${lane}'] })`, undefined, { sandbox, lane })),
  );
  await setTimeout(0);
  expect(sandbox.threadCount).toBe(2);
  expect((await all).flat()).toEqual(lanes);
  await eventually(() => expect(sandbox.threadCount).toBe(0));
});

test('overruns trip the breaker only when they come close together', () => {
  const after = (gapMs) => {
    const breaker = new Breaker();
    for (let count = 0; count < 10; count += 1) {
      breaker.note({ failure: 'Slow.', overran: true }, count * gapMs);
      breaker.note({}, count * gapMs);
    }
    return breaker.reason;
  };
  expect(after(1000)).toMatch(/5 times in a minute/);
  expect(after(20_000)).toBeUndefined();
});

test('promises that a plugin leaves behind do not fill its memory', async () => {
  const key = `() => (Promise.resolve(new ArrayBuffer(2e6)).then(() => {}), { parts: ['a'] })`;
  const keys = await keysOf(key, Array(30).fill({ message: 'm' }));
  expect(keys.map(({ explanation }) => explanation.plugin)).toEqual(Array(30).fill('mine'));
});
