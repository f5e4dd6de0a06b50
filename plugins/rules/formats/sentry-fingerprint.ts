import { isFingerprintVariable } from 'sheaf/plugin';
import type { Logic } from '../model.js';
import type { Fail } from '../syntax-error.js';
import { LineScanner } from './line-scanner.js';
import { readMatchers } from './sentry-matchers.js';

export function compileSentryFingerprint(line: string, fail: Fail): Logic {
  const scanner = new LineScanner(line, fail);
  const conditions = readMatchers(scanner, 'fingerprint');
  if (!scanner.next(/->/y)) scanner.fail('another matcher, or " -> " and a fingerprint');
  const values: string[] = [];
  let title: string | undefined;
  while (!scanner.isAtEnd) {
    if (scanner.take(/,/y)) continue;
    if (scanner.take(/title=/y)) title = scanner.quoted() ?? scanner.fail('a title in quotes');
    else if (scanner.sees(/\w+="/y)) scanner.fail('title=, which is the only attribute');
    else values.push(readValue(scanner));
  }
  if (!values.some(Boolean)) scanner.fail('a fingerprint after "->"');
  return { conditions, effect: { kind: 'fingerprint', values, title } };
}

function readValue(scanner: LineScanner): string {
  if (scanner.sees(/->/y)) scanner.fail('one "->" in a rule');
  if (!scanner.take(/\{\{\s*/y))
    return scanner.quoted() ?? scanner.take(/[^\s{,"]+/y) ?? scanner.fail('"{{" and a variable');
  const start = scanner.at;
  const name = scanner.take(/[^\s{}]+/y) ?? '';
  if (!isFingerprintVariable(name))
    scanner.fail(`a variable such as default, error.type or tags.NAME, not "${name}"`, start);
  if (!scanner.next(/\}\}/y)) scanner.fail('"}}"');
  return `{{ ${name} }}`;
}
