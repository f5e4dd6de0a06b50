// The program meets each of its bugs twice, and reports through Sentry's SDK and logback.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ADMIN_TOKEN } from '../support/client.js';
import { runSheaf } from '../support/command.js';
import { scratchFolder } from '../support/scratch.js';
import { startForSdks } from '../support/sdks.js';
import { finishJobs } from '../support/triage.js';
import { hasJava, JARS, run, sourceOf } from './clients.js';

const UUID = 'aaaaaaaa-1111-2222-3333-444444444444';
const BUGS = [
  '2 {} cannot pay in shop.Main.main',
  '2 java.lang.ArrayIndexOutOfBoundsException: Index <number> out of bounds for length <number> in shop.Till.price',
  '2 java.lang.IllegalStateException: the gateway refused in shop.Checkout.charge',
  '2 java.lang.IllegalStateException: the gateway refused in shop.Refunds.payBack',
  '2 shop.TillJammedException: the till is stuck in shop.Till.open',
];

const bugsOf = async (sheaf) =>
  (await sheaf.bugs()).map((bug) => bug.replace(/ \([\w.*-]+\)$/, ''));

const jars = (pattern) =>
  readdirSync(JARS).flatMap((name) => (pattern.test(name) ? join(JARS, name) : []));
const libraries = () => jars(/^(?:sentry|logback|slf4j)/);

async function compile() {
  const folder = scratchFolder();
  const sources = ['shop/Main.java', 'acme/pay/Gateway.java'].map((path) =>
    sourceOf(`java/src/${path}`),
  );
  await run('javac', [
    '--release',
    '11',
    '-cp',
    libraries().join(':'),
    '-d',
    join(folder, 'classes'),
    ...sources,
  ]);
  await run('jar', ['cf', join(folder, 'plain.jar'), '-C', join(folder, 'classes'), '.']);
  return folder;
}

function runShop(sheaf, jar, env = {}) {
  const path = [jar, ...libraries(), sourceOf('java')].join(':');
  return run('java', ['-cp', path, 'shop.Main'], {
    SENTRY_DSN: sheaf.dsn,
    SENTRY_IN_APP_INCLUDES: 'shop',
    ...env,
  });
}

async function obfuscate(tool, folder) {
  const { stderr } = await run('java', ['-XshowSettings:properties', '-version']);
  const [, home] = /java\.home = (.*)/.exec(stderr);
  const [plain, jar, rules, mapping] = ['plain.jar', 'small.jar', 'rules.pro', 'mapping.txt'].map(
    (name) => join(folder, name),
  );
  writeFileSync(
    rules,
    `-keep class shop.Main { public static void main(java.lang.String[]); }
    -keepattributes SourceFile,LineNumberTable
    -repackageclasses o
    -dontwarn **
    -printmapping ${mapping}
    ${tool === 'ProGuard' ? '-dontoptimize\n-renamesourcefileattribute SourceFile' : ''}`,
  );
  const args =
    tool === 'R8'
      ? [
          'com.android.tools.r8.R8',
          '--classfile',
          '--output',
          jar,
          '--pg-conf',
          rules,
          ...[home, ...libraries()].flatMap((path) => ['--lib', path]),
          plain,
        ]
      : [
          'proguard.ProGuard',
          `@${rules}`,
          '-injars',
          plain,
          '-outjars',
          jar,
          '-libraryjars',
          [join(home, 'jmods/java.base.jmod'), ...libraries()].join(':'),
        ];
  await run('java', ['-cp', jars(tool === 'R8' ? /^r8/ : /^(?!r8|logback)/).join(':'), ...args]);
  return { jar, mapping };
}

/** Of the errors that have a type, each type and the shop's own frames. */
async function stacksOf(sheaf) {
  const stacks = (await sheaf.stored())
    .filter(({ type }) => type)
    .map(({ type, frames }) =>
      [
        type,
        ...frames.map(
          (frame) =>
            `${frame.module}.${frame.function}(${frame.file}:${frame.line}) ${frame.inApp}`,
        ),
      ].join('\n'),
    );
  return new Set(stacks);
}

describe.runIf(hasJava)('Java', () => {
  test('a library that the SDK does not mark is not to blame', async () => {
    const sheaf = await startForSdks();
    await runShop(sheaf, join(await compile(), 'plain.jar'));
    expect(await bugsOf(sheaf)).toEqual(BUGS);
  });

  test.each([
    ['R8', { SENTRY_RELEASE: '2.4.0' }, []],
    ['ProGuard', { SENTRY_PROGUARD_UUID: UUID }, ['--proguard-uuid', UUID]],
  ])("%s's mapping gives the stacks of the plain build", async (tool, env, flags) => {
    const [sheaf, plain, folder] = await Promise.all([startForSdks(), startForSdks(), compile()]);
    const { jar, mapping } = await obfuscate(tool, folder);
    await Promise.all([runShop(sheaf, jar, env), runShop(plain, join(folder, 'plain.jar'))]);
    const missing = async () =>
      (await sheaf.groups('missingArtifacts { kind }')).flatMap((group) => group.missingArtifacts);
    expect(await missing()).toContainEqual({ kind: 'proguard' });
    expect(await stacksOf(sheaf)).not.toEqual(await stacksOf(plain));

    const upload = await runSheaf([
      'upload',
      mapping,
      '--url',
      sheaf.url,
      '--token',
      ADMIN_TOKEN,
      ...flags,
    ]);
    expect(upload).toMatchObject({ code: 0 });
    await finishJobs(sheaf);
    expect(await missing()).toEqual([]);
    expect(await stacksOf(sheaf)).toEqual(await stacksOf(plain));
    await runShop(sheaf, jar, env);
    expect(await bugsOf(sheaf)).toEqual(BUGS.map((bug) => bug.replace('2', '4')));
  });
});
