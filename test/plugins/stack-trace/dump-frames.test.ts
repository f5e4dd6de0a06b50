import { expect, test } from 'vitest';
import { stackTracePlugin } from '../../../plugins/stack-trace/index.js';

const plugin = stackTracePlugin();
const context = { options: plugin.options.parse({}), template: () => '' };

/** Each frame is "name trust", or "offset trust". */
function verdictOn(...written) {
  const frames = written.map((frame, depth) => {
    const [name, trust] = frame.split(' ');
    const moduleOffset = Number(name) || depth;
    return { function: Number(name) ? undefined : name, package: 'shop', moduleOffset, trust };
  });
  return plugin.key({ type: 'SIGSEGV', platform: 'native', frames, causes: [] }, context);
}

test('a scanned guess stays out of the key, with what was inlined in it', () => {
  const { parts, ignoredFrames } = verdictOn(
    'pay context',
    'old inline',
    'stale scan',
    'abort scan',
  );
  expect(parts).toEqual(['SIGSEGV', '', 'pay']);
  expect(ignoredFrames.map(({ reason }) => reason)).toEqual(
    Array(3).fill('a guess from scanning the stack'),
  );
});

test('a scanned frame counts once its call-frame information has led to a caller', () => {
  expect(verdictOn('memcpy context', 'copy scan', 'pay cfi').parts).toEqual([
    'SIGSEGV',
    '',
    'copy',
    'pay',
  ]);
});

test('a frame with no name is keyed by its module and offset', () => {
  expect(verdictOn('0x11a9 context', '0x20 scan').parts).toEqual(['SIGSEGV', '', '? shop+0x11a9']);
});
