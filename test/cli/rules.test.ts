import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ADMIN_TOKEN } from '../support/client.js';
import { jsonLines, runSheaf } from '../support/command.js';
import { messages } from '../support/rules.js';
import { scratchFolder } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

const ERRORS = messages('Lost keys', 'Noise', 'Lost hope');
const input = ERRORS.map((error) => JSON.stringify(error)).join('\n');

test('group takes several rule files, however saved, and keeps a line for a dropped error', async () => {
  const cwd = folderWith({
    patterns: Buffer.from('\uFEFFFound ${what}\r\nLost ${what}\r\n', 'utf16le'),
    drops: JSON.stringify([{ format: 'trackjs-message', source: 'Noise', drop: true }]),
  });
  const { stdout } = await runSheaf(
    ['group', '--rules', 'patterns', '--rules', 'drops', '--format', 'jsonl'],
    { cwd, input },
  );
  const [first, second, third] = jsonLines(stdout);
  expect(first).toEqual({ group: third.group, strategy: 'rules', title: 'Lost ${what}' });
  expect(second).toEqual({ group: 'dropped', strategy: 'rules', title: 'Dropped', dropped: true });
});

test('a syntax error names the file, line and column', async () => {
  const cwd = folderWith({ 'bad.txt': 'Lost ${what}\r\nGone ${x} ${y' });
  expect(await runSheaf(['group', '--rules', 'bad.txt'], { cwd, input })).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('bad.txt, line 2, column 11: expected'),
  });
});

test('rules are uploaded, listed, tested and exported', async () => {
  const sheaf = await startSheaf();
  const cwd = folderWith({ patterns: 'Lost ${what}\n', empty: '' });
  const rules = (...args) =>
    runSheaf(['rules', ...args, '--url', sheaf.url], { cwd, env: { SHEAF_TOKEN: ADMIN_TOKEN } });
  expect((await rules('upload', '--file', 'patterns')).stdout).toContain('1 added');
  await sheaf.report(ERRORS);
  const [list, tested, exported, emptied, anonymous] = await Promise.all([
    rules('list', '--format', 'jsonl'),
    rules('test', '--rule-name', 'Lost ${what}'),
    rules('export', '--rule-format', 'trackjs-message'),
    rules('upload', '--file', 'empty', '--replace'),
    runSheaf(['rules', 'list', '--url', sheaf.url]),
  ]);
  expect(jsonLines(list.stdout)).toMatchObject([{ name: 'Lost ${what}', hitCount: 2 }]);
  expect(tested.stdout).toContain('Matches 2 of 3 errors');
  expect(exported.stdout).toBe('Lost ${what}\n');
  expect(emptied).toMatchObject({ code: 1, stderr: expect.stringContaining('is empty') });
  expect(anonymous.stderr).toContain('set SHEAF_TOKEN');
});
