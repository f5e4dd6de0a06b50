import { expect, test } from 'vitest';
import { jsonLines, runSheaf } from '../support/command.js';
import { scratchFile } from '../support/scratch.js';

const trace = (name) =>
  `Error: boom\n    at get (/app/node_modules/lib/a.js:1:1)\n    at ${name} (/app/b.js:1:1)\n`;

test('`sheaf explain` shows the verdicts and the ignored frames', async () => {
  const input = JSON.stringify({ stack: trace('loadCart') });
  const { stdout } = await runSheaf(['explain'], { input });
  expect(stdout).toMatch(
    /stack-trace keyed[^]*message overruled[^]*loadCart[^]*ignored {2}get \(a\.js\): \w/,
  );
  expect(
    jsonLines((await runSheaf(['explain', '--format', 'jsonl'], { input })).stdout),
  ).toMatchObject([
    { line: 1, plugin: 'stack-trace', ignoredFrames: [{ frame: { function: 'get' } }] },
  ]);
});

test('`sheaf compare` takes two bare traces, and insists on two', async () => {
  const files = ['loadCart', 'saveOrder'].map((name) => scratchFile('trace.txt', trace(name)));
  const { stdout } = await runSheaf(['compare', ...files]);
  expect(stdout).toMatch(
    /^They are two groups\.\n {2}Only the first has ".*loadCart.*\n {2}Only the second has ".*saveOrder/,
  );
  expect(await runSheaf(['compare', files[0]])).toMatchObject({
    code: 1,
    stderr: 'sheaf: There must be exactly two errors, not 1.\n',
  });
});
