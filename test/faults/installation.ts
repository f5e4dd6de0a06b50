import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { expect, onTestFinished } from 'vitest';
import { eventually } from '../support/client.js';
import { spawnSheaf, variablesFor } from '../support/command.js';

async function connect(url, onEnd) {
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  onEnd(() => client.end());
  return client;
}

/** An empty database in the cluster, and ways to look into it and get in its way. */
export async function createDatabase(cluster, { onEnd = onTestFinished, clause = '' } = {}) {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await (
    await connect(`${cluster.url}/postgres`, onEnd)
  ).query(`CREATE DATABASE ${name} ${clause}`);
  const url = `${cluster.url}/${name}`;
  const watcher = await connect(url, onEnd);
  const rows = async (text) => (await watcher.query(text)).rows;
  return {
    url,
    rows,

    /** Runs the statement in a transaction that stays open until `release`. */
    async hold(statement, parameters = '') {
      const client = await connect(url + parameters, onTestFinished);
      await client.query(`BEGIN ISOLATION LEVEL READ COMMITTED; ${statement}`);
      return { client, release: () => client.query('COMMIT') };
    },

    /** Resolves once this many statements that match the pattern wait for a lock. */
    blockedOn: (pattern, count = 1) =>
      eventually(async () => {
        const waiting = await rows(`SELECT 1 FROM pg_stat_activity WHERE datname = '${name}'
          AND wait_event_type = 'Lock' AND query ~ '${pattern}'`);
        expect(waiting.length).toBeGreaterThanOrEqual(count);
      }),
  };
}

/** A writer takes the lock of the project's tallies and then that of its row, and can wait for either. */
export const PROJECT_LOCKS = 'sheaf tallies|"Project"';

export const lockOf = (slug) => `UPDATE "Project" SET name = name WHERE slug = '${slug}'`;

/** A server with a data folder of its own. `skewHours` sets its clock wrong. */
export function spawnOn(databaseUrl, { skewHours = 0, env, ...more } = {}) {
  const skew = `const now = Date.now, skewed = () => now() + ${skewHours * 3_600_000};
    Date.now = skewed;
    globalThis.Date = new Proxy(Date, {
      construct: (real, args, target) => Reflect.construct(real, args.length ? args : [skewed()], target),
    });`;
  return spawnSheaf({
    ...more,
    env: {
      ...variablesFor({ dataDir: './data', databaseUrl }),
      SHEAF_EMBEDDING_MODEL: 'off',
      NODE_OPTIONS: skewHours ? `--import=data:text/javascript,${encodeURIComponent(skew)}` : '',
      ...env,
    },
  });
}
