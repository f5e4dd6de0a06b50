import { statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { expect, inject, test } from 'vitest';
import { integer, sql } from '../../server/store/db/sql.js';
import { bug, times } from '../support/errors.js';
import { expectExactCounts } from '../support/recount.js';
import { startSheaf } from '../support/server.js';

/** SQLite reads a small file without threads. */
async function startWithLargeFile() {
  const sheaf = await startSheaf();
  await sheaf.services.database.write((session) =>
    session.insert('ArtifactChunk', [
      { artifactId: 0, number: 0, projectId: 1, data: Buffer.alloc(5e6) },
    ]),
  );
  return sheaf;
}

test('errors are stored while more long reads run than there are connections', async () => {
  const sheaf = await startWithLargeFile();
  const { database } = sheaf.services;
  await sheaf.report([bug('a')]);
  const long =
    database.dialect.name === 'sqlite'
      ? sql`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 600000)
          SELECT count(*) AS n FROM n`
      : sql`SELECT 600000 AS n FROM pg_sleep(0.5)`;
  let finished = 0;
  const reads = times(20, () =>
    database.all(long, z.object({ n: integer })).finally(() => (finished += 1)),
  );
  await sheaf.report([bug('a'), bug('new')]);
  // Had they shared its thread or its connections, the report would have come after most of them.
  expect(finished).toBeLessThan(5);
  expect(await Promise.all(reads)).toEqual(times(20, () => [{ n: 600_000 }]));
});

test('readers get every kind of column, all that is committed, and the cause of a failure', async () => {
  const sheaf = await startWithLargeFile();
  const metadata = { long: 'é'.repeat(700) };
  for (let n = 1; n <= 3; n += 1) {
    await sheaf.report([bug('a', { metadata, userId: `u${n}` })]);
    await expectExactCounts(sheaf, n);
  }
  expect(await sheaf.groups('latestOccurrence { metadata }')).toEqual([
    { latestOccurrence: { metadata } },
  ]);
  await expect(sheaf.services.database.ids(sql`SELECT id FROM nowhere`)).rejects.toThrow('nowhere');
  expect(await sheaf.groups('count')).toEqual([{ count: 3 }]);
});

test.skipIf(inject('postgresqlUrl'))(
  "SQLite's log stays bounded while reads overlap without pause",
  async () => {
    const sheaf = await startWithLargeFile();
    const { database } = sheaf.services;
    const state = { isOver: false };
    const reading = times(2, async (at) => {
      while (!state.isOver) {
        await database.ids(sql`WITH RECURSIVE n(i) AS (SELECT count(*) FROM "Project"
          UNION ALL SELECT i + 1 FROM n WHERE i < ${300_000 + at * 70_000}) SELECT max(i) AS id FROM n`);
      }
    });
    let largest = 0;
    for (let megabytes = 0; megabytes < 400; megabytes += 2) {
      const data = Buffer.alloc(2e6, megabytes % 251);
      await database.write((session) =>
        session.run(sql`UPDATE "ArtifactChunk" SET data = ${data}`),
      );
      largest = Math.max(largest, statSync(join(sheaf.location.dataDir, 'sheaf.db-wal')).size);
    }
    state.isOver = true;
    await Promise.all(reading);
    expect(largest).toBeLessThan(330e6);
  },
);
