import { Argument, Command } from 'commander';
import { MORE_PROGRAMS, PROGRAMS } from './catalogue.js';
import { generate } from './generate.js';

const ALL = [...PROGRAMS, ...MORE_PROGRAMS];
const namesOf = (programs) => programs.map(({ name }) => name);

await new Command('npm run planted --')
  .description('plant bugs in programs, and write their traces with labels')
  .argument('<folder>', 'where to write tuning/ and held-out/')
  .addArgument(
    new Argument('[programs...]', 'only these')
      .choices(namesOf(ALL))
      .default(namesOf(PROGRAMS), 'the first 18'),
  )
  .option('--series <name>', 'plant other bugs in the same programs', '')
  .action((folder: string, chosen: string[], { series }: { series: string }) =>
    generate(
      folder,
      ALL.filter(({ name }) => chosen.includes(name)),
      series,
    ),
  )
  .parseAsync();
