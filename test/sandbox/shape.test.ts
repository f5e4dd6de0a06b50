import { runInThisContext } from 'node:vm';
import { afterAll, expect, test } from 'vitest';
import { builtInPlugins } from '../../plugins/index.js';
import { Cascade } from '../../server/engine/grouping/cascade.js';
import { Sandbox } from '../../server/projects/plugins/sandbox/sandbox.js';
import { sandboxedPlugin } from '../../server/projects/plugins/sandbox/sandboxed-plugin.js';
import { eventually } from '../support/client.js';
import { runSheaf } from '../support/command.js';
import { times } from '../support/errors.js';
import { findPlugin, moduleOf, register } from '../support/registered.js';
import { scratchFile } from '../support/scratch.js';
import { shareSheaf } from '../support/server.js';
import { eventOf } from './keying.js';

const newProject = shareSheaf();
const sandbox = new Sandbox();
afterAll(() => sandbox.close());

const shaper = (shape) => `export default { name: 'mine', version: 1, shape: ${shape} };`;
const through = (wrapper) => ({
  type: 'Error',
  message: 'boom',
  url: 'https://shop.test/',
  stack: `Error: boom\n    at ${wrapper} (/app/${wrapper}.js:1:1)\n    at pay (/app/pay.js:2:2)`,
  causes: [{ type: 'Inner', message: 'Order 123456' }],
});
const TWO = [through('retry'), through('guard')];
const WITHOUT_TOP = `(e) => ({ error: { ...e, frames: e.frames.slice(1) }, reason: 'No wrapper.' })`;

function cascadeWith(shape) {
  const source = shaper(shape);
  const placement = { sandbox, lane: 'a', id: source };
  const plugin = sandboxedPlugin({ name: 'mine', version: 1, source }, '{}', placement);
  return new Cascade([plugin, ...builtInPlugins()], {});
}

test.each([
  WITHOUT_TOP,
  '() => null',
  '(e) => ({ error: e })',
  `() => ({ caller: 'me', groupedUrl: '/a', captures: { a: 'b' } })`,
  `({ url, ...e }) => ({ error: { ...e, frames: [], causes: [], message: 'Disk 12345 full' } })`,
  `(e) => ({ error: { ...e, fingerprint: ['f'], environment: 'x', timestamp: new Date(5) } })`,
  `(e) => ({ error: { ...e, maxFrames: 1, causes: e.causes.map((c) => ({ ...c, type: 'T' })) } })`,
  `(e) => ({ error: { ...e, frames: e.frames.map((f) => ({ ...f, inKey: f.line > 1 })) } })`,
])('`%s` shapes as in an installed plugin', async (shape) => {
  const plugin = { name: 'mine', version: 1, shape: runInThisContext(shape), key: () => null };
  const [installed, registered] = [
    new Cascade([plugin, ...builtInPlugins()], {}),
    cascadeWith(shape),
  ];
  const events = TWO.map(eventOf);
  expect(await registered.shapeAll(events)).toEqual(await installed.shapeAll(events));
  expect(await registered.keysOf(events)).toEqual(await installed.keysOf(events));
});

test.each([
  ['throw new Error("oops")', /oops/],
  ['for (;;);', /250 ms/],
  ['return "text"', /shape/],
  ['return Promise.resolve(null)', /synchronous/],
  ['return { ruleIds: [1] }', /ruleIds/],
  ['return { error: "text" }', /shape.error/],
  ['return { error: { message: "m" } }', /lacks/],
  ['return { error: { ...e, frames: [null] } }', /frames\[0\]/],
  ['return { error: { ...e, frames: Array(1001).fill({}) } }', /frames/],
  ['return { error: { ...e, breadcrumbs: Array(6000).fill({}) } }', /5000 objects/],
  ['return { error: { ...e, tags: { a: 1 } } }', /tags/],
  ['return { error: { ...e, message: "x".repeat(3e5) } }', /262144/],
  [
    'let a = {}; for (let i = 0; i < 99; i++) a = { a }; return { error: { ...e, metadata: a } }',
    /deeply/,
  ],
])('`%s` leaves the error as it was', async (body, reason) => {
  const events = [eventOf(TWO[0])];
  const [key] = await cascadeWith(`(e) => { ${body} }`).keysOf(events);
  expect(key.hash).toBe(new Cascade(builtInPlugins(), {}).keyOf(events[0]).hash);
  expect(key.explanation.steps[0]).toMatchObject({
    outcome: 'failed',
    reason: expect.stringMatching(reason),
  });
});

test('shaped text is made fit to store', async () => {
  const shape = `(e) => ({ error: { ...e, environment: '\\0' + 'x'.repeat(9000) } })`;
  const [{ environment }] = await cascadeWith(shape).keysOf([eventOf(TWO[0])]);
  expect(environment).toMatch(/^[^\0]{100,200}$/);
});

test('a shape applies to previews, regrouping, new errors and the frames shown', async () => {
  const sheaf = await newProject();
  const [{ occurrenceId }] = await sheaf.report(TWO);
  const source = shaper(WITHOUT_TOP);
  const { previewGrouping } = await sheaf.query(
    `query ($project: String!, $source: String) {
      previewGrouping(project: $project, source: $source) { regrouping { merges { __typename } } }
    }`,
    { source },
  );
  expect(previewGrouping.regrouping.merges).toHaveLength(1);
  await sheaf.query(
    `mutation ($project: String!, $source: String!) {
      registerPlugin(project: $project, source: $source, history: REGROUP) { name }
    }`,
    { source },
  );
  await eventually(async () => expect(await sheaf.groups('count')).toEqual([{ count: 2 }]));
  await sheaf.report([through('third')]);
  expect(await sheaf.groups('count')).toEqual([{ count: 3 }]);
  const { occurrence } = await sheaf.query(
    `{ occurrence(id: "${occurrenceId}") { frames { function } } }`,
  );
  expect(occurrence.frames).toEqual([{ function: 'pay' }]);
});

test('shaping is not counted as a call', async () => {
  const sheaf = await newProject();
  await register(sheaf, shaper(WITHOUT_TOP));
  await sheaf.report(TWO);
  expect((await findPlugin(sheaf, 'usage { calls }')).usage.calls).toBe(2);
});

test('a shape that always fails is switched off, though its key never does', async () => {
  const sheaf = await newProject();
  await register(sheaf, moduleOf('() => null', 1, 'shape() { throw 1; },'));
  for (const error of times(20, () => ({ message: 'm' }))) await sheaf.report([error]);
  await eventually(async () =>
    expect((await findPlugin(sheaf, 'state')).state).toBe('SWITCHED_OFF'),
  );
});

const DROPPING = moduleOf(`(e) => (e.message === 'noise' ? { drop: 'Noise.' } : null)`);
const NOISY = [{ message: 'noise' }, { message: 'disk full' }];

test('a dropped error is not stored, and the trial counts those that would be', async () => {
  const sheaf = await newProject();
  await sheaf.report(NOISY);
  const { registerPlugin } = await sheaf.query(
    `mutation ($project: String!, $source: String!) {
      registerPlugin(project: $project, source: $source) { trial { dropCount failureCount } }
    }`,
    { source: DROPPING },
  );
  expect(registerPlugin.trial).toEqual({ dropCount: 1, failureCount: 0 });
  await sheaf.report(NOISY);
  expect(await sheaf.groups()).toEqual(
    expect.arrayContaining([
      { title: 'noise', count: 1 },
      { title: 'disk full', count: 2 },
    ]),
  );
});

test.each([
  [shaper(WITHOUT_TOP), TWO, /^ *2 +Error/m],
  [DROPPING, NOISY, /1 +\(dropped\)/],
])('`--sandbox` shapes and drops too', async (source, errors, output) => {
  const args = ['group', '--sandbox', '--plugin', scratchFile('mine.js', source)];
  expect((await runSheaf(args, { input: JSON.stringify(errors) })).stdout).toMatch(output);
});
