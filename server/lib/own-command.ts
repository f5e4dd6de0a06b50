import { join } from 'node:path';
import { PACKAGE_ROOT } from './package-root.js';

/** Quotes a word for the shell of this system, where it has to be. */
export function shellWord(word: string): string {
  if (process.platform === 'win32') return /^[\w:\\/.-]+$/.test(word) ? word : `"${word}"`;
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

/**
 * Runs this installation from any folder. A clone has no `sheaf` on the PATH, and a package runner
 * would fetch a stranger's package of that name.
 */
export const OWN_COMMAND = `node ${shellWord(join(PACKAGE_ROOT, 'dist/server/cli/main.js'))}`;
