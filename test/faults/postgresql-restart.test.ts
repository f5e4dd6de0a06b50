import { expect, onTestFinished, test } from 'vitest';
import { eventually, REPORT } from '../support/client.js';
import { spawnSheaf, variablesFor } from '../support/command.js';
import { bug } from '../support/errors.js';
import { hasPostgresql, startCluster } from '../support/postgresql-cluster.js';

test.skipIf(!hasPostgresql())(
  'while PostgreSQL is away senders are told to retry, and subscribers wait',
  async () => {
    const cluster = await startCluster();
    onTestFinished(() => cluster.stop());
    const sheaf = await spawnSheaf({
      env: variablesFor({ dataDir: '', databaseUrl: `${cluster.url}/postgres` }),
    });
    const writer = sheaf.as((await sheaf.createToken('WRITE')).secret);
    const heard = await writer.subscribe(
      'subscription { groupCreated(project: "default") { title } }',
    );
    const report = () =>
      writer.post(
        JSON.stringify({ query: REPORT, variables: { project: 'default', errors: [bug('a')] } }),
      );

    cluster.crash();
    // For long enough that the token is no longer cached.
    for (const started = Date.now(); Date.now() - started < 2500;) {
      const response = await report();
      expect([response.status, response.headers.get('retry-after')], await response.text()).toEqual(
        [503, '5'],
      );
    }
    expect((await fetch(`${sheaf.url}/health`)).status).toBe(503);
    expect(await sheaf.refusal('{ groups(project: "default") { totalCount } }')).toMatchObject({
      code: 'UNAVAILABLE',
    });

    cluster.start();
    await eventually(async () => expect((await report()).status).toBe(200));
    await eventually(() => expect(heard).toMatchObject({ items: [{ title: 'a' }], errors: [] }));
  },
);
