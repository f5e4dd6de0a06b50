import { expect, test } from 'vitest';
import { checkRule, readRules, RuleSyntaxError, writeRules } from '../../../plugins/rules/index.js';

const GURULU = '{"name":"A","fingerprint":"a","priority":7,"conditions":[]}';
const VIJ = '{"name":"B","pattern":"b+","mergeInto":"b"}';
const TEXT =
  '# Heading\n\n# Why\n# and how\ntype:A -> a\n  function:f -app\nLost ${n}\n/barns/${id}\n';

test.each([
  [GURULU, 'gurulu'],
  [`{"rules":[${GURULU}]}`, 'gurulu'],
  [`// mine\n[${VIJ},]`, 'vij'],
  ['[{ pattern: /b/i, mergeInto: "b" }]', 'vij'],
  ['[ function:a ] | function:b +group', 'sentry-stack'],
  ['value:"a -> b" -group', 'sentry-stack'],
  ['value:"${x} -app" -> y', 'sentry-fingerprint'],
  ['[Vue warn]: ${what}', 'trackjs-message'],
  ['net::ERR_${code}', 'trackjs-message'],
  ['message: ${text}', 'trackjs-message'],
  ['Bad move ${from} -> ${to}', 'trackjs-message'],
  ['/barns/${id} was not found', 'trackjs-message'],
  ['${host}/barns/${barn id}', 'trackjs-url'],
])('%s is %s', (text, format) => {
  expect(readRules(text).map((rule) => rule.format)).toEqual([format]);
});

test('a text file may mix formats, and the comments just above a rule are its note', () => {
  expect(readRules(TEXT).map(({ format, note }) => [format, note])).toEqual([
    ['sentry-fingerprint', 'Why\nand how'],
    ['sentry-stack', undefined],
    ['trackjs-message', undefined],
    ['trackjs-url', undefined],
  ]);
});

test.each([TEXT, `[\n${GURULU},\n${VIJ}\n]`, ''])('a BOM and CRLF change nothing in %j', (text) => {
  expect(readRules(`\uFEFF${text.replaceAll('\n', '\r\n')}`)).toEqual(readRules(text));
});

test('a format that is named is not guessed', () => {
  expect(readRules('type:A is odd', 'trackjs-message')).toHaveLength(1);
  expect(() => readRules('function:f -app', 'sentry-fingerprint')).toThrow('column 12');
  expect(() => readRules(VIJ, 'gurulu')).toThrow('not "pattern"');
});

const condition = (text) => `{"fingerprint":"a","conditions":[\n${text}]}`;

test.each([
  ['type:A -> a\n  eror.type:B -> b', 2, 3, 'not "eror.type"'],
  ['eror.value:"${x}" -> b', 1, 1, 'not "eror.value"'],
  ['value: "${x}" -> b', 1, 7, 'a pattern'],
  ['value:"${x}" b', 1, 14, '" -> "'],
  ['type:A => a', 1, 8, '" -> "'],
  ['TypeError -> a', 1, 1, 'a matcher'],
  ['type:A ->', 1, 10, 'a fingerprint'],
  ['value:"open -> a', 1, 17, 'closing quote'],
  ['type:A -> {{ colour }}', 1, 14, 'a variable'],
  ['type:A -> {{ type', 1, 18, '"}}"'],
  ['type:A -> a label="b"', 1, 13, 'title='],
  ['app:maybe -> a', 1, 5, 'yes, no'],
  ['family:python -app', 1, 8, 'javascript, native'],
  ['function:f -ap', 1, 12, 'an action'],
  ['function:f invert-stacktrace=1', 1, 12, 'an action'],
  ['function:f max-frames=few', 1, 23, 'a number'],
  ['logger:a -app', 1, 1, 'not "logger"'],
  ['[ function:a] | function:b -app', 1, 15, 'a space before'],
  [`value:${'*?'.repeat(999)} -> a`, 1, 7, 'fewer wildcards'],
  ['just words', 1, 1, 'a Sentry rule'],
  ['Lost ${n sheep', 1, 6, '"}"'],
  ['${all}', 1, 1, 'some text'],
  ['{\n  "name": "a"\n  "fingerprint": "a"\n}', 3, 3, '","'],
  ['[\n {"name":"a","conditions":[]}]', 2, 2, '"fingerprint"'],
  ['{"fingerprint":"a","priorty":1}', 1, 20, 'not "priorty"'],
  [condition('{"field":"error.user","operator":"equals","value":"a"}'), 2, 10, 'not "error.user"'],
  [condition('{"field":"error.url","operator":"like","value":"a"}'), 2, 33, 'not "like"'],
  [condition('{"field":"error.url","operator":"regex","value":"(a"}'), 2, 49, 'never closed'],
  ['export const r = [\n{ name: "a", pattern: /(a/i, mergeInto: "a" }];', 2, 23, 'never closed'],
  ['export const r = [\n{ name: "a", pattern: build(), mergeInto: "a" }];', 2, 23, 'a JSON value'],
  ['[{"format":"sentry-stack",\n"source":"function:f"}]', 2, 10, 'character 11'],
  ['[{"format":"yaml","source":"a"}]', 1, 12, 'not "yaml"'],
  ['{"rules":[3]}', 1, 11, 'an object'],
])('%j is refused at line %i, column %i', (text, line, column, expected) => {
  expect(() => readRules(text)).toThrow(RuleSyntaxError);
  expect(() => readRules(text)).toThrow(`line ${line}, column ${column}: expected `);
  expect(() => readRules(text)).toThrow(expected);
});

test('JSON nested without end is a syntax error', () => {
  expect(() => readRules('{"a":'.repeat(100_000))).toThrow(RuleSyntaxError);
});

test.each([
  [{ format: 'sentry-stack', source: 'function:f -app', drop: true }, 'no drop'],
  [{ format: 'trackjs-url', source: '/a/${b}', groupId: 1 }, 'no groupId'],
  [{ format: 'vij', source: VIJ, drop: true, groupId: 1 }, 'not both'],
  [{ format: 'vij', source: VIJ, groupId: 1.5 }, "a group's number"],
  [{ format: 'sentry-fingerprint', source: 'type:A -> a\ntype:B -> b' }, 'line 2, column 1'],
])('checkRule refuses %j', (draft, expected) => {
  expect(() => checkRule({ name: 'a', ...draft })).toThrow(expected);
});

test("Sheaf's own format keeps everything but the ids", () => {
  const extras = [{ drop: true }, { groupId: 3, note: 'a\n"b"' }, { enabled: false, name: 'Ü' }];
  const drafts = [...readRules(`[${GURULU},${VIJ}]`), ...readRules(TEXT)].map((draft, at) => ({
    ...draft,
    ...extras[at],
  }));
  expect(readRules(writeRules(drafts.map((draft, id) => ({ ...draft, id }))))).toEqual(drafts);
});

test('each format writes a file that reads back', () => {
  for (const draft of [...readRules(TEXT), ...readRules(VIJ)])
    expect(readRules(writeRules([draft], draft.format))).toEqual([draft]);
});

test('a Gurulu file keeps the present order and names', () => {
  const [late, early] = readRules(`[${GURULU},${GURULU.replace('7', '1')}]`).reverse();
  const text = writeRules([{ ...late, name: 'Moved up' }, early], 'gurulu');
  expect(readRules(text).map(({ name }) => name)).toEqual(['Moved up', 'A']);
});

test('a format names the rules that it cannot hold', () => {
  const [gurulu, vij] = readRules(`[${GURULU},${VIJ}]`);
  expect(() => writeRules([gurulu, vij, { ...vij, name: 'C', drop: true }], 'vij')).toThrow(
    '"A" is a gurulu rule; "C" drops errors.',
  );
});

test.each([
  ['json', GURULU],
  ['js', `export const rules = [${VIJ}];`],
  ['bash {tabTitle:Config}', TEXT],
])('a Markdown fence of %s is skipped', (language, text) => {
  expect(readRules(['```' + language, text, '```', ''].join('\n'))).toEqual(readRules(text));
});

test('the lines of a fence count towards the place of a mistake', () => {
  expect(() => readRules('```\ntype:A ->\n```')).toThrow('line 2, column 10');
});
