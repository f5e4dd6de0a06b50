import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { startReceiver } from '../alerts/receiver.js';
import { buildDump } from '../minidump/build-dump.js';
import { SCENARIOS, symbolsWith } from '../minidump/scenarios.js';
import { functionsOf, withDumps } from '../native/dumps.js';
import { eventually } from '../support/client.js';
import { hasPostgresql, startCluster } from '../support/postgresql-cluster.js';
import { BY_TENANT, moduleOf } from '../support/registered.js';
import { scratchFolder } from '../support/scratch.js';
import { finishJobs, mutate } from '../support/triage.js';
import { createDatabase, spawnOn } from './installation.js';

/** Notes each text that it embeds, or hangs at the first. */
const EMBEDDER = `import { appendFileSync } from 'node:fs';
import { embeddingOptions } from 'sheaf/plugin';
export default { name: 'noting', version: 1, options: embeddingOptions, embedder: async () => ({
  model: 'one',
  async embed(texts) {
    if (texts.includes('Paper jam')) {
      appendFileSync('embedded', process.env.ROLE + ' ');
      if (process.env.ROLE === 'victim') await new Promise(() => {});
    }
    return texts.map(() => Float32Array.of(1, 0));
  },
}) };`;

const LONGEST_POLL_MS = 1000;
const CALL_TIMEOUT_MS = 10_000;
const LEASES = ['Job', 'Dump', 'Shadow']
  .map(
    (table) =>
      `SELECT '${table}' AS work, owner, "leaseUntil"::text AS until FROM "${table}" WHERE owner IS NOT NULL`,
  )
  .join(' UNION ALL ');

test.skipIf(!hasPostgresql())(
  'background work stays with a live server and passes on from a killed one, whatever their clocks say',
  async () => {
    const cluster = await startCluster();
    onTestFinished(() => cluster.stop());
    const database = await createDatabase(cluster);
    const cwd = scratchFolder();
    const config = {
      plugins: ['./noting.mjs'],
      grouping: { plugins: { embedding: { enabled: false } } },
      allowPrivateWebhooks: true,
    };
    const files = {
      'noting.mjs': EMBEDDER,
      'sheaf.config.json': JSON.stringify(config),
      embedded: '',
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const start = (ROLE, skewHours) =>
      spawnOn(`${database.url}?lock_timeout=170000&statement_timeout=170000`, {
        cwd,
        skewHours,
        env: { ROLE, SHEAF_EMBEDDING_MODEL: '' },
      });
    const embedders = () => readFileSync(join(cwd, 'embedded'), 'utf8');

    const victim = await withDumps(await start('victim', 1));
    const calledAt = [];
    const receiver = await startReceiver(() => void calledAt.push(performance.now()));
    await mutate(
      victim,
      'createWebhook',
      // The dump's crash is long past.
      { project: 'default', input: { url: receiver.url, ignoreOlderThanHours: 0 } },
      '{ secret }',
    );
    await victim.report([{ message: 'Paper jam', tags: { tenant: 't' } }]);
    await eventually(() => expect(embedders()).toBe('victim '));
    await eventually(() => expect(receiver.calls).toHaveLength(1));
    await victim.uploadSymbols(Buffer.from(symbolsWith()));
    // The job and the shadow stop where they read a trace, and the walk where it looks for symbols.
    const stall = await database.hold('LOCK "Trace", "ArtifactName"');
    await mutate(victim, 'startShadow', { project: 'default', source: moduleOf(BY_TENANT) });
    await mutate(victim, 'regroup', { project: 'default' });
    const dumpId = await victim.send(buildDump(SCENARIOS['x86-64 frame pointers'].dump));
    await eventually(async () => expect(await database.rows(LEASES)).toHaveLength(3));

    // By its own clock, every lease ran out long ago.
    const survivor = await withDumps(await start('survivor', 2));
    const held = await database.rows(LEASES);
    await eventually(async () => {
      const [job, dump] = await database.rows(LEASES);
      expect([job.until > held[0].until, dump.until > held[1].until]).toEqual([true, true]);
    });
    await setTimeout(LONGEST_POLL_MS);
    const ownersIn = (leases) => leases.map(({ owner }) => owner);
    expect(ownersIn(await database.rows(LEASES))).toEqual(ownersIn(held));
    expect((calledAt[1] ?? Infinity) - calledAt[0]).toBeGreaterThan(CALL_TIMEOUT_MS);

    receiver.answer = (response) => response.end();
    await victim.stop('SIGKILL');
    await stall.release();
    // The leases of 6 s run out by themselves. For the longer ones, a minute is made to pass.
    await database.rows(`UPDATE "Shadow" SET "leaseUntil" = "leaseUntil" - interval '1 min';
      UPDATE "EmbeddingProgress" SET "leaseUntil" = "leaseUntil" - interval '1 min';
      UPDATE "Delivery" SET "nextAttemptAt" = "nextAttemptAt" - interval '1 min'`);

    const { occurrence } = await survivor.walked(dumpId);
    expect(functionsOf(occurrence)).toEqual(['parse', 'load', 'main']);
    await finishJobs(survivor);
    expect(await survivor.groups('count')).toEqual([{ count: 1 }, { count: 1 }]);
    await eventually(async () => {
      const { shadows } = await survivor.query(
        '{ shadows(project: "default") { report { preview { examined } } } }',
      );
      expect(shadows).toEqual([{ report: { preview: { examined: 2 } } }]);
      expect(embedders()).toBe('victim survivor ');
      expect(await database.rows('SELECT state FROM "Delivery"')).toEqual([
        { state: 'DELIVERED' },
        { state: 'DELIVERED' },
      ]);
    });
    const callsOf = (title) => receiver.calls.filter(({ body }) => body.includes(title));
    const [cutOff, repeat] = callsOf('Paper jam').map(({ headers }) => headers['webhook-id']);
    expect([repeat, callsOf('parse').length]).toEqual([cutOff, 1]);
  },
);
