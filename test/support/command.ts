import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { ADMIN_TOKEN, clientOf, eventually } from './client.js';
import { scratchFolder } from './scratch.js';

const BIN = fileURLToPath(new URL('../../dist/server/cli/main.js', import.meta.url));

function launch(args, { cwd = scratchFolder(), env = {}, input = '' } = {}) {
  const child = spawn(process.execPath, [BIN, ...args], {
    cwd,
    env: { PATH: process.env.PATH, ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin.end(input);
  const exited = once(child, 'close').then(([code]) => ({ code, ...output }));
  onTestFinished(async () => {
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
export async function spawnSheaf({ args = [], env, cwd } = {}) {
  const { child, output, exited } = launch(['serve', ...args], { cwd, env: { PORT: '0', ...env } });
  await eventually(() => expect(output.stdout, output.stderr).toContain('curl '));
  const [url] = /http:\S+/.exec(output.stdout);
  return {
    ...clientOf(url),
    output,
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
