import { compileRegex } from 'sheaf/plugin';
import type { Pattern } from '../model.js';

const TOKEN = /\\[^]|\[\^?\]?(?:\\[^]|[^\]\\])*\]|[^]/g;
/** With these, a bar or a bracket may not be what it seems, or a branch may not stand alone. */
const OPAQUE = /\\Q|\[:|\[\^\]|\(\?(?!:|i\))/;

export function regexPattern(
  source: string,
  flags: string,
  fail: (expected: string) => never,
): Pattern {
  try {
    const regex = compileRegex(source, flags);
    const [literal] = regex.literals;
    return { test: regex.test, literals: literal ? [literal] : branchLiterals(source) };
  } catch (thrown) {
    const problem = thrown instanceof Error ? thrown.message.replace(/^[^:]*: /, '') : thrown;
    return fail(`a regular expression, but ${String(problem)}`);
  }
}

/** One literal for each branch of `a|b` or `(a|b)`, which is how most merge rules are written. */
function branchLiterals(source: string): string[] {
  if (OPAQUE.test(source) || /\\[1-9kg]/.test(source)) return [];
  const [, unwrapped = source] = /^(?:\^|\\b)?\((?:\?:)?([^()]*)\)(?:\$|\\b)?$/.exec(source) ?? [];
  const branches = [''];
  let depth = 0;
  for (const token of unwrapped.match(TOKEN) ?? []) {
    if (token === '(') depth++;
    if (token === ')') depth--;
    branches.push(token === '|' && depth === 0 ? '' : `${branches.pop()}${token}`);
  }
  return branches.map((branch) => compileRegex(branch).literals[0] ?? '');
}
