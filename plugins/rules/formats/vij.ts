import { FIELDS } from '../fields.js';
import type { Logic } from '../model.js';
import { regexPattern } from '../patterns/regex.js';
import type { JsonValue } from './json-value.js';

/** A pattern such as `/api/users` does not end in flags, and so is taken whole. */
const LITERAL = /^\/(.+)\/([gimsu]{0,5})$/s;
/** Copied from VIJ's manual, `/a|b/i` comes out as `/a | b/ i`. Those spaces were never meant. */
const SPACED_LITERAL = /^\/(.+)\/ i$/s;

export function compileVij(rule: JsonValue): Logic {
  rule.allowOnly(['name', 'pattern', 'mergeInto']);
  rule.optional('name')?.text();
  const written = rule.required('pattern');
  const text = written
    .filledText()
    .replace(SPACED_LITERAL, (_, source: string) => `/${source.replaceAll(' | ', '|')}/i`);
  const [, source = text, flags = ''] = LITERAL.exec(text) ?? [];
  const pattern = regexPattern(source, `i${flags}`, (expected) => written.fail(expected));
  const values = [rule.required('mergeInto').filledText()];
  return {
    conditions: [{ field: FIELDS.heading, pattern }],
    effect: { kind: 'fingerprint', values, isTitledByName: true },
  };
}
