import { cp, mkdir, mkdtemp, readdir, readFile, realpath, rm, writeFile } from 'node:fs/promises';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { PROGRAMS, type LanguageName, type Program } from './catalogue.js';
import { findBugs } from './find-bugs.js';
import type { Checkout, Language } from './language.js';
import { golang } from './languages/go.js';
import { java } from './languages/java.js';
import { javascript } from './languages/javascript.js';
import { python } from './languages/python.js';
import { mutationsAt } from './mutation.js';
import { withMovedLines, withSeededValues } from './reported-trace.js';
import { draw, shuffled } from './seeded.js';
import { Trial } from './trial.js';

const LANGUAGES: Record<LanguageName, Language> = { javascript, python, java, go: golang };

export interface PlantedError {
  label: string;
  release: string;
  stack: string;
}

async function checkOut(program: Program, folder: string): Promise<Checkout> {
  const { extension, copyLibrary } = LANGUAGES[program.language];
  const original = join(import.meta.dirname, 'programs', program.language, program.name);
  await cp(original, folder, { recursive: true });
  if (program.kind === 'library') await copyLibrary?.(program.name, folder);
  const sources = new Map<string, string>();
  for (const file of (await readdir(folder, { recursive: true })).sort()) {
    if (file.endsWith(extension) && file.toLowerCase() !== `workload${extension}`)
      sources.set(file, await readFile(join(folder, file), 'utf8'));
  }
  return { program, folder, sources };
}

async function errorsOf(checkout: Checkout, series: string): Promise<PlantedError[]> {
  const { name } = checkout.program;
  const language = LANGUAGES[checkout.program.language];
  const mutations = mutationsAt(await language.findSites(checkout), checkout.sources);
  const build = await language.build(checkout, mutations);
  const trial = new Trial(checkout, language, build);
  const files = [...checkout.sources.keys()];

  function asReported(label: string, trace: string, index: number): PlantedError {
    const seed = `${name} ${label} ${index}`;
    const renamed = (build.renames ?? []).reduce((text, pair) => text.replaceAll(...pair), trace);
    const stack = withSeededValues(renamed, seed);
    return draw(2, seed) === 0
      ? { label, release: '1.0', stack }
      : { label, release: '1.1', stack: withMovedLines(stack, language.lineNumber, files) };
  }

  try {
    const bugs = await findBugs(mutations, name + series, (mutation) => trial.tracesOf(mutation));
    // A bug that left something behind would have put its errors under later labels.
    await trial.expectHealthy();
    const errors = bugs.flatMap(({ label, traces }) =>
      traces.map((trace, index) => asReported(label, trace, index)),
    );
    return shuffled(errors, name);
  } finally {
    await trial.close();
  }
}

export async function plantBugs(program: Program, series = ''): Promise<PlantedError[]> {
  const folder = await realpath(await mkdtemp(join(tmpdir(), 'sheaf-planted-')));
  try {
    return await errorsOf(await checkOut(program, folder), series);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export const fileOf = (folder: string, { part, language, name }: Program): string =>
  join(folder, part, `${language}-${name}.jsonl`);

/** Writes a file of labelled errors for each program. Another `series` plants other bugs. */
export async function generate(folder: string, programs = PROGRAMS, series = ''): Promise<void> {
  for (const { part } of programs) await mkdir(join(folder, part), { recursive: true });
  const waiting = programs.values();
  async function work(): Promise<void> {
    for (const program of waiting) {
      const lines = (await plantBugs(program, series)).map((error) => `${JSON.stringify(error)}\n`);
      await writeFile(fileOf(folder, program), lines.join(''));
    }
  }
  // One more than there are cores, since a mutant that hangs uses none.
  await Promise.all(Array.from({ length: availableParallelism() + 1 }, work));
}
