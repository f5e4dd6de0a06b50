import { CONSTANTS } from './vocabulary.js';

/** Stands for a position that has been seen to vary. */
export const WILDCARD = '<*>';

const PLACEHOLDER =
  '<(?:number|id|uuid|host|url|path|email|date|duration|size|version|value|json)>';
const UNSPACED =
  '[\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}]';
const PIECE = `(?:\\w|${PLACEHOLDER}|(?![\\0-\\x7f]|${UNSPACED})[\\p{L}\\p{M}\\p{N}])+`;
/** A quoted name, a word with its joints, or any other character, such as one of Chinese. */
const TOKEN = new RegExp(
  `\\w+(?= |$)|<\\*>|(?<!\\w)["'\`“«‘「][^\\s"'\`]{1,200}?["'\`”»’」](?!\\w)|/?${PIECE}(?:(?:[-.$/@\\\\'’]{1,2}|::)${PIECE})*|\\S`,
  'gu',
);
const PLACEHOLDERS = new RegExp(PLACEHOLDER, 'g');
/** Past this many tokens the rest is one token, which must be equal. */
const MOST_TOKENS = 400;

export interface Token {
  /** Its text, with every placeholder spelled alike: an id that has no letter looks like a number. */
  shape: string;
  start: number;
  end: number;
}

export const VALUE = '<>';

export function tokenize(template: string): Token[] {
  const tokens: Token[] = [];
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(template); match; match = TOKEN.exec(template)) {
    const isLast = tokens.length === MOST_TOKENS;
    const text = isLast ? template.slice(match.index) : match[0];
    tokens.push({ shape: shapeOf(text), start: match.index, end: match.index + text.length });
    if (isLast) break;
  }
  return tokens;
}

function shapeOf(text: string): string {
  if (text.length < 4 || !text.includes('<')) return text;
  const shape = text.replace(PLACEHOLDERS, VALUE);
  return shape === text || isWord(shape) ? shape : VALUE;
}

export function isWord(shape: string): boolean {
  // Most tokens start with an ASCII letter, and this is asked of each many times.
  const lowered = shape.charCodeAt(0) | 0x20;
  return (lowered >= 0x61 && lowered <= 0x7a) || /[\p{L}\p{M}\d]/u.test(shape);
}

export function isValue(shape: string): boolean {
  return shape === VALUE || shape === WILDCARD || CONSTANTS.has(shape.toLowerCase());
}
