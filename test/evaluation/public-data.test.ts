import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runSheaf } from '../support/command.js';
import { findData } from '../support/outside.js';

const data = findData();

async function score(...files) {
  const { stdout, stderr } = await runSheaf([
    'evaluate',
    '--format',
    'json',
    ...files.map((file) => join(data, file)),
  ]);
  expect(stdout, stderr).not.toBe('');
  return JSON.parse(stdout).mean;
}

describe.skipIf(!data)('with default settings', () => {
  test('Loghub messages', async () => {
    const files = readdirSync(join(data, 'messages')).filter((file) => file.endsWith('.jsonl'));
    const { accuracy, precision } = await score(...files.map((file) => `messages/${file}`));
    expect(accuracy).toBeGreaterThanOrEqual(0.9);
    expect(precision).toBeGreaterThanOrEqual(0.98);
  });

  test('Nautilus crashes', async () => {
    const { f1, precision } = await score('stacks/ubuntu-nautilus.jsonl');
    expect(f1).toBeGreaterThanOrEqual(0.65);
    expect(precision).toBeGreaterThanOrEqual(0.78);
  });

  test('Hadoop traces', async () => {
    expect((await score('stacks/hadoop.jsonl')).precision).toBeGreaterThanOrEqual(0.95);
  });
});
