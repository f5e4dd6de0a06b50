import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runSheaf } from '../support/command.js';
import { findData } from '../support/outside.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { APP_ID, buildDump, MODULES } from './build-dump.js';
import { SCENARIOS, symbolsWith } from './scenarios.js';

const { dump } = SCENARIOS['x86-64 frame pointers'];

function storeWith(content) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'app', APP_ID), { recursive: true });
  writeFileSync(join(folder, 'app', APP_ID, 'app.sym'), content);
  return folder;
}

test("prints a table, in which a dump's text cannot drive the terminal", async () => {
  const file = scratchFile(
    'crash.dmp',
    buildDump({ ...dump, annotations: { process: { prod: '\x1b[2J' } } }),
  );
  const { stdout } = await runSheaf(['minidump', file, '--symbols', storeWith(symbolsWith())]);
  expect(stdout).toBe(`SIGSEGV /SEGV_MAPERR at 0x0
System: linux amd64 6.0.0 test
Thread: 7
prod = \\u001b[2J

#  FOUND BY       MODULE  FUNCTION
0  context        app     parse
1  frame_pointer  app     load
2  frame_pointer  app     main
`);
});

test('a symbol file that cannot be read is named, and the walk goes on', async () => {
  const file = scratchFile('crash.dmp', buildDump(dump));
  const { code, stdout, stderr } = await runSheaf([
    'minidump',
    file,
    '--symbols',
    storeWith('<html>'),
    '--format',
    'json',
  ]);
  expect(code).toBe(0);
  expect(stderr).toMatch(/app\.sym: The file is neither/);
  expect(JSON.parse(stdout)).toMatchObject({
    frames: [{ module: 'app', moduleOffset: 0x1010, trust: 'context' }, {}, {}],
    missingSymbols: [{ debugId: APP_ID, codeId: MODULES[0].buildId }],
  });
});

test('a file that is no dump is an error that says so', async () => {
  expect(await runSheaf(['minidump', scratchFile('crash.dmp', 'text')])).toEqual({
    code: 1,
    stdout: '',
    stderr: 'sheaf: The file is not a minidump: it does not start with MDMP.\n',
  });
});

/** How many frames Breakpad finds before it first scans. Its machine-readable output does not say. */
const PUBLIC_DUMPS = {
  'ios-sim-annotations-nosyms': 27,
  'linux-x64-inline': 4,
  'linux-x64-sentry': 2,
  'linux-x86-nosyms': 2,
  'macos-x64-crashpad-nosyms': 4,
  'macos-x64-padded-lists': 1,
  'macos-x64-rust-inlines': 19,
  'windows-x64': 8,
  'windows-x86-breakpad': 4,
  'windows-x86-threadnames-nosyms': 4,
};
const data = findData();

test.runIf(data).each(Object.entries(PUBLIC_DUMPS))(
  'agrees with Breakpad on %s',
  async (name, count) => {
    const folder = join(data, 'minidumps', name);
    const rows = readFileSync(join(folder, 'expected.txt'), 'utf8')
      .split('\n')
      .map((line) => line.split('|'));
    const [, reason, address, thread] = rows.find(([first]) => first === 'Crash');
    const expected = rows.filter(([first]) => first === thread).slice(0, count);

    const { stdout } = await runSheaf([
      'minidump',
      join(folder, 'crash.dmp'),
      '--symbols',
      join(folder, 'symbols'),
      '--format',
      'json',
    ]);
    const crash = JSON.parse(stdout);
    expect(crash).toMatchObject({
      address,
      reason: reason.startsWith('0x') ? 'EXC_CRASH / SIGABRT' : reason,
    });
    const frames = crash.frames.slice(0, count);
    expect(frames.filter(({ trust }) => trust === 'scan')).toEqual([]);
    expect(
      frames.map((frame) => [
        frame.module,
        frame.function ?? frame.moduleOffset,
        frame.file ?? '',
        frame.line ?? 0,
      ]),
    ).toEqual(
      expected.map(([, , module, symbol, file, line, offset]) => [
        module,
        symbol || Number(offset),
        file,
        Number(line),
      ]),
    );
  },
);
