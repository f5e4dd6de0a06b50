import { mkdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { restore } from '../../server/store/transfer/index.js';
import { columnList, createTables, tablesOf } from '../../server/store/transfer/layout.js';
import { unwatched } from '../formats/databases.js';
import { hasPostgresql, runOn } from '../support/postgresql-cluster.js';
import { withPostgresql, withSheafAt } from './harness.js';
import { fill, withHistoryFolder } from './long-history.js';

const FORMAT = 2;

/** Writes what an earlier format has of a database. */
function copyAsOldFormat(from, to) {
  const connection = new Sqlite(to);
  connection.exec(
    `PRAGMA foreign_keys = OFF; PRAGMA cache_size = -500000; ATTACH '${from}' AS new; BEGIN`,
  );
  createTables(connection, FORMAT);
  for (const { name, columns } of tablesOf(FORMAT)) {
    const shared = columnList({ columns: columns.filter((column) => column.name !== 'revision') });
    connection.exec(`INSERT INTO main."${name}" (${shared}) SELECT ${shared} FROM new."${name}"`);
  }
  connection.exec('COMMIT').close();
}

/** The second start is the baseline: it has nothing to upgrade. */
async function measure(location, bytesOf) {
  const before = await bytesOf();
  const secondsToStart = async () => {
    const started = performance.now();
    return withSheafAt(location, () => ((performance.now() - started) / 1000).toFixed(1));
  };
  const [first, second] = [await secondsToStart(), await secondsToStart()];
  const megabytes = [before, await bytesOf()].map((bytes) => Math.round(bytes / 1e6));
  return `${first} s to start, and ${second} s the next time; from ${megabytes.join(' to ')} MB`;
}

export const run = () =>
  withHistoryFolder(async (folder) => {
    const [million, old] = [join(folder, 'million'), join(folder, 'old')];
    const file = join(old, 'sheaf.db');
    await fill({ dataDir: million }, 4);
    rmSync(old, { recursive: true, force: true });
    mkdirSync(old);
    copyAsOldFormat(join(million, 'sheaf.db'), file);
    const onPostgresql = async (databaseUrl) => {
      await restore(file, { databaseUrl }, unwatched);
      const size = 'SELECT pg_database_size(current_database()) AS bytes';
      return measure({ databaseUrl }, async () => (await runOn(databaseUrl, size))[0].bytes);
    };
    return {
      ...(hasPostgresql() && { PostgreSQL: await withPostgresql(onPostgresql) }),
      SQLite: await measure({ dataDir: old }, () => statSync(file).size),
    };
  });
