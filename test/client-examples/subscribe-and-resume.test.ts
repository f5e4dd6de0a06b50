import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { ADMIN_TOKEN, eventually } from '../support/client.js';
import { startSheaf } from '../support/server.js';

function runExample(SHEAF_URL, SHEAF_TOKEN) {
  const child = spawn(process.execPath, ['client-examples/subscribe-and-resume.mjs'], {
    env: { SHEAF_URL, SHEAF_TOKEN },
  });
  onTestFinished(() => void child.kill());
  const run = { printed: '', said: '', closed: once(child, 'close') };
  child.stdout.on('data', (text) => (run.printed += text));
  child.stderr.on('data', (text) => (run.said += text));
  return run;
}

test('each new group is printed once, across a restart of the server', async () => {
  const first = await startSheaf();
  await first.report([{ message: 'Known already' }]);
  const run = runExample(first.url, ADMIN_TOKEN);
  await eventually(() => expect(run.said).toContain('Waiting'));
  await first.report([{ message: 'The cart is empty' }]);
  await eventually(() => expect(run.printed).toContain('cart'));

  await first.close();
  await eventually(() => expect(run.said).toContain('Disconnected'));
  // On another port, so that this group certainly starts while the example cannot connect.
  const elsewhere = await startSheaf({ location: first.location });
  await elsewhere.report([{ message: 'Disk full' }]);
  await elsewhere.close();

  const port = Number(new URL(first.url).port);
  const restarted = await startSheaf({ location: first.location, port });
  await eventually(() => expect(run.printed).toContain('Disk'));
  await restarted.report([{ message: 'Payment declined' }]);
  await eventually(() => expect(run.printed).toContain('Payment'));
  expect(run.printed).toBe('"The cart is empty"\n"Disk full"\n"Payment declined"\n');
});

test('a refused token ends it', async () => {
  const run = runExample((await startSheaf()).url, 'mistyped');
  expect(await run.closed).toEqual([1, null]);
  expect(run.said).toContain('SHEAF_TOKEN was refused.');
});
