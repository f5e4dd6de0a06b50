import { Command } from 'commander';
import { describeKey } from '../engine/grouping/describe-key.js';
import { compareKeys } from '../engine/grouping/differences.js';
import { eventFor } from '../engine/grouping/event-for.js';
import type { Key } from '../engine/grouping/key.js';
import { Refusal } from '../lib/refusal.js';
import { cascadeFrom, errorsIn, withOfflineFlags, type OfflineFlags } from './offline.js';
import { formatOption, jsonLine, print, printLines } from './terminal.js';

interface Flags extends OfflineFlags {
  format: 'text' | 'json';
}

export function compareCommand(): Command {
  return withOfflineFlags(new Command('compare'))
    .description('say why two errors are together or apart, with no server')
    .argument(
      '[files...]',
      'a file with two errors, or two files with one each (default: standard input)',
    )
    .addOption(formatOption('how to print the comparison', 'text', 'json'))
    .action(compare);
}

async function compare(files: string[], flags: Flags): Promise<void> {
  const cascade = await cascadeFrom(flags);
  const keys: Key[] = [];
  for await (const errors of errorsIn(files, flags)) {
    keys.push(...errors.slice(0, 3).map(({ error }) => cascade.explain(eventFor(cascade, error))));
    if (keys.length > 2) break;
  }
  const [a, b, extra] = keys;
  if (!a || !b || extra) {
    throw new Refusal(
      'BAD_INPUT',
      `There must be exactly two errors, not ${extra ? 'more' : keys.length}.`,
    );
  }
  const { sameGroup, reasons } = compareKeys(cascade.plugins, a, b);
  if (flags.format === 'json') {
    return print(
      jsonLine({
        sameKey: a.hash === b.hash,
        sameGroup,
        reasons,
        a: a.explanation,
        b: b.explanation,
      }),
    );
  }
  return printLines([
    sameGroup ? 'They are one group.' : 'They are two groups.',
    ...reasons.map((reason) => `  ${reason}`),
    '',
    'First',
    ...describeKey(a),
    '',
    'Second',
    ...describeKey(b),
  ]);
}
