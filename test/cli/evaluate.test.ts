import { expect, test } from 'vitest';
import { runSheaf } from '../support/command.js';
import { scratchFile } from '../support/scratch.js';

// The groups are [a a b] [b] [c c].
const LABELLED = ['ax', 'ax', 'bx', 'by', 'cz', 'cz']
  .map(([label, groupKey]) => JSON.stringify({ label, groupKey, message: 'same' }))
  .join('\n');

async function evaluate(...flags) {
  const { stdout } = await runSheaf([
    'evaluate',
    scratchFile('set.jsonl', LABELLED),
    '--format',
    'json',
    ...flags,
  ]);
  return JSON.parse(stdout).files[0];
}

test('scores equal those worked out from the definitions', async () => {
  const precision = (2 / 3 + 2 / 3 + 1 / 3 + 1 + 1 + 1) / 6;
  const recall = (1 + 1 + 1 / 2 + 1 / 2 + 1 + 1) / 6;
  expect(await evaluate()).toMatchObject({
    accuracy: expect.closeTo(2 / 6, 9),
    precision: expect.closeTo(precision, 9),
    recall: expect.closeTo(recall, 9),
    f1: expect.closeTo((2 * precision * recall) / (precision + recall), 9),
    worstMerges: [
      {
        parts: [
          { label: 'a', count: 2, line: 1 },
          { label: 'b', count: 1, line: 3 },
        ],
      },
    ],
    worstSplits: [
      {
        parts: [
          { label: 'b', line: 3 },
          { label: 'b', line: 4 },
        ],
      },
    ],
  });
});

test('flags change the configuration', async () => {
  expect(await evaluate('--without', 'fingerprint')).toMatchObject({ groups: 1, recall: 1 });
  const { stderr } = await runSheaf([
    'evaluate',
    'unread',
    '--option',
    'similarity.mergeThreshold=2',
  ]);
  expect(stderr).toContain('plugins.similarity.options.mergeThreshold');
});

test('an error without a label is named', async () => {
  const { code, stderr } = await runSheaf(['evaluate', '-'], {
    input: `${LABELLED}\n{"message": "m"}`,
  });
  expect([code, stderr]).toEqual([1, 'sheaf: standard input, line 7: the error has no label.\n']);
});
