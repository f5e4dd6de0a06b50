import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { constants, getPriority } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { EncoderProcess } from '../../../plugins/embedding/encoder/process.js';
import { eventually } from '../../support/client.js';
import { expectedVector, modelFolder } from '../../support/transformer.js';

const vectorOf = (word) =>
  [...expectedVector(['[CLS]', word, '[SEP]'])].map((value) => expect.closeTo(value, 4));

function start(idleMs) {
  const encoder = new EncoderProcess(modelFolder(), idleMs);
  onTestFinished(() => encoder.stop());
  return encoder;
}

function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // In a container, nothing may reap an orphan.
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

test('it starts on need, ends when idle, and starts again', async () => {
  const encoder = start(1);
  expect(encoder.pid).toBeUndefined();
  for (const word of ['disk', 'full']) {
    const replies = await Promise.all([encoder.embed([word]), encoder.embed(['no'])]);
    const { pid } = encoder;
    expect(replies.map(([vector]) => [...vector])).toEqual([vectorOf(word), vectorOf('no')]);
    expect(isAlive(pid)).toBe(true);
    await eventually(() => expect(isAlive(pid)).toBe(false));
  }
});

test('it runs at a low priority, outlasts a Ctrl-C, and is replaced if it is killed', async () => {
  const encoder = start();
  await encoder.embed(['disk']);
  const { pid } = encoder;
  expect(getPriority(pid)).toBeGreaterThanOrEqual(constants.priority.PRIORITY_BELOW_NORMAL);
  process.kill(pid, 'SIGINT');
  await encoder.embed(['disk']);
  expect(encoder.pid).toBe(pid);

  process.kill(pid, 'SIGKILL');
  await expect(encoder.embed(['disk'])).rejects.toThrow("The encoder's process ended: SIGKILL.");
  expect([...(await encoder.embed(['full']))[0]]).toEqual(vectorOf('full'));
});

test.each([
  ['is replaced', () => undefined, 61_000],
  ['does not hold up a stop', (encoder) => encoder.stop(), 5000],
])('one that hangs %s', async (_name, meanwhile, waitMs) => {
  const encoder = start();
  await encoder.embed(['disk']);
  const { pid } = encoder;
  process.kill(pid, 'SIGSTOP');
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const ending = Promise.all([encoder.embed(['disk']).catch(String), meanwhile(encoder)]);
  await setImmediate();
  vi.advanceTimersByTime(waitMs - 1);
  expect(encoder.pid).toBe(pid);
  vi.advanceTimersByTime(1).useRealTimers();
  expect((await ending)[0]).toBe("Error: The encoder's process ended: it did not answer in time.");
  await eventually(() => expect(isAlive(pid)).toBe(false));
  expect([...(await encoder.embed(['full']))[0]]).toEqual(vectorOf('full'));
});

test('it does not outlive a parent that is killed', async () => {
  const script = `
    import { EncoderProcess } from './dist/plugins/embedding/encoder/process.js';
    const encoder = new EncoderProcess(process.argv[1]);
    await encoder.embed(['disk']);
    console.log(encoder.pid);
    process.stdin.resume();`;
  const parent = spawn(process.execPath, ['--input-type=module', '-e', script, modelFolder()]);
  onTestFinished(() => void parent.kill('SIGKILL'));
  const pid = Number(String(await once(parent.stdout, 'data')));
  expect(isAlive(pid)).toBe(true);
  parent.kill('SIGKILL');
  await eventually(() => expect(isAlive(pid)).toBe(false));
});
