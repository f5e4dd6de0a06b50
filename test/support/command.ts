import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { ADMIN_TOKEN, clientOf, eventually } from './client.js';
import { scratchFolder } from './scratch.js';

const BIN = fileURLToPath(new URL('../../dist/server/cli/main.js', import.meta.url));
/** From Node 22 on, this saves each command from compiling its modules again. */
const NODE_COMPILE_CACHE = fileURLToPath(
  new URL('../../node_modules/.cache/node', import.meta.url),
);
/** A process that lives for seconds gains nothing from optimizing its code or collecting often. */
const SHORT_LIVED = ['--no-opt', '--min-semi-space-size=32'];

/** `onEnd` takes what cleans up, for a process that outlives one test. `stderr` may be a descriptor. */
function launch(
  args,
  {
    onEnd = onTestFinished,
    cwd = scratchFolder(onEnd),
    env = {},
    input = '',
    stderr = 'pipe',
  } = {},
) {
  const child = spawn(process.execPath, [...SHORT_LIVED, BIN, ...args], {
    cwd,
    env: { PATH: process.env.PATH, NODE_COMPILE_CACHE, ...env },
    stdio: ['pipe', 'pipe', stderr],
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin.end(input);
  const exited = once(child, 'close').then(([code]) => ({ code, ...output }));
  onEnd(async () => {
    child.kill('SIGKILL');
    await exited;
  });
  return { child, output, exited };
}

/** Runs the built command to its end. */
export const runSheaf = (args, options) => launch(args, options).exited;

export function variablesFor({ dataDir, databaseUrl = '' }) {
  return { SHEAF_DATA_DIR: dataDir, DATABASE_URL: databaseUrl, SHEAF_ADMIN_TOKEN: ADMIN_TOKEN };
}

/** Starts the built server as a process of its own. */
export async function spawnSheaf({ args = [], env, ...more } = {}) {
  const { child, output, exited } = launch(['serve', ...args], {
    ...more,
    env: { PORT: '0', ...env },
  });
  const hasStarted = () => output.stdout.includes('curl ') || child.exitCode !== null;
  await eventually(() => expect(hasStarted(), output.stderr).toBe(true), 120_000);
  expect(output.stdout, output.stderr).toContain('curl ');
  const [url] = /http:\S+/.exec(output.stdout);
  return {
    ...clientOf(url),
    output,
    pid: child.pid,
    stop(signal) {
      child.kill(signal);
      return exited;
    },
  };
}

export const jsonLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
