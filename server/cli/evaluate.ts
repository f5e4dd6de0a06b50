import { Command } from 'commander';
import { wholeNumber } from '../config.js';
import { nameOf } from '../engine/files/read-text.js';
import type { Cascade } from '../engine/grouping/cascade.js';
import { eventFor } from '../engine/grouping/event-for.js';
import { defaultCulprit, headline } from '../engine/grouping/headline.js';
import { MemoryGrouper, type MemoryGroup } from '../engine/grouping/memory-grouper.js';
import { Refusal } from '../lib/refusal.js';
import { validate } from '../lib/validate.js';
import { Scorecard, sum, type Mistake, type Scores } from './evaluation/scorecard.js';
import { mergeByMeaning } from './merge-by-meaning.js';
import {
  cascadeFrom,
  errorsIn,
  reportProblem,
  withOfflineFlags,
  type OfflineFlags,
} from './offline.js';
import { formatOption, jsonLine, print, printLines, table } from './terminal.js';

const RATES = ['accuracy', 'precision', 'recall', 'f1'] as const;
const CELLS_SHOWN = 4;

interface Flags extends OfflineFlags {
  format: 'table' | 'json';
  worst: string;
}

interface Result extends Scores {
  file: string;
  worstMerges: ReturnType<typeof describeMistake>[];
  worstSplits: ReturnType<typeof describeMistake>[];
}

export function evaluateCommand(): Command {
  return withOfflineFlags(new Command('evaluate'))
    .description('score grouping against labels; each file is grouped by itself, in its order')
    .argument('<files...>', 'JSON Lines of errors, each with a `label`')
    .addOption(formatOption('how to print the scores', 'table', 'json'))
    .option(
      '--worst <number>',
      'how many of the worst merges and splits to show for each file',
      '3',
    )
    .action(evaluate);
}

async function evaluate(files: string[], flags: Flags): Promise<void> {
  const cascade = await cascadeFrom(flags);
  const worst = validate(wholeNumber(0, 10_000), flags.worst, '--worst');
  const results: Result[] = [];
  for (const file of files) {
    const card = await scoreFile(file, cascade, flags);
    const scores = card.scores();
    if (scores.errors === 0)
      throw new Refusal('BAD_INPUT', `${nameOf(file)} has no labelled errors.`);
    const worstMerges = card.merges().slice(0, worst).map(describeMistake);
    const worstSplits = card.splits().slice(0, worst).map(describeMistake);
    results.push({ file, ...scores, worstMerges, worstSplits });
  }
  const meanOf = (rate: (typeof RATES)[number]) =>
    sum(results.map((result) => result[rate])) / results.length;
  if (flags.format === 'json') {
    return print(
      jsonLine({
        files: results,
        mean: Object.fromEntries(RATES.map((rate) => [rate, meanOf(rate)])),
      }),
    );
  }
  for (const result of results) await printMistakes(result);
  const rows = results.map((result) => [
    result.file,
    result.errors,
    result.labels,
    result.groups,
    ...RATES.map((rate) => result[rate].toFixed(3)),
  ]);
  if (results.length > 1)
    rows.push(['mean', '', '', '', ...RATES.map((rate) => meanOf(rate).toFixed(3))]);
  return print(
    table(['FILE', 'ERRORS', 'LABELS', 'GROUPS', ...RATES.map((rate) => rate.toUpperCase())], rows),
  );
}

async function scoreFile(
  file: string,
  cascade: Cascade,
  flags: Flags,
): Promise<Scorecard<MemoryGroup>> {
  const grouper = new MemoryGrouper(cascade);
  const card = new Scorecard<MemoryGroup>();
  for await (const errors of errorsIn([file], flags)) {
    for (const { error, label, line } of errors) {
      if (label === undefined) {
        reportProblem(`${nameOf(file)}, line ${line}: the error has no label.`);
        continue;
      }
      const event = eventFor(cascade, error);
      const words = [event.type, event.message, defaultCulprit(event)];
      card.add(grouper.add(event).group, label, () => ({
        line,
        text: headline(words.filter(Boolean).join(' | ')),
      }));
    }
  }
  return card.merged(await mergeByMeaning(grouper, cascade, flags));
}

function describeMistake({ cost, cells }: Mistake<MemoryGroup>) {
  const shown = cells.slice(0, CELLS_SHOWN);
  return {
    cost,
    size: cells.length,
    parts: shown.map(({ label, group, count, example }) => ({
      label,
      title: group.title,
      count,
      ...example,
    })),
  };
}

async function printMistakes({ file, worstMerges, worstSplits }: Result): Promise<void> {
  const lines = [
    ...worstMerges.flatMap(({ cost, size, parts }) => [
      `${file}: ${size} labels merged, precision -${cost.toFixed(3)}: ${parts[0]?.title}`,
      ...parts.map(
        ({ count, label, line, text }) => `  ${count} of ${label}, as on line ${line}: ${text}`,
      ),
    ]),
    ...worstSplits.flatMap(({ cost, size, parts }) => [
      `${file}: ${parts[0]?.label} split in ${size}, recall -${cost.toFixed(3)}`,
      ...parts.map(({ count, line, title }) => `  ${count} as on line ${line}: ${title}`),
    ]),
  ];
  if (lines.length > 0) await printLines([...lines, '']);
}
