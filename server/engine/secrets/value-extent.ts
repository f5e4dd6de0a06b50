// Where a value ends, in any language's spelling. In doubt, it ends later.

import { SCRUBBED } from './mark.js';
import type { Replacement } from './replace-values.js';

export interface Extent {
  end: number;
  /** What opens and closes it, if it is in quotes. The first may have a prefix, as in `b'`. */
  quotes?: [opening: string, closing: string];
}

/** In prose, a value may go on for so long after its first line. */
const MOST_AFTER_LINE = 1000;
const FRAME_LINE = /\n\s+(?:at |File "|from )/;
const OPENING_QUOTE = /(?:[bBrRuUfFL@$]{1,2})?(\\{0,7})("""|'''|["'`])/y;
const JOINED_LITERAL = / ?[+.] ?(?=["'])/y;
const SCHEME = /(?:Basic|Bearer|Token|Negotiate|NTLM|ApiKey|Bot|JWT|new)(?: +|\+|%20)(?=\S)/iy;
const SCHEME_WITH_FIELDS = /(?:Digest|OAuth|Hawk|Signature|AWS4-HMAC-SHA256) /y;
/**
 * Punctuation is a part of a bare value, as it is of many passwords, unless another field follows it
 * or it closes something.
 */
const BARE =
  /(?:(?!\\[nr"']|%26)[^\s&;,"'<>{}()[\]]|[&;,](?![\w.%[\]-]{1,60}(?:[=:]|%3D))(?=\w)|["'<>{}()[\]](?=[A-Za-z\d]))+/y;
/** A list, or a wrapper around a literal, as in `Some("x")` and Go's `[]string{"x"}`. */
const BEFORE_BRACKET = /(?:\[\])?[\w:]{1,40}(?=[([{]b?\\*["'])|(?=[([{])/y;
const CLOSERS: Partial<Record<string, string>> = { '[': ']', '{': '}', '(': ')' };

export function hidden({ end, quotes: [opening, closing] = ['', ''] }: Extent): Replacement {
  return { end, text: opening + SCRUBBED + closing };
}

function endOf(pattern: RegExp, text: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

export function endOfLine(text: string, start: number): number {
  const end = text.indexOf('\n', start);
  return end < 0 ? text.length : Math.max(start, end - Number(text[end - 1] === '\r'));
}

/** In data, what is never closed runs to the end. In prose it ends with its line, to spare the frames. */
export function extentOf(text: string, start: number, isData: boolean): Extent {
  if (endOf(SCHEME_WITH_FIELDS, text, start)) return { end: endOfLine(text, start) };
  const literal = literalAt(text, start, isData);
  if (literal) return literal;
  const afterScheme = endOf(SCHEME, text, start) ?? start;
  const bracket = endOf(BEFORE_BRACKET, text, afterScheme);
  if (bracket !== undefined) {
    const end = closedAt(text, bracket, isData, (at) => endOfBrackets(text, bracket, at));
    return { end };
  }
  return { end: endOf(BARE, text, afterScheme) ?? afterScheme };
}

function literalAt(text: string, start: number, isData: boolean): Extent | undefined {
  OPENING_QUOTE.lastIndex = start;
  const [opening, escapes = '', quote = ''] = OPENING_QUOTE.exec(text) ?? [];
  if (!opening) return undefined;
  const inside = start + opening.length;
  const end = closedAt(text, inside, isData, (limit) => {
    for (let at = inside; at < limit; at += 1) {
      if (!text.startsWith(quote, at) || !isClosing(text, at, inside, escapes.length)) continue;
      const after = at + quote.length;
      // SQL doubles a quote within a value, and code may join several.
      const next = text[after] === quote ? after : endOf(JOINED_LITERAL, text, after);
      if (next === undefined || escapes) return after;
      at = next;
    }
    return undefined;
  });
  return { end, quotes: [opening, escapes + quote] };
}

/** Each level of quoting doubles the backslashes before a quote, and adds one. */
function isClosing(text: string, at: number, start: number, escapes: number): boolean {
  let before = 0;
  while (at - before > start && text[at - before - 1] === '\\') before += 1;
  return before % (2 * escapes + 2) === escapes;
}

function endOfBrackets(text: string, start: number, limit: number): number | undefined {
  const opener = text.charAt(start);
  let depth = 0;
  let quote: { mark: string; escapes: number } | undefined;
  for (let at = start; at < limit; at += 1) {
    const character = text.charAt(at);
    if (quote) {
      if (character === quote.mark && isClosing(text, at, start, quote.escapes)) quote = undefined;
    } else if (character === '"' || character === "'") {
      quote = { mark: character, escapes: Number(text[at - 1] === '\\') };
    } else if (character === opener) depth += 1;
    else if (character === CLOSERS[opener] && (depth -= 1) === 0) return at + 1;
  }
  return undefined;
}

function closedAt(
  text: string,
  start: number,
  isData: boolean,
  findEnd: (limit: number) => number | undefined,
): number {
  if (isData) return findEnd(text.length) ?? text.length;
  const lineEnd = endOfLine(text, start);
  const end = findEnd(Math.min(lineEnd + MOST_AFTER_LINE, text.length));
  return end === undefined || FRAME_LINE.test(text.slice(start, end)) ? lineEnd : end;
}
