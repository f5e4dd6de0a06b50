import { Command } from 'commander';
import { describeKey } from '../engine/grouping/describe-key.js';
import { eventFor } from '../engine/grouping/event-for.js';
import { withMatching } from '../engine/grouping/key.js';
import { MemoryGrouper } from '../engine/grouping/memory-grouper.js';
import { cascadeFrom, errorsIn, withOfflineFlags, type OfflineFlags } from './offline.js';
import { formatOption, jsonLine, print, printLines } from './terminal.js';

interface Flags extends OfflineFlags {
  format: 'text' | 'jsonl';
}

export function explainCommand(): Command {
  return withOfflineFlags(new Command('explain'))
    .description("show each plugin's verdict on each error in files, with no server")
    .argument('[files...]', 'JSON Lines, JSON arrays or plain logs (default: standard input)')
    .addOption(formatOption('how to print each explanation', 'text', 'jsonl'))
    .action(explain);
}

async function explain(files: string[], flags: Flags): Promise<void> {
  const cascade = await cascadeFrom(flags);
  const grouper = new MemoryGrouper(cascade);
  for await (const errors of errorsIn(files, flags)) {
    for (const { error, line } of errors) {
      const key = cascade.explain(eventFor(cascade, error));
      const { group, matching } = grouper.addKey(key);
      const explanation = withMatching(key.explanation, matching);
      if (flags.format === 'jsonl') {
        await print(
          jsonLine({ line, group: group.hash, key: key.hash, title: key.title, ...explanation }),
        );
      } else {
        await printLines([
          `Line ${line}, ${key.isDropped ? 'dropped' : `in group ${group.number + 1}`}`,
          ...describeKey({ ...key, explanation }),
          '',
        ]);
      }
    }
  }
}
