import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { eventually } from '../support/client.js';
import { variablesFor } from '../support/command.js';
import { scratchFolder } from '../support/scratch.js';

test('a SIGTERM to `npm start` alone stops the server before npm exits', async () => {
  const npm = spawn('npm', ['start', '--no-update-notifier', '--', '--port', '0'], {
    env: { PATH: process.env.PATH, ...variablesFor({ dataDir: scratchFolder() }) },
    stdio: ['ignore', 'pipe', 'ignore'],
    // In a group of its own, so that a server that outlives npm can still be ended.
    detached: true,
  });
  onTestFinished(() => {
    try {
      process.kill(-Number(npm.pid), 'SIGKILL');
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
  });
  let greeting = '';
  npm.stdout.on('data', (text) => (greeting += text));
  await eventually(() => expect(greeting).toContain('curl '), 120_000);
  const health = `${/http:\S+/.exec(greeting)[0]}/health`;
  expect((await fetch(health)).status).toBe(200);

  npm.kill('SIGTERM');
  const [code] = await once(npm, 'exit');
  await expect(fetch(health)).rejects.toThrow('fetch failed');
  expect(code).toBe(0);
});
