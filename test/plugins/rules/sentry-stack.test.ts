import { expect, test } from 'vitest';
import { keyWith, NATIVE } from './with-rules.js';

const NAMES = ['fail', 'parse', 'load', 'route'];
const ERROR = {
  type: 'ValueError',
  message: 'bad',
  tags: { mechanism: 'celery' },
  frames: NAMES.map((name) => ({
    function: name,
    file: `/srv/${name}.py`,
    inApp: name !== 'route',
  })),
};

function framesInKey(rules, error = ERROR, settings = {}) {
  const { parts } = keyWith(rules, error, settings).explanation;
  return NAMES.filter((name) => parts.some((part) => part.includes(`${name} `))).join(' ');
}

test.each([
  ['function:other -group', 'fail parse load'],
  ['function:parse -group', 'fail load'],
  ['function:parse -app', 'fail load'],
  ['function:parse ^-group', 'parse load'],
  ['function:parse v-group', 'fail parse'],
  ['function:parse ^-app -app', 'load'],
  ['function:parse -app ^-app v+app', 'load route'],
  ['function:route +group', 'fail parse load route'],
  ['app:no +app\nfunction:fail -app', 'parse load route'],
  ['path:**/*.py -group\nfunction:load +group', 'load'],
  ['function:fail -app\napp:no +app max-frames=1', 'fail'],
  ['!function:parse -group', 'parse'],
  ['[ function:load ] | app:yes -group', 'fail load'],
  ['app:yes | [ function:fail ] -group', 'fail load'],
  ['function:fail | [ !function:other ] -group', 'fail parse load'],
  ['function:load max-frames=2', 'fail parse'],
  ['function:other max-frames=2', 'fail parse load'],
  ['family:other +app max-frames=1\nfamily:all max-frames=0', 'fail parse load route'],
  ['family:native,javascript max-frames=1', 'fail parse load'],
  ['family:other min-frames=5', ''],
  ['family:other min-frames=4', 'fail parse load'],
  ['function:fail category=plumbing\ncategory:plumbing -group', 'parse load'],
  ['mechanism:celery function:fail -group', 'parse load'],
  ['error.type:KeyError function:fail -group', 'fail parse load'],
  ['type:ValueError value:BAD function:fail -group', 'parse load'],
])('%j keeps "%s"', (rules, expected) => {
  expect(framesInKey(rules)).toBe(expected);
});

test('each frame that a rule left out says so', () => {
  const key = keyWith(
    'function:fail -group\nfunction:parse -app\nfunction:route +app max-frames=1',
    ERROR,
  );
  expect(key.explanation.ignoredFrames.map(({ reason }) => reason)).toEqual([
    'left out by a rule',
    'not application code, by a rule',
    "deeper than a rule's max-frames",
  ]);
  expect(key.marks.ruleIds).toEqual([1, 2, 3]);
});

test('callers no longer split a bug once they are cut off', () => {
  const other = {
    ...ERROR,
    frames: ERROR.frames.with(2, { function: 'reload', file: '/srv/x.py', inApp: true }),
  };
  expect(keyWith([], other).hash).not.toBe(keyWith([], ERROR).hash);
  expect(keyWith('function:parse v-group', other).hash).toBe(
    keyWith('function:parse v-group', ERROR).hash,
  );
});

test("a rule's +app and -app overrule the guesses about native code", () => {
  const frames = [
    { function: 'std::sort' },
    { function: 'grind', package: '/opt/libmill.so' },
    { function: 'run' },
  ];
  const partsWith = (rules) => keyWith(rules, { ...NATIVE, frames }).explanation.parts.slice(2);
  expect(partsWith([])).toEqual(['grind', 'run']);
  expect(partsWith('function:std::* +app\npackage:**/libmill.so -app')).toEqual([
    'std::sort',
    'run',
  ]);
});

test('rules reach nested errors, and fingerprint rules see their work', () => {
  const nested = { type: 'Wrapper', causes: [ERROR] };
  expect(framesInKey('function:fail -group', nested)).not.toContain('fail');
  expect(framesInKey([], nested)).toContain('fail');
  const rules = 'app:no function:fail -> {{ function }}\nfunction:fail -app';
  expect(keyWith(rules, ERROR).explanation.parts).toEqual(['parse']);
});

test.each([
  ['telemetry', { file: '/srv/node_modules/@sentry/core/index.js' }],
  ['std', { module: 'java.util.ArrayList' }],
  ['ui', { package: '/System/Library/Frameworks/UIKitCore' }],
  ['driver', { package: 'C:\\Windows\\nvoglv64.dll' }],
  ['system', { package: '/lib/libc.so.6' }],
])('the category %s is built in', (category, frame) => {
  const rule = `category:${category} -group`;
  expect(keyWith(rule, { type: 'E', frames: [frame] }).marks.ruleIds).toEqual([1]);
  expect(keyWith(rule, ERROR).marks.ruleIds).toBeUndefined();
});
