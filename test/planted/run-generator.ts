import { Argument, Command } from 'commander';
import { PROGRAMS } from './catalogue.js';
import { generate } from './generate.js';

const names = PROGRAMS.map(({ name }) => name);

await new Command('npm run planted --')
  .description('plant bugs in programs, and write their traces with labels')
  .argument('<folder>', 'where to write tuning/ and held-out/')
  .addArgument(new Argument('[programs...]', 'only these').choices(names).default(names, 'all'))
  .option('--series <name>', 'plant other bugs in the same programs', '')
  .action((folder: string, chosen: string[], { series }: { series: string }) =>
    generate(
      folder,
      PROGRAMS.filter(({ name }) => chosen.includes(name)),
      series,
    ),
  )
  .parseAsync();
