// Events of clients that cannot run here, in the shapes that their source gives them.
import { expect, test } from 'vitest';
import { translateSentry } from '../../server/ingest/protocols/sentry/translate.js';
import { APP_ID } from '../minidump/build-dump.js';
import { symbolsWith } from '../minidump/scenarios.js';
import { eventOf, keyOf } from '../support/engine.js';
import { post, startForSdks } from '../support/sdks.js';
import { mapOf, upload, functionsOf } from '../support/source-maps.js';
import { finishJobs } from '../support/triage.js';

const withFrames = (platform, type, frames, more) => ({
  platform,
  exception: { values: [{ type, stacktrace: { frames } }] },
  ...more,
});

/** A crash at an offset of the application, below `load` and `main`, wherever it was loaded. */
function cocoaCrash(offset, base) {
  const hex = (address) => `0x${address.toString(16).padStart(16, '0')}`;
  const path = `/private/var/containers/Bundle/Application/${base}/Shop.app/Shop`;
  const own = (at) => ({
    package: path,
    in_app: true,
    function: '<redacted>',
    image_addr: hex(base),
    instruction_addr: hex(base + at),
  });
  const start = {
    package: '/usr/lib/dyld',
    in_app: false,
    function: 'start',
    image_addr: hex(2n ** 63n),
    instruction_addr: hex(2n ** 63n + 9n),
  };
  const image = {
    type: 'macho',
    code_file: path,
    debug_id: '04030201-0605-0807-090a-0b0c0d0e0f10',
    image_addr: hex(base),
    image_size: 0x8000,
  };
  // The call of `load` is the last instruction of `main`.
  return withFrames('cocoa', 'EXC_BAD_ACCESS', [start, own(0x3100n), own(offset)], {
    debug_meta: { images: [image] },
  });
}

test("Cocoa's addresses group by binary and offset, and get their names from symbols", async () => {
  const sheaf = await startForSdks();
  const crash = (offset, base) => post(sheaf.storeUrl, cocoaCrash(offset, base));
  for (const offset of [0x1010n, 0x2020n, 0x4040n])
    for (const base of [0x102000000n, 0x104f40000n]) await crash(offset, base);
  expect(await sheaf.bugs()).toEqual(
    ['1010', '2020', '4040'].map((at) => `2 EXC_BAD_ACCESS in shop+0x${at}`),
  );
  const [{ missingArtifacts }] = await sheaf.groups('missingArtifacts { kind names }');
  expect(missingArtifacts[0]).toEqual({ kind: 'native', names: [`debug-id:${APP_ID}`] });

  await upload(sheaf, {}, symbolsWith(), { kind: 'native' });
  await finishJobs(sheaf);
  await crash(0x1044n, 0x100000000n);
  expect(await sheaf.bugs()).toEqual([
    '2 EXC_BAD_ACCESS in load (shop)',
    '2 EXC_BAD_ACCESS in on_signal (shop)',
    '3 EXC_BAD_ACCESS in parse (shop)',
  ]);
  const [{ frames }] = await sheaf.stored();
  expect(frames.slice(1)).toMatchObject([
    { function: 'main', moduleOffset: '0x3100', inApp: true },
    { function: 'start', inApp: false },
  ]);
});

test("sentry-native's frames have only an address, which may be in no image", () => {
  const images = [
    { type: 'elf', code_file: '/opt/shop', image_addr: '0x1000', image_size: 256, debug_id: 'a' },
    { type: 'wasm', code_file: 'shop.wasm', debug_id: 'b' },
    {
      type: 'elf',
      code_file: '/lib/unused.so',
      image_addr: '0x9000',
      image_size: 256,
      debug_id: 'c',
    },
  ];
  const frames = [
    { instruction_addr: '0x1100' },
    { instruction_addr: '0x5', addr_mode: 'rel:1' },
    { instruction_addr: '0x10ff' },
  ];
  const error = translateSentry(
    withFrames('native', 'SIGSEGV', frames, { debug_meta: { images } }),
  );
  expect(error.frames.map((frame) => [frame.package, frame.moduleOffset])).toEqual([
    ['/opt/shop', 255],
    ['shop.wasm', 5],
    [undefined, undefined],
  ]);
  expect(error.debugIds).toEqual({ '/opt/shop': 'a', 'shop.wasm': 'b' });
});

test("the frames of sentry-native's own signal handler are not the bug", () => {
  const images = ['/opt/shop', '/lib/libc.so.6', '/opt/libsentry.so'].map((code_file, at) => ({
    code_file,
    image_addr: (at + 1) * 1000,
    image_size: 1000,
  }));
  const crashAt = (address) => {
    const frames = [1500, address, 2001, 3001, 3002, 3003, 3004, 3005, 3006].map(
      (instruction_addr) => ({ instruction_addr }),
    );
    return keyOf(
      translateSentry(withFrames('native', 'SIGSEGV', frames, { debug_meta: { images } })),
    );
  };
  expect([crashAt(1016).culprit, crashAt(1032).culprit]).toEqual(['shop+0x10', 'shop+0x20']);
});

test.each([
  ['void Cart.Pay(int id)', 'Shop.Cart.Pay(Int32 number)'],
  [
    'async Task<(int a, int b)> Cart.Pay<T>(T item, string name = "(")',
    'Shop.Cart.Pay[T](T other)',
  ],
  ['(int a, int b) Cart.Pay()', 'Shop.Cart.Pay()'],
  ['async Task Cart.Pay(int id)', 'Shop.Cart.<Pay>d__4.MoveNext()'],
  ['new Cart(int id)', 'Shop.Cart..ctor(Int32 id)'],
  ['void Cart.Pay(int id)+(Item item) => { } [1]', 'Shop.Cart.<>c.<Pay>b__3_1(Item other)'],
  ['void Cart.Pay(int id)+Round(decimal sum)', 'Shop.Cart.<Pay>g__Round|3_0(Decimal sum)'],
  ['Pay', 'Shop.Cart.Pay()'],
])(".NET's %s has the key of the printed frame", (signature, printed) => {
  const type = 'System.InvalidOperationException';
  const sent = translateSentry(
    withFrames('csharp', type, [{ function: signature, module: 'Shop.Cart' }]),
  );
  expect(keyOf(sent).hash).toBe(
    keyOf({ stack: `${type}\n   at ${printed}`, platform: 'csharp' }).hash,
  );
});

test("a frame that Java's SDK leaves unmarked is a library's, unless it has been renamed", () => {
  const frames = [{ module: 'shop.Main', in_app: true }, { module: 'o.a' }, { module: 'acme.Pay' }];
  const marks = (platform) =>
    eventOf(translateSentry(withFrames(platform, 'E', frames))).frames.map(({ inApp }) => inApp);
  expect(marks('java')).toEqual([false, true, true]);
  frames.push({ module: 'shop.Excluded', in_app: false });
  expect(marks('java')).toEqual([false, false, true, true]);
  frames.pop();
  expect(marks('ruby')).toEqual([true, true, true]);
});

test("Hermes' offsets count from 0", async () => {
  const sheaf = await startForSdks();
  await upload(sheaf, { release: '1', path: 'index.android.bundle' }, mapOf(['first', 'second']));
  const frames = [10, 9, 0].map(
    (offset) => `    at t (address at index.android.bundle:1:${offset})`,
  );
  const [report] = await sheaf.report([
    { stack: ['Error: It broke', ...frames].join('\n'), release: '1' },
  ]);
  expect(await functionsOf(sheaf, report)).toEqual(['second', 'first', 'first']);
});

test('local variables are bounded, go first to the application, and are no part of the trace', async () => {
  const sheaf = await startForSdks();
  const many = (text) =>
    Object.fromEntries(Array.from({ length: 50 }, (_, at) => [`v${at}`, text.repeat(9000)]));
  for (const text of ['a ', 'b ']) {
    const frames = Array.from({ length: 12 }, (_, at) => ({
      function: `f${at}`,
      filename: 'a.py',
      in_app: at === 0,
      vars: many(text),
    }));
    await post(sheaf.storeUrl, withFrames('python', 'KeyError', frames));
  }
  const stored = await sheaf.stored();
  expect(stored.map(({ frames }) => frames.at(-1).variables.v0[0])).toEqual(['b', 'a']);
  expect(JSON.stringify(stored[0].frames.map(({ variables }) => variables)).length).toBeLessThan(
    20_000,
  );
  expect(await sheaf.services.database.prisma.trace.count()).toBe(1);
});

test('a secret that any frame names is hidden in all', async () => {
  const sheaf = await startForSdks({ grouping: { secretNames: ['shibboleth'] } });
  const long = `SECRET${'x7'.repeat(400)}`;
  const padding = Array.from({ length: 5 }, () => ({
    function: 'f',
    vars: { pad: Array(20).fill('a '.repeat(200)) },
  }));
  const cause = [
    { function: 'past the budget', vars: { password: "'SECRET-one'", token: long } },
    ...padding,
  ];
  const vars = {
    copies: ["'SECRET-one'", long, "'SECRET-own'"],
    shibboleth: "'SECRET-own'",
    headers: [
      ["'Authorization'", "'Token SECRET-two'"],
      ["b'x-api-key'", "b'SECRE'"],
      ["'Accept'", "'text/html'"],
    ],
  };
  const values = [cause, [{ function: 'g', vars }]].map((frames) => ({
    type: 'E',
    stacktrace: { frames },
  }));
  await post(sheaf.storeUrl, { platform: 'python', exception: { values } });
  const text = JSON.stringify((await sheaf.stored())[0].frames);
  expect(text).toContain('text/html');
  expect(text).not.toContain('SECRE');
});
