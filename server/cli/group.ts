import { Command, Option } from 'commander';
import { readErrors } from '../files/read-errors.js';
import { nameOf, STANDARD_INPUT } from '../files/read-text.js';
import { Cascade } from '../grouping/cascade.js';
import { parseError } from '../stacks/parse-error.js';
import { loadConfig, withConfigFlags, type ConfigFlags } from './load-config.js';
import { jsonLine, print, table, warn } from './terminal.js';

interface Flags extends ConfigFlags {
  format: 'table' | 'jsonl';
  encoding?: string;
}

interface Group {
  group: string;
  strategy: string;
  title: string;
}

export function groupCommand(): Command {
  return withConfigFlags(new Command('group'), [])
    .description('group the errors in files, with no server and nothing stored')
    .argument('[files...]', 'JSON Lines or JSON arrays (default: standard input)')
    .addOption(
      new Option('--format <format>', 'a row for each group, or a line for each error')
        .choices(['table', 'jsonl'])
        .default('table'),
    )
    .option('--encoding <name>', 'the encoding of files that are neither UTF-8 nor UTF-16')
    .action(group);
}

async function group(files: string[], flags: Flags): Promise<void> {
  const { config, plugins } = loadConfig(flags, []);
  const cascade = new Cascade(plugins, config.grouping);
  const groups = new Map<string, { count: number; summary: Group }>();
  for (const file of files.length > 0 ? files : [STANDARD_INPUT]) {
    const onGuess = () =>
      warn(`${nameOf(file)} is not all UTF-8; the rest is read as Windows-1252. See --encoding.`);
    const onProblem = (message: string) => {
      warn(message);
      process.exitCode = 1;
    };
    for await (const errors of readErrors(file, { encoding: flags.encoding, onGuess, onProblem })) {
      for (const { error } of errors) {
        const { hash, title, explanation } = cascade.keyOf(parseError(error));
        const found = groups.get(hash) ?? {
          count: 0,
          summary: { group: hash, strategy: explanation.plugin, title },
        };
        found.count += 1;
        groups.set(hash, found);
        if (flags.format === 'jsonl') await print(jsonLine(found.summary));
      }
    }
  }
  if (flags.format === 'jsonl') return;
  const largestFirst = [...groups.values()].toSorted((a, b) => b.count - a.count);
  const rows = largestFirst.map(({ count, summary }) => [count, summary.strategy, summary.title]);
  await print(table(['COUNT', 'STRATEGY', 'TITLE'], rows));
}
