import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sum } from '../../server/cli/evaluation/scorecard.js';
import { jsonLines } from '../support/command.js';
import { findProgram, isAvailable } from '../support/outside.js';
import { scratchFolder } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';
import { LANGUAGES, PROGRAMS } from './catalogue.js';
import { fileOf, generate, plantBugs } from './generate.js';
import { openSandbox } from './sandbox.js';
import { KEYS, meanOf, scoreFiles } from './scores.js';
import { scoreSuggestions } from './suggestions.js';

const hasTools = ['bwrap', 'prlimit', 'python3', 'java', 'javac', 'go'].every((name) =>
  isAvailable(name, findProgram(name)),
);

const KINDS = {
  javascript: {
    'a fault of the runtime': /^TypeError: Cannot read properties of undefined/,
    'an error thrown by a business function': /Campaign \d+ cannot be sent|cannot go from/,
    'an error thrown by a shared check': /^ {4}at .*(invariant|guard)\.js/m,
    'an error out of a library': /ERR_INVALID_ARG_TYPE/,
    'a missing file': /ENOENT/,
    'a closed port': /ECONNREFUSED/,
    'a cause': /\[cause\]/,
  },
  python: {
    'a fault of the runtime': /^(AttributeError|TypeError): 'NoneType'/m,
    'an error thrown by a business function': /^clinic\.exceptions\.(SlotTaken|ValidationError)/m,
    'an error thrown by a shared check': /, in (within|nonempty|required)\n/,
    'an error out of a library': /^sqlite3\.\w+Error/m,
    'a closed port': /ConnectionRefusedError/,
    'a cause': /direct cause/,
  },
  java: {
    'a fault of the runtime': /NullPointerException: Cannot invoke/,
    'an error thrown by a business function': /Rejected|\[WMS-\d+\]/,
    'an error thrown by a shared check': /\((Require|Assert)\.java/,
    'an error out of a library': /NumberFormatException/,
    'a missing file': /FileNotFoundException/,
    'a closed port': /ConnectException/,
    'a cause': /^Caused by: /m,
  },
  go: {
    'a fault of the runtime': /^panic: runtime error/m,
    'an error thrown by a business function': /is not newer than|MiB free|ran backwards/,
    'an error thrown by a shared check': /cmd\.assert|validate\.Positive/,
    'an error out of a library': /strconv\.Atoi: |parsing time/,
    'a missing file': /no such file/,
    'a closed port': /connection refused/,
  },
};

const programsOf = (part) => PROGRAMS.filter((program) => program.part === part);
const labelsOf = (errors) => [...new Set(errors.map(({ label }) => label))];
const framesOf = ({ stack }) => stack.match(/\/srv\/app\/.*|\(\w+\.java.*/g)?.join('\n');

test('one program in three is held out, of each language and kind', () => {
  const sorts = (part) => programsOf(part).map(({ language, kind }) => `${language} ${kind}`);
  expect(sorts('tuning')).toEqual(sorts('held-out').flatMap((sort) => [sort, sort]));
});

describe.skipIf(!hasTools)('planted bugs', () => {
  let folder;
  let removeFolder;
  const errorsOf = (program) => jsonLines(readFileSync(fileOf(folder, program), 'utf8'));

  /** The mean scores of a key on `tuning` or `held-out`. */
  async function score(part, flags = KEYS.Sheaf) {
    const files = programsOf(part).map((program) => fileOf(folder, program));
    return meanOf(await scoreFiles(files, flags));
  }

  beforeAll(async () => {
    folder = scratchFolder((remove) => (removeFolder = remove));
    await generate(folder);
  }, 600_000);
  afterAll(() => removeFolder());

  describe.each(programsOf('tuning'))('in $name', (program) => {
    test('are many, and some share a function', () => {
      const labels = labelsOf(errorsOf(program));
      expect(labels.length).toBeGreaterThanOrEqual(20);
      const functions = labels
        .map((label) => label.split(' ')[0])
        .filter((at) => !at.endsWith('@0'));
      expect(new Set(functions).size).toBeLessThan(functions.length);
    });

    test('are reached through several callers', () => {
      const errors = errorsOf(program).filter(({ release }) => release === '1.0');
      const paths = new Set(errors.map((error) => error.label + framesOf(error)));
      expect(paths.size).toBeGreaterThan(labelsOf(errors).length);
    });

    test('come half from a release whose lines have moved', () => {
      const errors = errorsOf(program);
      const later = errors.filter(({ release }) => release === '1.1');
      expect(later.length / errors.length).toBeCloseTo(0.5, 0.7);
      const earlier = new Set(errors.filter((error) => !later.includes(error)).map(framesOf));
      const moved = later.filter((error) => !earlier.has(framesOf(error)));
      expect(moved.length / later.length).toBeGreaterThan(0.8);
    });

    test('show no path of this machine', () => {
      const text = readFileSync(fileOf(folder, program), 'utf8');
      const roots = new Set(text.match(/(?<=[\s("]|\\t)\/\w+\/\w+(?=[\w/.-]*\.(js|py|go)\b)/g));
      expect(['/srv/app', '/usr/local']).toEqual(expect.arrayContaining([...roots]));
    });
  });

  test.each(LANGUAGES)('are of every kind in %s', (language) => {
    const programs = programsOf('tuning').filter((program) => program.language === language);
    const stacks = programs.flatMap(errorsOf).map(({ stack }) => stack);
    const missing = Object.entries(KINDS[language]).filter(
      ([, pattern]) => !stacks.some((stack) => pattern.test(stack)),
    );
    expect(missing).toEqual([]);
  });

  test('are the same in a second run, though Go prints addresses and goroutines', async () => {
    const program = PROGRAMS.find(({ name }) => name === 'deployer');
    expect(await plantBugs(program)).toEqual(errorsOf(program));
  });

  test.each([
    ['held-out', 0.87, 0.905],
    ['tuning', 0.89, 0.89],
  ])('of the %s programs are grouped as well as published', async (part, f1, precision) => {
    const scores = await score(part);
    expect(scores.f1).toBeGreaterThanOrEqual(f1);
    expect(scores.precision).toBeGreaterThanOrEqual(precision);
  });

  test.each([
    ['held-out', 0.75],
    ['tuning', 0.85],
  ])('of the %s programs get clusters that are mostly right, and raise F1', async (part, share) => {
    const sheaf = await startSheaf({ embeddingModel: undefined });
    const results = [];
    for (const program of programsOf(part)) {
      const { slug } = await sheaf.createProject(program.name);
      results.push(await scoreSuggestions(sheaf.in(slug).query, errorsOf(program)));
    }
    const suggestions = results.flatMap((result) => result.suggestions);
    expect(suggestions.length).toBeGreaterThanOrEqual(8);
    const right = suggestions.filter(({ isRight }) => isRight);
    expect(right.length / suggestions.length).toBeGreaterThanOrEqual(share);
    expect(sum(results.map(({ before, after }) => after - before))).toBeGreaterThan(0);
  });

  test('are told apart better by the baseline that knows the function', async () => {
    const [, withoutFunction, withFunction] = Object.values(KEYS);
    const { precision } = await score('tuning', withoutFunction);
    expect((await score('tuning', withFunction)).precision).toBeGreaterThan(precision);
  });
});

describe.skipIf(!hasTools)('the sandbox', () => {
  test('lets a program write only to its data folder', async () => {
    const [own, other] = [scratchFolder(), scratchFolder()];
    const script = `for folder in $DATA . ${other}; do touch $folder/new && echo "[\\"$folder\\"]"; done`;
    const sandbox = await openSandbox(own, { command: ['sh', '-c', script] });
    expect(await sandbox.run(0, 60)).toEqual(['/srv/data']);
    expect(await sandbox.run(0, 60)).toBeUndefined();
    await sandbox.close();
    expect([...readdirSync(own), ...readdirSync(other)]).toEqual(['upstream.cjs']);
  });

  test('ends a program that hangs', async () => {
    const sandbox = await openSandbox(scratchFolder(), { command: ['sleep', '600'] });
    expect(await sandbox.run(0, 0.5)).toBeUndefined();
    await sandbox.close();
  });
});
