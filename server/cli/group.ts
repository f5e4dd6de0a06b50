import { Command } from 'commander';
import { eventFor } from '../engine/grouping/event-for.js';
import { MemoryGrouper } from '../engine/grouping/memory-grouper.js';
import { mergeByMeaning } from './merge-by-meaning.js';
import { cascadeFrom, errorsIn, withOfflineFlags, type OfflineFlags } from './offline.js';
import { Spool } from './spool.js';
import { formatOption, jsonLine, print, table } from './terminal.js';

interface Flags extends OfflineFlags {
  format: 'table' | 'jsonl';
}

export function groupCommand(): Command {
  return withOfflineFlags(new Command('group'))
    .description('group the errors in files, with no server and nothing stored')
    .argument('[files...]', 'JSON Lines, JSON arrays or plain logs (default: standard input)')
    .addOption(formatOption('a row for each group, or a line for each error', 'table', 'jsonl'))
    .action(group);
}

async function group(files: string[], flags: Flags): Promise<void> {
  const cascade = await cascadeFrom(flags);
  const grouper = new MemoryGrouper(cascade);
  // A title can still change with the last error, so no line is printed before then.
  const keyNumbers = flags.format === 'jsonl' ? new Spool() : undefined;
  for await (const errors of errorsIn(files, flags)) {
    const keys = errors.map(({ error }) => grouper.add(eventFor(cascade, error)));
    keyNumbers?.append(keys.map(({ number }) => number));
  }
  await mergeByMeaning(grouper, cascade, flags);
  await (keyNumbers ? printErrors(grouper, keyNumbers) : printTable(grouper));
}

async function printErrors({ keys, dropped }: MemoryGrouper, keyNumbers: Spool): Promise<void> {
  const lines = keys.map(({ group, strategy }) =>
    jsonLine({
      group: group.hash,
      strategy,
      title: group.title,
      dropped: group === dropped || undefined,
    }),
  );
  for (const numbers of keyNumbers.read())
    await print(numbers.map((number) => lines[number]).join('\n'));
}

function printTable({ groups, dropped }: MemoryGrouper): Promise<void> {
  const rows = groups
    .toSorted((a, b) => b.count - a.count)
    .map(({ count, title, culprit }) => [count, culprit ? `${title}  in ${culprit}` : title]);
  if (dropped.count > 0) rows.push([dropped.count, '(dropped)']);
  return print(table(['COUNT', 'GROUP'], rows));
}
