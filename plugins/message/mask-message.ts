import { COCOA_ERRORS } from './masks/cocoa-errors.js';
import { BAD_PATTERNS, ENUM_VALUES } from './masks/inputs.js';
import type { Mask, MaskOptions, Reader } from './masks/mask.js';
import { ADDRESSES, EMAILS, PATHS, PROTOCOLS, URLS } from './masks/places.js';
import { PRINTED } from './masks/printed.js';
import { DATES, DURATIONS, GROUPED_NUMBERS, SIZES } from './masks/quantities.js';
import { QUOTED } from './masks/quotes.js';
import { MINIFIED_NAMES } from './masks/renamed.js';
import { STATEMENTS } from './masks/sql.js';
import { BINARIES, IDENTITY_HASHES, PROCESSES, QUOTED_SOURCES, REPRS } from './masks/structures.js';
import { ASSIGNED, BASE64, ROWS, SCRUBBED, WORD_LISTS } from './masks/values.js';
import { WORDS } from './masks/words.js';
import { collapseLists } from './placeholders.js';

/** Where several match at one place, the first wins. */
const MASKS: (Mask | Reader)[] = [
  COCOA_ERRORS,
  BAD_PATTERNS,
  ENUM_VALUES,
  STATEMENTS,
  REPRS,
  PROCESSES,
  BINARIES,
  QUOTED_SOURCES,
  ROWS,
  SCRUBBED,
  WORD_LISTS,
  PRINTED,
  MINIFIED_NAMES,
  PROTOCOLS,
  QUOTED,
  URLS,
  EMAILS,
  ADDRESSES,
  DATES,
  BASE64,
  PATHS,
  ASSIGNED,
  DURATIONS,
  SIZES,
  GROUPED_NUMBERS,
  IDENTITY_HASHES,
  WORDS,
];
/**
 * No mask starts at a space, inside a word or at a short plain word, and that is most places. The
 * exceptions are an assigned value, a statement and a minified class.
 */
const START =
  /(?:\b(?=\w)(?:(?!(?<!= ?)[a-z]{1,7}[ ,])|(?=(?:select|insert|replace|merge|update|delete|with) )|(?<=constructor ))|(?=[^\w ]))/;
const ANY_MASK = new RegExp(
  `${START.source}(?:${MASKS.map(({ pattern }) => `(${pattern.source})`).join('|')})`,
  'g',
);
const CONTEXT = 48;
const DEEPEST_NESTING = 3;

/** Replaces the text that differs between two occurrences of one error with placeholders. */
export function maskMessage(message: string, options: MaskOptions, lead = ''): string {
  const before = lead.slice(-CONTEXT);
  return collapseLists(maskText(before + message, before.length, options, 0), options.isForTitle);
}

/** Masks `text` from `start` on. What is before that is only context. */
function maskText(text: string, start: number, options: MaskOptions, depth: number): string {
  if (depth > DEEPEST_NESTING) return '<value>';
  const maskNested = (nested: string, lead = '') =>
    maskText(lead + nested, lead.length, options, depth + 1);
  let masked = '';
  let end = start;
  for (;;) {
    // A nested call moves the shared pattern, so its place is set each time.
    ANY_MASK.lastIndex = end;
    const match = ANY_MASK.exec(text);
    if (!match) return masked + text.slice(end);
    const { 0: found, index } = match;
    masked += text.slice(end, index);
    end = index + found.length;
    const before = text.slice(Math.max(0, index - CONTEXT), index);
    const site = { options, before, after: text.slice(end, end + CONTEXT), maskNested };
    const mask = MASKS[match.indexOf(found, 1) - 1];
    if (mask && 'read' in mask) {
      const reading = mask.read(text, index, site);
      masked += reading?.masked ?? found;
      end = reading?.end ?? end;
    } else masked += mask?.replace(found, site) ?? found;
  }
}
