import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildDump } from './build-dump.js';
import { damaged, FUZZING, unlessRefused } from './mutate.js';
import { SCENARIOS, symbolsWith } from './scenarios.js';
import { walkBuilt } from './walk-built.js';

const MAX_FRAMES = 64;
const INLINES =
  'FILE 0 a.c\nINLINE_ORIGIN 0 _ZN1a1bEi\nFUNC 1008 10 0 inner\nINLINE 0 3 0 0 1008 10\n1008 10 4 0\n';
const annotations = { process: { a: 'b' }, module: { c: 'd' }, typed: { e: 'f' }, list: ['g'] };
const cases = Object.values(SCENARIOS).map(({ dump, symbols = symbolsWith() }) => ({
  bytes: buildDump({
    ...dump,
    annotations,
    threads: [{ id: 7, name: 'main', registers: dump.registers }],
  }),
  symbols: Buffer.from(symbols + INLINES),
}));

test.each([
  ['dump', ({ bytes, symbols }) => fc.tuple(damaged(bytes), fc.constant(symbols))],
  ['symbol file', ({ bytes, symbols }) => fc.tuple(fc.constant(bytes), damaged(symbols))],
])('a damaged %s is refused or gives a bounded result', async (_, damage) => {
  let walked = 0;
  const property = fc.asyncProperty(fc.oneof(...cases.map(damage)), async ([bytes, symbols]) => {
    const crash = await unlessRefused(() => walkBuilt(bytes, symbols, { maxFrames: MAX_FRAMES }));
    if (!crash) return;
    if (crash.frames.length > 1) walked++;
    expect(crash.frames.length).toBeLessThanOrEqual(MAX_FRAMES);
    expect(crash.frames.length + crash.warnings.length).toBeGreaterThan(0);
    expect(JSON.stringify(crash.frames)).not.toContain(':null');
  });
  await fc.assert(property, FUZZING);
  // Mutations that were all turned away at the header would prove nothing.
  expect(walked).toBeGreaterThan(FUZZING.numRuns / 5);
});
