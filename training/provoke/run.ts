import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dataFile, SEPARATOR } from '../faults.js';
import { NODE_PROGRAM, SHELL_PROGRAM } from './scripts.js';
import { provokeDatabases } from './statements.js';

/** Each prints a fault's name, a tab and the error, line by line. */
const PROGRAMS: Record<string, string[]> = {
  node: ['-e', NODE_PROGRAM],
  jsc: ['-e', SHELL_PROGRAM],
  js102: ['-e', SHELL_PROGRAM],
  python3: ['faults.py'],
  ruby: ['faults.rb'],
  php: ['faults.php'],
  java: ['Faults.java'],
  go: ['run', 'faults.go'],
};

function provokeRuntimes(): string[] {
  const cwd = mkdtempSync(join(tmpdir(), 'sheaf-provoke-'));
  try {
    cpSync(import.meta.dirname, cwd, { recursive: true });
    mkdirSync(join(cwd, 'folder/inner'), { recursive: true });
    writeFileSync(join(cwd, 'plain.txt'), 'plain');
    symlinkSync('loop', join(cwd, 'loop'));
    return Object.entries(PROGRAMS).flatMap(([program, args]) =>
      execFileSync(program, args, { cwd, encoding: 'utf8' }).replaceAll(cwd, '/app').split('\n'),
    );
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

function family(heading: string, lines: string[]): string[] {
  const faults = new Map<string, Set<string>>();
  for (const [name, error] of lines.map((line) => line.split('\t'))) {
    if (name && error) faults.set(name, (faults.get(name) ?? new Set<string>()).add(error));
  }
  const reworded = [...faults.values()].filter((wordings) => wordings.size > 1);
  return [`# ${heading}`, ...reworded.map((wordings) => [...wordings].join(SEPARATOR))];
}

const lines = [
  ...family(`standard libraries: ${Object.keys(PROGRAMS).join(', ')}`, provokeRuntimes()),
  ...family('sql statements: sqlite, postgresql', await provokeDatabases()),
];
writeFileSync(dataFile('provoked/faults'), `${lines.join('\n')}\n`);
