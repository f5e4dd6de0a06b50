import type { Pattern } from '../model.js';
import { gapsBetween, longestOf } from './pieces.js';

/** Case counts in `exact` only. In `path`, only `**` crosses a slash, and a backslash is a slash. */
export type GlobStyle = 'exact' | 'any-case' | 'path';

type Token =
  | string
  | { run: 'anything' | 'segment' }
  | { accepts(character: string): boolean }
  | { choices: Token[][] };

/** A match takes at most this many passes over the text. */
const MOST_STEPS = 64;

const ANYTHING: Token = { run: 'anything' };
const TOKEN = /\\[^]|\*+|\[[!^]?[^[\]]{1,100}\]|\{[^{},]*,[^{}]*\}|[^]/gu;

/** Gives undefined for a glob with too many wildcards to match quickly. */
export function compileGlob(glob: string, style: GlobStyle): Pattern | undefined {
  const fold = (text: string) => (style === 'exact' ? text : text.toLowerCase());
  const isPath = style === 'path';
  const tokens = tokensOf(fold(isPath ? glob.replace(/\\+/g, '/') : glob), isPath);
  const pieces = piecesOf(tokens);
  if (!pieces && stepsIn(tokens) > MOST_STEPS) return undefined;
  const literal = longestOf(tokens.filter((token) => typeof token === 'string'));
  return {
    literals: [literal],
    test(written) {
      const text = fold(written);
      if (pieces) return gapsBetween(pieces, text) !== undefined;
      return text.includes(literal) && advance([0], tokens, text).at(-1) === text.length;
    },
  };
}

function tokensOf(glob: string, isPath: boolean): Token[] {
  const tokens: Token[] = [];
  for (const written of glob.match(TOKEN) ?? []) {
    const [token, last, beforeLast] = [tokenOf(written, isPath), tokens.at(-1), tokens.at(-2)];
    if (typeof token === 'string' && typeof last === 'string') tokens.splice(-1, 1, last + token);
    else if (isPath && token === '/' && last === ANYTHING && endsInSlash(beforeLast))
      // "a/**/b" also matches "a/b".
      tokens.splice(-1, 1, { choices: [[], [ANYTHING, '/']] });
    else tokens.push(token);
  }
  return tokens;
}

function endsInSlash(token: Token | undefined): boolean {
  return typeof token === 'string' && token.endsWith('/');
}

function tokenOf(written: string, isPath: boolean): Token {
  if (written.startsWith('*')) return isPath && written === '*' ? { run: 'segment' } : ANYTHING;
  if (written === '?') return { accepts: (character) => !isPath || character !== '/' };
  if (written.length === 1) return written;
  if (written.startsWith('\\')) return written.slice(1);
  const inside = written.slice(1, -1);
  // Whoever writes "[Errno 2] *" or pastes JSON means the brackets themselves, so they match too.
  if (written.startsWith('[')) return { choices: [[written], [classOf(inside)]] };
  if (!written.startsWith('{')) return written;
  return { choices: [[written], ...inside.split(',').map((choice) => tokensOf(choice, isPath))] };
}

function classOf(inside: string): Token {
  const isNegated = /^[!^]./.test(inside);
  const ranges = [...inside.slice(isNegated ? 1 : 0).matchAll(/([^])(?:-([^]))?/gu)];
  return {
    accepts: (character) =>
      ranges.some(([, from = '', to = from]) => from <= character && character <= to) !== isNegated,
  };
}

/** The texts between the stars, for the usual glob that has no other wildcard. */
function piecesOf(tokens: Token[]): string[] | undefined {
  const pieces = [''];
  for (const token of tokens) {
    if (typeof token === 'string') pieces.splice(-1, 1, token);
    else if (token === ANYTHING) pieces.push('');
    else return undefined;
  }
  return pieces;
}

function stepsIn(tokens: Token[]): number {
  return tokens.reduce<number>(
    (sum, token) =>
      sum +
      (typeof token === 'object' && 'choices' in token
        ? token.choices.length + stepsIn(token.choices.flat())
        : 1),
    0,
  );
}

/** Every offset, ascending, at which the tokens can end. Following all at once needs no backtracking. */
function advance(starts: number[], tokens: Token[], text: string): number[] {
  return tokens.reduce((ends: number[], token) => step(ends, token, text), starts);
}

function step(starts: number[], token: Token, text: string): number[] {
  if (typeof token === 'object' && 'choices' in token) {
    const reached = new Set(token.choices.flatMap((choice) => advance(starts, choice, text)));
    return [...reached].sort((a, b) => a - b);
  }
  const ends: number[] = [];
  for (const start of starts) {
    if (typeof token === 'string') {
      if (text.startsWith(token, start)) ends.push(start + token.length);
    } else if ('accepts' in token) {
      const character = String.fromCodePoint(text.codePointAt(start) ?? 0);
      if (start < text.length && token.accepts(character)) ends.push(start + character.length);
    } else if (start > (ends.at(-1) ?? -1)) {
      const slash = token.run === 'segment' ? text.indexOf('/', start) : -1;
      for (let end = start; end <= (slash < 0 ? text.length : slash); end++) ends.push(end);
    }
  }
  return ends;
}
