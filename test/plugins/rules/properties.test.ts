import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileRule } from '../../../plugins/rules/compile.js';
import { matchesError } from '../../../plugins/rules/evaluate/match.js';
import { Shortlist } from '../../../plugins/rules/evaluate/shortlist.js';
import { readRules, RuleSyntaxError } from '../../../plugins/rules/index.js';
import { compileGlob } from '../../../plugins/rules/patterns/glob.js';
import { eventOf } from '../../support/engine.js';
import { matches } from './with-rules.js';

const textOf = (units, maxLength, minLength = 0) =>
  fc.array(fc.constantFrom(...units), { minLength, maxLength }).map((parts) => parts.join(''));

test('a glob agrees with the regular expression that spells it out', () => {
  const spelt = { '**': '.*', '*': '[^/]*', '?': '[^/]', '{a,bb}': '(a|bb)', '/**/': '/(.*/)?' };
  const globs = textOf(['a', 'b', '/', '*', '?', '{a,bb}'], 6).filter(
    (glob) => !/\*{3}|\*\*\/\*\*/.test(glob),
  );
  const property = fc.property(globs, textOf(['a', 'b', '/'], 6), (glob, text) => {
    const source = glob.replace(/\/\*\*\/|\*\*?|\?|\{a,bb\}/g, (token) => spelt[token]);
    expect(compileGlob(glob, 'path').test(text)).toBe(new RegExp(`^${source}$`).test(text));
  });
  fc.assert(property, { seed: 5, numRuns: 5000 });
});

test('the shortlist never leaves out a rule that matches', () => {
  const word = textOf(['barn', 'Gate', 'ΟΔΟΣ', 'İzmir', '倉庫エラー', '/'], 2, 1);
  const source = fc.tuple(word, word).chain(([a, b]) =>
    fc.constantFrom(
      ...['value', 'type', 'path', 'module', 'function', '!value'].map(
        (key) => `${key}:"**${a}**" -> x`,
      ),
      `[ function:${a} ] | app:yes -group`,
      `\${a}${a}\${b}`,
      JSON.stringify({ pattern: `${a.toUpperCase()}|(${b})?x|${b}+`, mergeInto: 'x' }),
      JSON.stringify({
        fingerprint: 'x',
        conditions: [{ field: 'error.message', operator: 'contains', value: a }],
      }),
    ),
  );
  let matched = 0;
  const property = fc.property(fc.array(source, { maxLength: 12 }), word, word, (sources, a, b) => {
    const rules = sources.map((text) => compileRule(readRules(text)[0]));
    const frames = [a, b].map((name) => ({
      function: name,
      file: `/${name}/${a}.py`,
      inApp: true,
    }));
    const error = eventOf({ type: a, message: a + b, frames, causes: [{ message: b }] });
    const matching = (some) => some.filter(({ conditions }) => matchesError(conditions, error));
    matched += matching(rules).length;
    expect(matching(new Shortlist(rules).for(error))).toEqual(matching(rules));
  });
  fc.assert(property, { seed: 5, numRuns: 300 });
  expect(matched).toBeGreaterThan(200);
});

test('any text is read or refused with a place', () => {
  let refused = 0;
  const units = [
    'type:',
    'path:',
    'a',
    ' ',
    '"',
    '\\',
    '->',
    '-app',
    '[',
    ']',
    '|',
    '{',
    '}',
    '${',
    '\n',
    '*',
    ',',
    '/',
    'const a =',
    '"pattern":',
  ];
  const property = fc.property(textOf(units, 10), (text) => {
    try {
      return Array.isArray(readRules(text));
    } catch (thrown) {
      refused++;
      return thrown instanceof RuleSyntaxError && thrown.line <= text.split('\n').length;
    }
  });
  fc.assert(property, { seed: 5, numRuns: 3000 });
  expect(refused).toBeGreaterThan(1000);
});

// A backtracking matcher would not finish any of these.
test.each([
  `value:"${'*a'.repeat(200)}*b*a" -> x`,
  `value:"${'*a?'.repeat(8)}*[bc]" -> x`,
  `path:"/${'*a'.repeat(12)}*[bc]" -> x`,
  `${'${x}a'.repeat(200)}\${x}b\${}`,
  '{"pattern":"^(a+)+[bc]$","mergeInto":"x"}',
])('a pattern full of wildcards finishes: %#', (rule) => {
  expect(
    matches(rule, { message: 'a'.repeat(8000), frames: [{ file: `/${'a'.repeat(500)}` }] }),
  ).toBe(false);
});
