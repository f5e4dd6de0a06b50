import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { connect } from '../../client-examples/apollo-panel/client.mjs';
import { OPEN_GROUPS } from '../../client-examples/apollo-panel/open-groups.mjs';
import { ADMIN_TOKEN, eventually } from '../support/client.js';
import { bug } from '../support/errors.js';
import { startSheaf } from '../support/server.js';
import { groupIdsOf, mutate } from '../support/triage.js';

function runPanel(SHEAF_URL, SHEAF_TOKEN) {
  const env = { SHEAF_URL, SHEAF_TOKEN };
  const child = spawn(process.execPath, ['client-examples/apollo-panel/panel.mjs'], { env });
  onTestFinished(() => void child.kill());
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].on('data', (text) => (output[name] += text));
  return {
    output,
    closed: once(child, 'close'),
    changes: () => output.stderr.match(/^(ENTERED|UPDATED|LEFT) .*/gm),
    expectRows: (...rows) =>
      eventually(() => expect(JSON.parse(output.stdout.trim().split('\n').at(-1))).toEqual(rows)),
  };
}

test('the panel follows the open groups across a restart, with no gap and no repeat', async () => {
  const first = await startSheaf();
  const [a, b, c] = groupIdsOf(await first.report([bug('a'), bug('b'), bug('c')]));
  const panel = runPanel(first.url, ADMIN_TOKEN);
  await panel.expectRows('1 a', '1 b', '1 c');
  await mutate(first, 'resolveGroup', { id: a });
  await panel.expectRows('1 b', '1 c');

  await first.close();
  // The second is for an attempt that found no server.
  await eventually(() => expect(panel.output.stderr).toMatch(/Disconnected.*\nDisconnected/));
  // On another port, so that all this certainly happens while the panel cannot connect.
  const elsewhere = await startSheaf({ location: first.location });
  await mutate(elsewhere, 'muteGroup', { id: a });
  await mutate(elsewhere, 'resolveGroup', { id: b });
  await elsewhere.report([bug('c')]);
  const [d] = groupIdsOf(await elsewhere.report([bug('d')]));
  await elsewhere.close();

  const port = Number(new URL(first.url).port);
  const restarted = await startSheaf({ location: first.location, port });
  await panel.expectRows('2 c', '1 d');
  await mutate(restarted, 'reopenGroup', { id: a });
  await panel.expectRows('2 c', '1 a', '1 d');
  await eventually(() =>
    expect(panel.changes()).toEqual([
      `LEFT ${a}`,
      `LEFT ${b}`,
      `UPDATED ${c}`,
      `ENTERED ${d}`,
      `ENTERED ${a}`,
    ]),
  );
});

test('its queries travel together, and by their hashes once the server knows them', async () => {
  const sheaf = await startSheaf();
  await sheaf.createProject('shop');
  await sheaf.report([bug('a')], 'shop');
  const sent = vi.spyOn(globalThis, 'fetch');
  onTestFinished(() => sent.mockRestore());
  const client = connect(sheaf.url, ADMIN_TOKEN);
  const count = async (project) =>
    (await client.query({ query: OPEN_GROUPS, variables: { project }, fetchPolicy: 'no-cache' }))
      .data.groups.nodes.length;
  const countBoth = () => Promise.all([count('default'), count('shop')]);
  expect([await countBoth(), await countBoth()]).toEqual([
    [0, 1],
    [0, 1],
  ]);
  const hasText = ([, { body }]) => JSON.parse(body).map((operation) => 'query' in operation);
  expect(sent.mock.calls.map(hasText)).toEqual([
    [false, false],
    [true, true],
    [false, false],
  ]);
});

test('a refused token ends it', async () => {
  const panel = runPanel((await startSheaf()).url, 'mistyped');
  expect(await panel.closed).toEqual([1, null]);
  expect(panel.output.stderr).toContain('The token is missing, unknown or revoked.');
});
