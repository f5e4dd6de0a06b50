import { FIELDS, tagField } from '../fields.js';
import type { Condition, Field, Logic, Pattern } from '../model.js';
import { regexPattern } from '../patterns/regex.js';
import { oneOf } from '../syntax-error.js';
import type { JsonValue } from './json-value.js';

const OPERATORS = ['equals', 'not_equals', 'contains', 'regex', 'startsWith', 'endsWith'] as const;

const NAMED_FIELDS = new Map([
  ['error.message', FIELDS.message],
  ['error.type', FIELDS.type],
  ['error.stack', FIELDS.stack],
  ['error.url', FIELDS.url],
]);

export function compileGurulu(rule: JsonValue): Logic {
  rule.allowOnly(['name', 'fingerprint', 'priority', 'conditions']);
  rule.optional('name')?.text();
  rule.optional('priority')?.number();
  const values = [rule.required('fingerprint').filledText()];
  const conditions = rule.required('conditions').items().map(conditionOf);
  return { conditions, effect: { kind: 'fingerprint', values, isTitledByName: true } };
}

function conditionOf(condition: JsonValue): Condition {
  condition.allowOnly(['field', 'operator', 'value']);
  const field = fieldOf(condition.required('field'));
  const operator = condition.required('operator').choice(OPERATORS);
  const pattern = patternOf(operator, condition.required('value'));
  return { field, pattern, isNegated: operator === 'not_equals' };
}

function fieldOf(written: JsonValue): Field {
  const name = written.text();
  const tag = /^error\.tags\.(.+)/.exec(name)?.[1];
  if (tag === '*') written.fail('the name of a tag in place of "*"');
  const field = tag === undefined ? NAMED_FIELDS.get(name) : tagField(tag);
  return field ?? written.fail(oneOf([...NAMED_FIELDS.keys(), 'error.tags.NAME'], name));
}

function patternOf(operator: (typeof OPERATORS)[number], written: JsonValue): Pattern {
  const value = written.scalarText();
  if (operator === 'regex') return regexPattern(value, '', (expected) => written.fail(expected));
  const lowered = value.toLowerCase();
  const equals = (text: string) => text === value;
  const tests = {
    equals,
    not_equals: equals,
    contains: (text: string) => text.toLowerCase().includes(lowered),
    startsWith: (text: string) => text.startsWith(value),
    endsWith: (text: string) => text.endsWith(value),
  };
  return { test: tests[operator], literals: [value] };
}
