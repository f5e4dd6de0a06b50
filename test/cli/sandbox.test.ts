import { expect, test } from 'vitest';
import { jsonLines, runSheaf } from '../support/command.js';
import { moduleOf } from '../support/registered.js';
import { scratchFile } from '../support/scratch.js';

const TWO = [
  { message: 'disk full', url: 'https://shop.test/a', label: 'x' },
  { message: 'no route', url: 'https://shop.test/b', label: 'x' },
];
const lines = (errors) => errors.map((error) => JSON.stringify(error)).join('\n');
const run = (command, source, more = [], errors = TWO) =>
  runSheaf([
    command,
    scratchFile('errors.jsonl', lines(errors)),
    '--plugin',
    scratchFile('mine.mjs', source),
    ...more,
  ]);

const BY_PART = moduleOf(
  '(e, { options }) => ({ parts: [new URL(e.url)[options.part]], title: "Mine" })',
  1,
  `options: { type: 'object', properties: { part: { type: 'string', default: 'host' } } },`,
);

test.each([
  ['group', /2 +Mine/],
  ['explain', /mine keyed/],
  ['compare', /They are one group/],
  ['evaluate', /2 +1 +1 +1\.000/],
])('`sheaf %s --sandbox` runs the plugin', async (command, output) => {
  expect(await run(command, BY_PART, ['--sandbox'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(output),
  });
});

test('it takes options, and comes after fingerprints', async () => {
  const more = ['--sandbox', '--option', 'mine.part=pathname', '--format', 'jsonl'];
  const { stdout } = await run('explain', BY_PART, more, [
    TWO[0],
    { ...TWO[1], fingerprint: ['f'] },
  ]);
  expect(jsonLines(stdout)).toMatchObject([
    { plugin: 'mine', parts: ['/a'] },
    { plugin: 'fingerprint' },
  ]);
});

test('a plugin that needs Node passes without the sandbox, and fails in it', async () => {
  const source = moduleOf('(e) => ({ parts: [Buffer.from(e.message).toString("hex")] })');
  expect(await run('group', source)).toMatchObject({ code: 0, stderr: '' });
  expect(await run('group', source, ['--sandbox'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('disk full'),
    stderr: expect.stringMatching(/^[^\n]*mine failed.*Buffer.*line 1[^\n]*\n$/),
  });
});

test('a plugin that QuickJS cannot interrupt is stopped, and asked about the next error', async () => {
  const source = moduleOf(`(e) => {
    if (e.message === 'disk full') 'a'.repeat(4e6).indexOf('a'.repeat(2e6) + 'b');
    return { parts: ['a'] };
  }`);
  const { stdout, stderr } = await run('group', source, ['--sandbox', '--format', 'jsonl']);
  expect(stderr).toMatch(/was stopped/);
  expect(jsonLines(stdout)).toMatchObject([{ strategy: 'message' }, { strategy: 'mine' }]);
});

test.each([
  [`import 'node:fs'; ${BY_PART}`, /mine\.mjs: .*cannot import node:fs/],
  [BY_PART.replace('mine', 'message'), /name message belongs/],
])('it refuses what registering would', async (source, message) => {
  expect(await run('group', source, ['--sandbox'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(message),
  });
});

test('it needs a plugin', async () => {
  const { stderr } = await runSheaf(['group', '--sandbox'], { input: lines(TWO) });
  expect(stderr).toMatch(/--sandbox also needs --plugin/);
});
