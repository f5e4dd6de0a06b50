import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { afterEach, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { builtInPlugins } from '../../plugins/index.js';
import { rulesPlugin } from '../../plugins/rules/index.js';
import { sourceMapKind } from '../../server/artifacts/source-maps/source-map-kind.js';
import { Symbolicator } from '../../server/artifacts/symbolicator.js';
import { cleanError } from '../../server/engine/event/clean-error.js';
import { Cascade } from '../../server/engine/grouping/cascade.js';
import { interner, USUAL_CAPACITY } from '../../server/engine/interning/trace-interner.js';
import { parseEvent } from '../../server/ingest/protocols/sentry/parse-event.js';
import { translateSentry } from '../../server/ingest/protocols/sentry/translate.js';
import { compact } from '../../server/ingest/keyed-error.js';
import { perTrace } from '../../server/plugin.js';
import { Sandbox } from '../../server/projects/plugins/sandbox/sandbox.js';
import { sandboxedPlugin } from '../../server/projects/plugins/sandbox/sandboxed-plugin.js';
import { CASE_FILES, casesIn } from '../support/cases.js';
import { eventOf } from '../support/engine.js';
import { moduleOf } from '../support/registered.js';

beforeEach(() => interner.reset(USUAL_CAPACITY));
afterEach(() => interner.reset(USUAL_CAPACITY));

const NOW = new Date(Date.UTC(2026, 0, 1));
const symbolicator = new Symbolicator({ kinds: [sourceMapKind()], knownKindsOf: () => [] });

const withOptions = (options) =>
  new Cascade(builtInPlugins(), { plugins: { 'stack-trace': { options } } });
const withFirst = (plugin) => new Cascade([plugin, ...builtInPlugins().slice(1)], {});
const withRule = (format, source) => withFirst(rulesPlugin([{ id: 1, name: 'r', format, source }]));

const USUAL = withOptions({});
const OTHER_CASCADES = [
  withOptions({ stackFrameDepth: 1 }),
  withOptions({ lineNumbers: true }),
  withRule('sentry-stack', 'function:*e* -app'),
  withRule('sentry-stack', 'function:* max-frames=1'),
  withRule('sentry-fingerprint', 'type:* -> {{ default }} {{ level }}'),
];

/** The key, the explanation and the stored bytes, as intake makes them. Text is a Sentry event. */
async function outcomeOf(sent, cascade = USUAL) {
  const input =
    typeof sent === 'string' ? translateSentry(parseEvent(sent)) : structuredClone(sent);
  const [{ error, event }] = await symbolicator.symbolicateNew(1, [cleanError(input, NOW, 'e')]);
  const [key] = await cascade.keysOf([event]);
  return JSON.stringify([key, compact({ error, event }, key)]);
}

async function outcomesOf(arrivals) {
  const outcomes = [];
  for (const [sent, cascade] of arrivals) outcomes.push(await outcomeOf(sent, cascade));
  return outcomes;
}

async function expectOnlySpeedToChange(arrivals, capacity = USUAL_CAPACITY) {
  interner.reset(0);
  const expected = await outcomesOf(arrivals);
  expect(interner.size).toBe(0);
  interner.reset(capacity);
  expect(await outcomesOf(arrivals)).toEqual(expected);
  expect(await outcomesOf(arrivals.toReversed())).toEqual(expected.toReversed());
  expect(interner.size).toBeGreaterThan(0);
}

const printed = (message, name = 'inner') => ({
  type: 'Error',
  message,
  stack: `Error: ${message}\n    at ${name} (/app/a.js:1:1)\n    at outer (/app/b.js:2:1)`,
});

function listed(error) {
  const { type, message, frames, causes, platform } = eventOf(error);
  return { type, message, frames, causes, platform };
}

function asSentryEvent({ type, message, frames, platform }) {
  const stacktrace = {
    frames: frames.toReversed().map((frame) => ({
      function: frame.function,
      module: frame.module,
      filename: frame.file,
      lineno: frame.line,
      context_line: frame.source?.line,
    })),
  };
  return JSON.stringify({ platform, exception: [{ type, value: message, stacktrace }] });
}

const MESSAGES = [
  "Cannot read properties of undefined (reading 'total')",
  "Cannot read properties of undefined (reading 'items')",
  'Maximum call stack size exceeded',
  "job.rb:3:in `perform': the worker failed",
];

/** The same stack, with one thing changed at a time. */
function variantsOf(error) {
  const { stack, message = eventOf(error).message } = error;
  const said = (other) => ({ ...error, message: other, stack: stack?.replace(message, other) });
  const file = eventOf(error).frames[0]?.file ?? 'none';
  const changes = [
    { type: 'TypeError' },
    { platform: 'java' },
    { release: '1' },
    { release: '2' },
    { release: '2', bundleId: 'b' },
    { release: '2', debugIds: { [file]: 'a' } },
    { release: '2', debugIds: { [file]: 'b' } },
    { environment: 'staging' },
    { transaction: 'GET /cart' },
    { messageTemplate: 'failed: %s' },
    { release: '2', causes: [printed('first')] },
    { release: '2', causes: [listed(printed('first', 'other'))] },
    {
      release: '2',
      causes: [{ frames: [{ function: 'third', file: '/c.js', line: 1, column: 1 }] }],
    },
  ];
  return [...MESSAGES.map(said), ...changes.map((change) => ({ ...error, ...change }))];
}

const errorsIn = (file) => casesIn(file).flatMap(({ events }) => events);

describe('switching interning off changes no key, explanation or stored byte', () => {
  test.each(CASE_FILES)('of %s', async (file) => {
    const arrivals = errorsIn(file).flatMap((error, at) => {
      const asList = listed(error);
      if (asList.frames.length === 0) return [[error], [error]];
      const forms = [error, asList, asSentryEvent(asList)];
      const repeats = [...forms, ...forms].map((sent) => [sent]);
      // Variants cost the most, and the errors of one case are much alike.
      if (at % 3 > 0) return repeats;
      return [
        ...repeats,
        ...variantsOf(error).map((sent) => [sent]),
        ...OTHER_CASCADES.map((cascade) => [error, cascade]),
      ];
    });
    await expectOnlySpeedToChange(arrivals);
  });

  test('where traces are dropped all the time', async () => {
    const errors = errorsIn('stacks.jsonl').flatMap((error) => [error, listed(error)]);
    const arrivals = errors.flatMap((error, at) => [[error], [errors[at >> 1]], [error], [error]]);
    await expectOnlySpeedToChange(arrivals, 100_000);
    expect(interner.size).toBeLessThanOrEqual(100_000);
  });

  test('where frames differ in any one field, or must be cut and scrubbed', async () => {
    const source = { before: ['a'], line: 'b', after: ['c'] };
    const frame = { function: 'f', module: 'm', package: 'p', file: 'a.js', line: 1, source };
    const changes = [
      {},
      ...['function', 'module', 'package', 'file'].map((name) => ({ [name]: 'other' })),
      { line: 2 },
      { column: 2 },
      { inApp: false },
      { source: { ...source, line: 'other' } },
      { source: { ...source, before: ['z'] } },
      { source: { ...source, before: [], after: ['a', 'c'] } },
      { function: 'f'.repeat(5000), file: 'https://shop.test/a.js?token=hunter2' },
    ];
    const errors = changes.map((change) => ({ causes: [{ frames: [{ ...frame, ...change }] }] }));
    await expectOnlySpeedToChange(errors.flatMap((error) => [[{ type: 'E', ...error }]]));
  });

  test('where a message looks like a frame of another runtime', async () => {
    const messages = ['m', "job.rb:3:in `perform': failed", '{file,"job.erl"}', 'a \u001B[31mb'];
    await expectOnlySpeedToChange(messages.map((message) => [printed(message)]));
  });

  test('for a plugin in the sandbox', async () => {
    const sandbox = new Sandbox();
    onTestFinished(() => sandbox.close());
    const source = moduleOf('(error) => ({ parts: [JSON.stringify(error.frames)] })');
    const placement = { sandbox, lane: 'a', id: 'a' };
    const echo = sandboxedPlugin({ name: 'echo', version: 1, source }, '{}', placement);
    const rules = rulesPlugin([
      { id: 1, name: 'r', format: 'sentry-stack', source: 'function:outer -app' },
    ]);
    const cascades = [new Cascade([echo], {}), new Cascade([rules, echo], {})];
    expect(await outcomeOf(printed('m'), cascades[0])).toContain('"outcome":"keyed"}');
    const errors = [printed('m'), printed('m', 'other'), listed(printed('m'))];
    await expectOnlySpeedToChange(errors.flatMap((error) => cascades.map((one) => [error, one])));
  });
});

test.each([
  ['reorders the frames', ({ frames }) => frames.reverse()],
  ['drops a frame', ({ frames }) => frames.pop()],
  ['replaces a frame', ({ frames }) => (frames[1] = { function: 'poison' })],
  ['renames a frame', ({ frames }) => (frames[0].function = 'poison')],
  ['edits a source line', ({ frames }) => (frames[0].source.line = 'poison')],
  ['adds to the lines before', ({ frames }) => frames[0].source.before.push('poison')],
])('a plugin that %s changes no later error', async (_what, change) => {
  const careless = withFirst({ name: 'careless', version: 1, key: (error) => void change(error) });
  const frames = ['a', 'b'].map((name) => ({ function: name, source: { line: `${name}()` } }));
  const errors = [printed('m'), { type: 'Error', frames }, asSentryEvent({ type: 'E', frames })];
  await expectOnlySpeedToChange(
    errors.flatMap((error) => [careless, careless, careless, USUAL].map((one) => [error, one])),
  );
});

describe('perTrace', () => {
  const counted = () => {
    let runs = 0;
    return perTrace((frames, label) => `${(runs += 1)}: ${frames[0].function} ${String(label)}`);
  };
  const sentry = (message) => translateSentry(parseEvent(asSentryEvent(listed(printed(message)))));

  test.each([
    ['printed', printed],
    ['listed', (message) => listed(printed(message))],
    ["Sentry's", sentry],
  ])(
    'gives one result for %s frames that recur, and another for other arguments',
    (_form, errorOf) => {
      const errors = ['a', 'b', 'c', 'd', 'e'].map((message) => errorOf(message));
      const derive = counted();
      const results = errors.map((error) => derive(eventOf(error).frames, 'x'));
      expect(new Set(results.slice(1)).size).toBe(1);
      expect(derive(eventOf(errors[4]).frames, 'y')).toMatch(/: inner y$/);
    },
  );

  test('keeps a bounded number of results for a trace', () => {
    const derive = counted();
    const sizeAfter = (from) => {
      for (let label = from; label < from + 100; label += 1)
        derive(eventOf(printed('m')).frames, label);
      return interner.size;
    };
    // From then on the results are of one length.
    for (const from of [100, 200, 300, 400]) sizeAfter(from);
    expect(sizeAfter(500)).toBe(sizeAfter(600));
  });

  test('still gives some kept results where more arguments take turns than it keeps', () => {
    const derive = counted();
    const round = () =>
      Array.from({ length: 12 }, (_, at) => derive(eventOf(printed('m')).frames, at));
    const [, second, third] = [round(), round(), round()];
    expect(third.filter((result) => second.includes(result))).toHaveLength(8);
  });

  test('gives one result to the projects that set no options', () => {
    const derive = counted();
    const plugins = [
      {
        name: 'p',
        version: 1,
        key: ({ frames }, { options }) => ({ parts: [derive(frames, options)] }),
      },
    ];
    const hashes = Array.from(
      { length: 4 },
      () => new Cascade(plugins, {}).keyOf(eventOf(printed('m'))).hash,
    );
    expect(hashes[3]).toBe(hashes[2]);
  });

  test("does not share an error's own list through a result", () => {
    const identity = perTrace((frames) => frames);
    const [, second, third] = ['a', 'b', 'c'].map((message) => eventOf(printed(message)).frames);
    identity(second);
    second.length = 0;
    expect(identity(third)).toHaveLength(2);
  });
});

test('a dropped trace lets its results go, though another trace still refers to it', async () => {
  const derive = perTrace(() => ({}));
  const [, frames] = ['a', 'b'].map((message) => eventOf(printed(message)).frames);
  const trace = interner.traceOf(frames);
  const result = new WeakRef(derive(frames));
  interner.reset(USUAL_CAPACITY);
  // A WeakRef holds its target until the current turn ends.
  await setImmediate();
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  expect(result.deref()).toBeUndefined();
  expect(trace).toBeDefined();
});

test('a flood of stacks that come once keeps nothing', async () => {
  const errors = Array.from({ length: 200 }, (_, serial) => printed('m', `step${serial}`));
  await outcomesOf(errors.map((error) => [{ ...error, release: '1' }]));
  expect(interner.size).toBe(0);
});

test('a stack that is large only for its empty lines is not kept', async () => {
  interner.reset(100_000);
  const source = { line: 'a', before: Array.from({ length: 1000 }, () => '') };
  const error = { type: 'Error', frames: [{ source }] };
  await outcomesOf([[error], [error], [error]]);
  expect(interner.size).toBe(0);
});

test('a thousand stacks that take turns are all interned', () => {
  const errors = Array.from({ length: 1000 }, (_, serial) => printed('m', `step${serial}`));
  for (const error of errors) eventOf(error);
  expect(errors.filter((error) => !interner.traceOf(eventOf(error).frames))).toEqual([]);
});
