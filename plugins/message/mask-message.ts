import { ASSIGNED, QUOTED, ROW_VALUES } from './masks/literals.js';
import type { Mask, MaskOptions } from './masks/mask.js';
import { ADDRESSES, EMAILS, PATHS, URLS } from './masks/places.js';
import { DATES, DURATIONS, GROUPED_NUMBERS, SIZES } from './masks/quantities.js';
import { BODIES, IDENTITY_HASHES, REPRS } from './masks/structures.js';
import { WORDS } from './masks/words.js';

/** Where several match at one place, the first wins. */
const MASKS: Mask[] = [
  BODIES,
  REPRS,
  ROW_VALUES,
  QUOTED,
  URLS,
  EMAILS,
  ADDRESSES,
  DATES,
  PATHS,
  ASSIGNED,
  DURATIONS,
  SIZES,
  GROUPED_NUMBERS,
  IDENTITY_HASHES,
  WORDS,
];
const ANY_MASK = new RegExp(MASKS.map(({ pattern }) => `(${pattern.source})`).join('|'), 'g');
const CONTEXT = 48;
const DEEPEST_NESTING = 3;

const VALUE = '<(?:number|id|uuid|host|url|path|email|date|duration|size|version|value|json)>';
const ITEM = `(?:${VALUE}|\\?|NULL|null|None)`;
const LIST = new RegExp(`(${VALUE}|\\?(?=,))(?:(?:[,;、，] ?|[ :])${ITEM}(?![\\w=]))+`, 'g');
const LIST_OF_LISTS = new RegExp(`([([]${ITEM}[)\\]])(?:,? ?[([]${ITEM}[)\\]])+`, 'g');

/** Replaces the text that differs between two occurrences of one error with placeholders. */
export function maskMessage(message: string, options: MaskOptions): string {
  // A list of three ids and a list of thirty are the same complaint.
  return maskText(message, options, 0).replace(LIST, '$1').replace(LIST_OF_LISTS, '$1');
}

function maskText(text: string, options: MaskOptions, depth: number): string {
  if (depth > DEEPEST_NESTING) return '<value>';
  const maskNested = (nested: string) => maskText(nested, options, depth + 1);
  let masked = '';
  let end = 0;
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
    masked += MASKS[match.indexOf(found, 1) - 1]?.replace(found, site) ?? found;
  }
}
