// What a search finds an error by. Stored rows depend on this: an error keeps the words that it got.
import type { Circumstances, ErrorEvent } from './error-event.js';
import { readAttached, readField } from './fields.js';
import { logMessageOf, readTag } from './sentry-tags.js';
import { storableText } from './text.js';

const MOST_WORDS = 48;
const MOST_PATHS = 4;
const READ_CHARACTERS = 1000;
const LONGEST_WORD = 100;
const LONGEST_VALUE = 200;

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;
/** A UUID or an e-mail stays whole. A lone letter says nothing, but a lone digit may. */
const WORD =
  /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|[\p{L}\p{N}_.+-]{1,64}@[\p{L}\p{N}-]+(?:\.[\p{L}\p{N}-]+)*\.\p{L}{2,}|[\p{L}\p{M}\p{N}]{2,}|\d/gu;

/** Alone, or in a URL. */
const PATH = /(?:https?:\/\/[^\s/]*|(?<![^\s"'(=]))(\/[^\s"'\\?#),;]*[\p{L}\p{N}}\]])/gu;

const TRACE_FIELDS = ['trace.trace_id', 'traceId', 'trace_id'];

const firstField = (error: ErrorEvent, names: string[]) =>
  names.map((name) => readField(error, name)).find(Boolean);

export function routeOf(error: Circumstances): string | undefined {
  return error.transaction ?? readAttached(error, 'http.route');
}

/** The values that are searched whole, under the names that Sentry's search gives them. */
const NAMED = {
  trace: (error) => firstField(error, TRACE_FIELDS),
  'user.email': (error) => readField(error, 'user.email'),
  'user.username': (error) => readField(error, 'user.username'),
  transaction: routeOf,
  url: (error) => error.url,
  'browser.name': (error) => readTag(error, 'browser.name'),
  'os.name': (error) => readTag(error, 'os.name'),
} satisfies Record<string, (error: ErrorEvent) => string | undefined>;

export type WordName = keyof typeof NAMED;
export const WORD_NAMES = Object.keys(NAMED) as WordName[];

export const traceIdOf: (error: ErrorEvent) => string | undefined = NAMED.trace;

export function foldForSearch(text: string): string {
  return storableText(text).normalize('NFKC').toLowerCase();
}

/** As Sentry's SDKs write ids. */
export function withoutDashes(folded: string): string {
  return UUID.test(folded) ? folded.replaceAll('-', '') : folded;
}

/** None holds a colon. */
export function wordsIn(text: string): string[] {
  const words = foldForSearch(text.slice(0, READ_CHARACTERS)).match(WORD) ?? [];
  return words.map((word) => storableText(withoutDashes(word).slice(0, LONGEST_WORD)));
}

export function pathsIn(text: string): string[] {
  if (!text.includes('/')) return [];
  const paths = [...foldForSearch(text.slice(0, READ_CHARACTERS)).matchAll(PATH)];
  return paths.map(([, path = '']) => storableText(path.slice(0, LONGEST_VALUE)));
}

/** A route is known without its method, and a URL by its path. */
export function namedWord(name: WordName, value: string): string {
  let plain = foldForSearch(value.slice(0, READ_CHARACTERS));
  if (name === 'trace') plain = withoutDashes(plain);
  if (name === 'transaction') plain = plain.replace(/^[a-z]+ (?=\/)/, '');
  if (name === 'url') plain = plain.replace(/^[a-z][\w+.-]*:\/\/[^/]*|[?#].*/gs, '') || '/';
  // With no quote inside, a word can be found in the text of a JSON list.
  return `${name}:${storableText(plain.replace(/["\\]/g, '').slice(0, LONGEST_VALUE))}`;
}

export function searchWordsOf(error: ErrorEvent): string[] {
  const texts = [
    error.type,
    NAMED.transaction(error),
    error.message,
    logMessageOf(error),
    ...error.causes.map(({ message }) => message),
  ];
  const words = new Set(pathsIn(error.message ?? '').slice(0, MOST_PATHS));
  for (const text of texts)
    if (text && words.size < MOST_WORDS) for (const word of wordsIn(text)) words.add(word);
  const found = [...words].slice(0, MOST_WORDS);
  for (const name of WORD_NAMES) {
    const value = NAMED[name](error);
    if (value) found.push(namedWord(name, value));
  }
  return found;
}
