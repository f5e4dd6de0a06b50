import { compileGurulu } from './formats/gurulu.js';
import { JsonValue } from './formats/json-value.js';
import { compileSentryFingerprint } from './formats/sentry-fingerprint.js';
import { compileSentryStack } from './formats/sentry-stack.js';
import { compileTrackJs } from './formats/trackjs.js';
import { compileVij } from './formats/vij.js';
import type { Logic } from './model.js';
import type { RuleDraft, RuleFormat } from './rule.js';
import { failIn, type Fail } from './syntax-error.js';

type Compiler = (source: string, fail: Fail) => Logic;

const LONGEST_LINE = 4000;

const COMPILERS: Record<RuleFormat, Compiler> = {
  gurulu: (source, fail) => compileGurulu(JsonValue.parse(source, fail)),
  vij: (source, fail) => compileVij(JsonValue.parse(source, fail)),
  'sentry-fingerprint': ofOneLine(compileSentryFingerprint),
  'sentry-stack': ofOneLine(compileSentryStack),
  'trackjs-message': ofOneLine((line, fail) => compileTrackJs('message', line, fail)),
  'trackjs-url': ofOneLine((line, fail) => compileTrackJs('url', line, fail)),
};

export function compileRule(draft: RuleDraft, fail: Fail = failIn(draft.source)): Logic {
  const { format, source, drop, groupId } = draft;
  const logic = COMPILERS[format](source.normalize(), fail);
  const isTargeted = groupId !== undefined;
  if ((drop || isTargeted) && (format === 'sentry-stack' || format === 'trackjs-url'))
    fail(0, `no ${drop ? 'drop' : 'groupId'} on a ${format} rule, which chooses no group`);
  if (drop && isTargeted) fail(0, 'either drop or groupId, not both');
  if (isTargeted && !(Number.isSafeInteger(groupId) && groupId > 0))
    fail(0, "a group's number as groupId");
  return logic;
}

/** Throws a RuleSyntaxError unless the rule can run. */
export function checkRule(draft: RuleDraft): void {
  compileRule(draft);
}

function ofOneLine(compile: Compiler): Compiler {
  return (source, fail) => {
    const line = source.trim();
    const start = source.length - source.trimStart().length;
    const lineEnd = line.indexOf('\n');
    if (lineEnd >= 0) fail(start + lineEnd + 1, 'one rule, on one line');
    if (line.length > LONGEST_LINE)
      fail(start + LONGEST_LINE, `at most ${LONGEST_LINE} characters`);
    return compile(line, (offset, expected) => fail(start + offset, expected));
  };
}
