import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { ADMIN_TOKEN } from '../support/client.js';
import { startSheaf } from '../support/server.js';

test('subscriptions whose client accepts no stream leave nothing in memory', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const heapBytes = () => (collect(), process.memoryUsage().heapUsed);
  const sheaf = await startSheaf();
  const query = 'subscription { groupCreated(project: "default") { id } }';
  async function ask(index) {
    const response = await fetch(`${sheaf.url}/graphql`, {
      method: 'POST',
      headers: { authorization: `Bearer ${ADMIN_TOKEN}`, accept: 'application/json' },
      body: JSON.stringify({ query, variables: { index, unused: 'x'.repeat(1e6) } }),
    });
    expect(response.status).toBe(406);
  }
  await ask(0);
  const before = heapBytes();
  for (let index = 1; index <= 16; index += 1) await ask(index);
  expect(heapBytes() - before).toBeLessThan(8e6);
});
