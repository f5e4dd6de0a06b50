import { FIELDS, tagField } from '../fields.js';
import type { Condition, Field, Pattern } from '../model.js';
import { compileGlob, type GlobStyle } from '../patterns/glob.js';
import { oneOf } from '../syntax-error.js';
import type { LineScanner } from './line-scanner.js';

interface Matcher {
  names: string[];
  field: Field;
  style: GlobStyle | 'list' | 'boolean';
  /** Set for a matcher that only one kind of rule has. */
  only?: Kind;
}

type Kind = 'fingerprint' | 'stack';

const MATCHERS: Matcher[] = [
  { names: ['error.type', 'type'], field: FIELDS.anyType, style: 'exact' },
  { names: ['error.value', 'value'], field: FIELDS.anyMessage, style: 'any-case' },
  { names: ['stack.function', 'function'], field: FIELDS.function, style: 'exact' },
  { names: ['stack.module', 'module'], field: FIELDS.module, style: 'exact' },
  { names: ['stack.package', 'package'], field: FIELDS.package, style: 'path' },
  { names: ['stack.abs_path', 'path'], field: FIELDS.path, style: 'path' },
  { names: ['app'], field: FIELDS.app, style: 'boolean' },
  { names: ['family'], field: FIELDS.family, style: 'list' },
  { names: ['error.mechanism', 'mechanism'], field: tagField('mechanism'), style: 'exact' },
  { names: ['message'], field: FIELDS.messages, style: 'any-case', only: 'fingerprint' },
  { names: ['logger'], field: FIELDS.logger, style: 'exact', only: 'fingerprint' },
  { names: ['level'], field: FIELDS.level, style: 'any-case', only: 'fingerprint' },
  { names: ['sdk'], field: FIELDS.sdk, style: 'list', only: 'fingerprint' },
  { names: ['release'], field: FIELDS.release, style: 'path', only: 'fingerprint' },
  { names: ['category'], field: FIELDS.category, style: 'exact', only: 'stack' },
];

export const MATCHER_NAMES = MATCHERS.flatMap(({ names }) => names);

const FAMILIES = ['javascript', 'native', 'other', 'all'];
const MATCHER_START = /!?(?:"[^"]*"|[\w.][\w.-]*):/y;

/** Reads `[ caller ] | matchers | [ callee ]`. */
export function readMatchers(scanner: LineScanner, kind: Kind): Condition[] {
  const conditions: Condition[] = [];
  if (scanner.sees(/\[/y)) {
    conditions.push(readNeighbour(scanner, kind, 1));
    if (!scanner.next(/\|/y)) scanner.fail('"|" after the caller');
  }
  do conditions.push(readMatcher(scanner, kind));
  while (scanner.sees(MATCHER_START));
  if (scanner.next(/\|/y)) conditions.push(readNeighbour(scanner, kind, -1));
  return conditions;
}

function readNeighbour(scanner: LineScanner, kind: Kind, neighbour: 1 | -1): Condition {
  if (!scanner.next(/\[/y)) scanner.fail('"[" and a matcher for the callee');
  const condition = readMatcher(scanner, kind);
  if (!scanner.next(/\]/y)) scanner.fail('"]", with a space before it');
  return { ...condition, neighbour };
}

function readMatcher(scanner: LineScanner, kind: Kind): Condition {
  if (!scanner.sees(MATCHER_START)) scanner.fail('a matcher, such as error.type:TimeoutError');
  const isNegated = scanner.take(/!/y) !== undefined;
  const start = scanner.at;
  const name = scanner.quoted() ?? scanner.take(/[^:]+/y) ?? '';
  const known = MATCHERS.filter(({ only = kind }) => only === kind);
  const matcher: Omit<Matcher, 'names'> | undefined =
    kind === 'fingerprint' && /^tags\../.test(name)
      ? { field: tagField(name.slice('tags.'.length)), style: 'exact' }
      : known.find(({ names }) => names.includes(name));
  if (!matcher) {
    const names = known.flatMap((each) => each.names.slice(0, 1));
    return scanner.fail(oneOf(kind === 'stack' ? names : [...names, 'tags.NAME'], name), start);
  }
  scanner.take(/:/y);
  const valueStart = scanner.at;
  const value = scanner.quoted() ?? scanner.take(/\S+/y) ?? scanner.fail('a pattern after ":"');
  const pattern = patternOf(matcher, value, (expected) => scanner.fail(expected, valueStart));
  // Rules change categories as they run, so none can be ruled out beforehand.
  if (matcher.field === FIELDS.category) pattern.literals = [];
  return { field: matcher.field, pattern, isNegated };
}

function patternOf(
  { field, style }: Omit<Matcher, 'names'>,
  value: string,
  fail: (expected: string) => never,
): Pattern {
  if (style === 'boolean') {
    if (!/^(?:yes|true|1|no|false|0)$/i.test(value)) fail(oneOf(['yes', 'no'], value));
    const wanted = /^[yt1]/i.test(value) ? 'yes' : 'no';
    return { test: (text) => text === wanted, literals: [] };
  }
  if (style === 'list') {
    const choices = value.split(',').map((choice) => choice.trim());
    const unknown = choices.find((choice) => !FAMILIES.includes(choice));
    if (field === FIELDS.family && unknown !== undefined) fail(oneOf(FAMILIES, unknown));
    return { test: (text) => choices.includes(text) || choices.includes('all'), literals: [] };
  }
  // Sentry also tries a frame's path from the project's root, which a printed trace does not mark.
  const isRelative = field === FIELDS.path && !/^(?:[\\/]|\*\*|[\w-]+:)/.test(value);
  try {
    return compileGlob(isRelative ? `**/${value}` : value, style);
  } catch {
    return fail('a shorter pattern, or one with fewer wildcards');
  }
}
