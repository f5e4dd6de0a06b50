import { basename } from 'node:path';
import { Command } from 'commander';
import { sum } from '../../server/cli/evaluation/scorecard.js';
import { print, printLines, table } from '../../server/cli/terminal.js';
import { withServer } from '../bench/harness.js';
import { readLabelled, scoreSuggestions, withTimes } from './suggestions.js';

const CREATE = 'mutation ($slug: String!) { createProject(input: { slug: $slug }) { slug } }';

function row(name, results) {
  const suggestions = results.flatMap((result) => result.suggestions);
  const right = suggestions.filter(({ isRight }) => isRight).length;
  const mean = (figure) => (sum(results.map((one) => one[figure])) / results.length).toFixed(3);
  const share = suggestions.length > 0 ? (right / suggestions.length).toFixed(2) : '';
  return [name, suggestions.length, right, share, mean('before'), mean('after')];
}

function describe({ isRight, reasons = [], groups }) {
  return [
    `${isRight ? 'Right' : 'Wrong'}: ${reasons.map(({ text }) => text).join(' ')}`,
    ...groups.map(({ title, culprit }) => `  ${title} | ${culprit}`),
  ];
}

async function printTable(files, { deploys, model, list }) {
  const serve = [
    'dist/server/cli/main.js',
    'serve',
    ...(model ? ['--embedding-model', model] : []),
  ];
  const results = await withServer(serve, async ({ graphql }) => {
    const scored = [];
    for (const [place, file] of files.entries()) {
      const project = `file-${place}`;
      await graphql(CREATE, { slug: project });
      const errors = deploys ? withTimes(readLabelled(file), deploys) : readLabelled(file);
      const query = (text, variables) => graphql(text, { project, ...variables });
      scored.push({ name: basename(file), ...(await scoreSuggestions(query, errors)) });
    }
    return scored;
  });
  if (list) await printLines(results.flatMap(({ suggestions }) => suggestions.flatMap(describe)));
  const rows = [...results.map((result) => row(result.name, [result])), row('all', results)];
  await print(table(['FILE', 'CLUSTERS', 'RIGHT', 'SHARE', 'F1 BEFORE', 'F1 AFTER'], rows));
}

await new Command('npm run planted:clusters --')
  .description("score a server's suggested merges; each file is a project")
  .argument('<files...>', 'labelled errors')
  .option(
    '--deploys <number>',
    'simulate times: each bug comes with one of so many deploys',
    Number,
  )
  .option('--model <folder>', 'embed with this model')
  .option('--list', 'print each cluster')
  .action(printTable)
  .parseAsync();
