import { expect, test } from 'vitest';
import { JAVA, keyWith, matches, NATIVE, NODE, PYTHON } from './with-rules.js';

const ERRORS = {
  JAVA,
  NATIVE,
  NODE,
  PYTHON,
  LOG: {
    message: '[Errno 2] No such file: /tmp/a*b',
    logger: 'mill.jobs.nightly',
    level: 'warning',
    release: 'Mill@2.1.0',
    environment: 'staging',
    tags: { host: 'canary-3', 'k8s:pod': 'web', mechanism: 'onerror' },
    metadata: { sdk: { name: 'sentry.python' } },
  },
  BROWSER: {
    tags: { sdk: 'sentry.javascript.browser' },
    frames: [{ function: 'go', file: 'https://cdn.example/ui/menu/open.js?v=3' }],
  },
};

test.each([
  ['error.type:TypeError', 'NODE', true],
  ['type:typeerror', 'NODE', false],
  ['type:ConnectTimeout', 'PYTHON', true],
  ['type:requests.exceptions.*', 'PYTHON', true],
  ['type:Timeout', 'PYTHON', false],
  ['type:IOException', 'JAVA', true],
  ['type:{Range,Type}Erro?', 'NODE', true],
  ['error.value:"GAVE UP after * s"', 'PYTHON', true],
  ['value:"gave up"', 'PYTHON', false],
  ['value:"gave up after [0-9][!1-9] s"', 'PYTHON', true],
  ['type:IOException value:"disk full"', 'JAVA', true],
  ['type:IOException value:"ledger closed"', 'JAVA', false],
  ['message:"disk *"', 'JAVA', true],
  ['message:"[errno 2] no such *b"', 'LOG', true],
  ['message:*a\\*b', 'LOG', true],
  ['message:*tmp\\*b', 'LOG', false],
  ['logger:mill.jobs.* level:WARNING', 'LOG', true],
  ['logger:Mill.*', 'LOG', false],
  ['level:error', 'LOG', false],
  ['tags.host:canary-*', 'LOG', true],
  ['tags.host:Canary-*', 'LOG', false],
  ['"tags.k8s:pod":web tags.environment:staging', 'LOG', true],
  ['tags.absent:*', 'LOG', false],
  ['!tags.absent:*', 'LOG', true],
  ['release:mill@2.*', 'LOG', true],
  ['sdk:sentry.java,sentry.python', 'LOG', true],
  ['sdk:sentry.python', 'BROWSER', false],
  ['sdk:sentry.javascript.browser', 'BROWSER', true],
  ['error.mechanism:onerror', 'LOG', true],
  ['stack.abs_path:"**/KITCHEN/*.js"', 'NODE', true],
  ['path:**/src/*.js', 'NODE', false],
  ['path:**/src/**.js', 'NODE', true],
  ['path:/srv/**/bakery/src/**', 'NODE', true],
  ['path:src/kitchen/oven.js', 'NODE', true],
  ['path:chen/oven.js', 'NODE', false],
  ['path:**/menu/*.js', 'BROWSER', true],
  ['stack.function:Oven.heat', 'NODE', true],
  ['function:heat', 'NODE', true],
  ['function:Heat', 'NODE', false],
  ['function:append', 'JAVA', true],
  ['stack.module:com.mill.*', 'JAVA', true],
  ['module:flour.stones', 'PYTHON', true],
  ['module:requests.*', 'PYTHON', true],
  ['module:api', 'PYTHON', false],
  ['module:"*/kitchen/*"', 'NODE', true],
  ['module:express.lib:layer', 'NODE', true],
  ['module:ui/menu/open', 'BROWSER', true],
  ['module:mill::*', 'NATIVE', true],
  ['stack.package:**/libz.so', 'NATIVE', true],
  ['package:"c:/mill/*.exe"', 'NATIVE', true],
  ['package:C:\\Mill\\*.exe', 'NATIVE', true],
  ['package:*.so', 'NATIVE', false],
  ['package:express', 'NODE', true],
  ['app:yes function:grind', 'PYTHON', true],
  ['app:yes function:get', 'PYTHON', false],
  ['app:no function:get', 'PYTHON', true],
  ['function:grind path:**/views.py', 'PYTHON', false],
  ['family:javascript', 'NODE', true],
  ['family:javascript', 'BROWSER', true],
  ['family:javascript,native', 'JAVA', false],
  ['family:other', 'PYTHON', true],
  ['family:all', 'LOG', true],
  ['family:native !function:mill::*', 'NATIVE', true],
  ['!type:ConnectTimeout', 'PYTHON', false],
  ['[ function:order ] | function:grind | [ function:get ]', 'PYTHON', true],
  ['[ function:get ] | function:grind', 'PYTHON', false],
])('%s on %s is %s', (matchers, name, expected) => {
  expect(matches(`${matchers} -> x`, ERRORS[name])).toBe(expected);
});

const FULL = {
  type: 'SackError',
  message: 'Sack 1234 tore',
  transaction: '/sacks',
  logger: 'mill',
  tags: { host: 'a' },
  frames: [
    { function: 'check', inApp: false },
    {
      function: 'lift',
      module: 'mill.hoist',
      file: '/srv/mill/hoist.py',
      package: '/opt/mill.so',
      inApp: true,
    },
  ],
};

test.each([
  ['transaction', '/sacks', '<no-transaction>'],
  ['error.type', 'SackError', '<no-type>'],
  ['type', 'SackError', '<no-type>'],
  ['raw_message', 'Sack 1234 tore', 'bare'],
  ['error.raw_value', 'Sack 1234 tore', 'bare'],
  ['message', 'Sack <number> tore', 'bare'],
  ['error.value', 'Sack <number> tore', 'bare'],
  ['value', 'Sack <number> tore', 'bare'],
  ['level', 'error', 'error'],
  ['logger', 'mill', '<no-logger>'],
  ['tags.host', 'a', '<no-value-for-tag-host>'],
  ['stack.function', 'lift', '<no-function>'],
  ['function', 'lift', '<no-function>'],
  ['stack.abs_path', '/srv/mill/hoist.py', '<no-abs-path>'],
  ['path', '/srv/mill/hoist.py', '<no-abs-path>'],
  ['stack.filename', 'hoist.py', '<no-filename>'],
  ['stack.module', 'mill.hoist', '<no-module>'],
  ['module', 'mill.hoist', '<no-module>'],
  ['stack.package', 'mill.so', '<no-package>'],
  ['package', 'mill.so', '<no-package>'],
])('{{ %s }} is filled in, in a rule and in a fingerprint', (name, value, missing) => {
  const rule = `family:all -> x, {{ ${name} }}`;
  expect(keyWith(rule, FULL).explanation.parts).toEqual(['x', value]);
  expect(keyWith(rule, { message: 'bare' }).explanation.parts).toEqual(['x', missing]);
  expect(keyWith([], { ...FULL, fingerprint: ['x', `{{${name}}}`] }).hash).toBe(
    keyWith(rule, FULL).hash,
  );
});

test('in a fingerprint, only a whole, known variable is filled in', () => {
  const fingerprint = ['a {{ type }}', '{{ colour }}', '{{ constructor }}'];
  expect(keyWith([], { ...FULL, fingerprint }).explanation.parts).toEqual(fingerprint);
});

test('{{ default }} subdivides the default groups, and alone leaves them as they are', () => {
  const rule = 'family:all -> {{ default }}, {{ transaction }}';
  const errors = [NODE, NODE, PYTHON].map((error) => ({ ...error, transaction: 'a' }));
  const hashes = [...errors, { ...NODE, transaction: 'b' }].map(
    (error) => keyWith(rule, error).hash,
  );
  expect(new Set(hashes).size).toBe(3);
  expect(keyWith('type:TypeError -> {{ default }}\nfamily:all -> rest', NODE).hash).toBe(
    keyWith([], NODE).hash,
  );
});

test('values are words or quoted, commas are optional, and a title has variables', () => {
  const key = keyWith(
    'type:Sack* -> torn "big, \\"old\\"",{{type}} title="{{ type }} in {{ function }}" # why',
    FULL,
  );
  expect(key.explanation.parts).toEqual(['torn', 'big, "old"', 'SackError']);
  expect(key.title).toBe('SackError in lift');
});

test("the first rule that matches wins, even over the sender's fingerprint", () => {
  const key = keyWith('type:Other -> a\nlogger:mill -> b\ntype:SackError -> c', {
    ...FULL,
    fingerprint: ['own'],
  });
  expect(key).toMatchObject({ marks: { ruleIds: [2] }, explanation: { parts: ['b'] } });
});

test.each([{ fingerprint: ['mine'] }, { groupKey: 'mine' }])(
  "a rule's {{ default }} is the automatic key, and not the sender's %j",
  (chosen) => {
    const sent = { ...NODE, ...chosen };
    expect(keyWith('type:TypeError -> {{ default }}', sent).hash).toBe(keyWith([], NODE).hash);
    const rules = 'function:bake -group\ntype:TypeError -> {{ default }}, ovens';
    expect(keyWith(rules, sent)).toMatchObject({
      hash: keyWith(rules, NODE).hash,
      marks: { ruleIds: [1, 2] },
    });
    expect(keyWith('type:Other -> {{ default }}', sent).hash).toBe(keyWith([], sent).hash);
  },
);

test.each([
  ['flour/index.js', 'flour/index.js'],
  ['flour\\index.js', 'flour/index.js'],
  ['/srv/mill/flour/index.js', 'index.js'],
  ['https://mill.example/flour/index.js?v=2', 'index.js'],
])('{{ stack.filename }} of %s is %s', (file, filename) => {
  const key = keyWith('type:A -> {{ stack.filename }}', { type: 'A', frames: [{ file }] });
  expect(key.explanation.parts).toEqual([filename]);
});

test('{{ default }} with only a title keeps the default key and its features', () => {
  const { hash, features } = keyWith([], NODE);
  expect(keyWith('type:TypeError -> {{ default }} title="Ovens"', NODE)).toMatchObject({
    hash,
    features,
    isMatchable: true,
    title: 'Ovens',
    explanation: { plugin: 'stack-trace' },
  });
});
