import { expect, test } from 'vitest';
import { jsonLines, runSheaf } from '../support/command.js';
import { scratchFile } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';

const ERRORS = [
  { type: 'Error', message: 'Order 12 failed' },
  { message: 'anything', groupKey: 'payments' },
  { type: 'Error', message: 'Order 977 failed' },
];
const asLines = (errors) => errors.map((error) => JSON.stringify(error)).join('\n');

test('prints a line for each error, and groups as the server does', async () => {
  const { stdout } = await runSheaf([
    'group',
    '--format',
    'jsonl',
    scratchFile('e.jsonl', asLines(ERRORS)),
  ]);
  const lines = jsonLines(stdout);
  expect(lines.map(({ strategy, title }) => [strategy, title])).toEqual([
    ['message', 'Error: Order <number> failed'],
    ['fingerprint', 'anything'],
    ['message', 'Error: Order <number> failed'],
  ]);

  const sheaf = await startSheaf();
  const reports = await sheaf.report(ERRORS);
  for (const [index, { occurrenceId }] of reports.entries()) {
    expect(await sheaf.occurrence(occurrenceId, 'key { hash }')).toEqual({
      key: { hash: lines[index].group },
    });
  }
});

test('prints a table from standard input, with escapes made harmless', async () => {
  const { stdout } = await runSheaf(['group'], {
    input: asLines([...ERRORS, { type: 'Bell\u0007' }]),
  });
  expect(stdout.split('\n')).toEqual([
    'COUNT  GROUP',
    '    2  Error: Order <number> failed',
    '    1  anything',
    '    1  Bell\\u0007',
    '',
  ]);
});

test('names each bad line, groups the rest, and fails', async () => {
  const input =
    '{"message": "a"}\n\n{"message": 5}\n{"level": "info"}\n{"message": "b"\n{"message": "c"}';
  const { code, stdout, stderr } = await runSheaf(['group', '--format', 'jsonl'], { input });
  expect(stderr.trim().split('\n')).toEqual([
    'sheaf: standard input, line 3: error.message: must be text',
    'sheaf: standard input, line 4: error needs one of type, message, stack or frames.',
    'sheaf: standard input, line 5, column 16: invalid JSON, expected "}"',
  ]);
  expect(jsonLines(stdout).map(({ title }) => title)).toEqual(['a', 'c']);
  expect(code).toBe(1);
});
