import { compileRegex } from 'sheaf/plugin';
import type { Pattern } from '../model.js';
import { gapsBetween, longestOf } from './pieces.js';

/** Case counts in `exact` only. In `path`, only `**` crosses a slash, and a backslash is a slash. */
export type GlobStyle = 'exact' | 'any-case' | 'path';

/** Plain text, or a wildcard as a regular expression. */
type Token = string | { regex: string };

const ANYTHING: Token = { regex: '.*' };
const TOKEN = /\\[^]|\*+|\[[!^]?[^[\]]+\]|\{[^{},]*,[^{}]*\}|[^]/gu;

/** Throws for a glob that is too large to compile. */
export function compileGlob(glob: string, style: GlobStyle): Pattern {
  const fold = (text: string) => (style === 'exact' ? text : text.toLowerCase());
  const isPath = style === 'path';
  const tokens = tokensOf(fold(isPath ? glob.replace(/\\+/g, '/') : glob), isPath);
  const literals = [longestOf(tokens.filter((token) => typeof token === 'string'))];
  const pieces = piecesOf(tokens);
  if (pieces) return { literals, test: (text) => gapsBetween(pieces, fold(text)) !== undefined };
  const regex = compileRegex(`^${regexOf(tokens)}$`, 's');
  return { literals, test: (text) => regex.test(fold(text)) };
}

function tokensOf(glob: string, isPath: boolean): Token[] {
  const tokens: Token[] = [];
  for (const written of glob.match(TOKEN) ?? []) {
    const [token, last, beforeLast] = [tokenOf(written, isPath), tokens.at(-1), tokens.at(-2)];
    const isAfterSlash = typeof beforeLast === 'string' && beforeLast.endsWith('/');
    if (typeof token === 'string' && typeof last === 'string') tokens.splice(-1, 1, last + token);
    else if (isPath && token === '/' && last === ANYTHING && isAfterSlash)
      // "a/**/b" also matches "a/b".
      tokens.splice(-1, 1, { regex: '(?:.*/)?' });
    else tokens.push(token);
  }
  return tokens;
}

function tokenOf(written: string, isPath: boolean): Token {
  if (written.startsWith('*')) return isPath && written === '*' ? { regex: '[^/]*' } : ANYTHING;
  if (written === '?') return { regex: isPath ? '[^/]' : '.' };
  if (written.length === 1) return written;
  if (written.startsWith('\\')) return written.slice(1);
  if (!/^[[{]/.test(written)) return written;
  const inside = written.slice(1, -1);
  const choices = written.startsWith('[')
    ? [classOf(inside)]
    : inside.split(',').map((choice) => regexOf(tokensOf(choice, isPath)));
  // Whoever writes "[Errno 2] *" or pastes JSON means the brackets themselves, so they match too.
  return { regex: `(?:${[escaped(written), ...choices].join('|')})` };
}

function classOf(inside: string): string {
  const isNegated = /^[!^]./.test(inside);
  const ranges = inside
    .slice(isNegated ? 1 : 0)
    .replace(/([^])(?:-([^]))?/gu, (whole, from: string, to?: string) =>
      to !== undefined && from < to ? `${escaped(from)}-${escaped(to)}` : escaped(whole),
    );
  return `[${isNegated ? '^' : ''}${ranges}]`;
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

function regexOf(tokens: Token[]): string {
  return tokens.map((token) => (typeof token === 'string' ? escaped(token) : token.regex)).join('');
}

function escaped(text: string): string {
  return text.replace(/[$()*+.:?[\\\]^{|}-]/g, '\\$&');
}
