import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { pino } from 'pino';
import { describe, expect, inject, test } from 'vitest';
import { openDatabase } from '../../server/store/db/database.js';
import { CURRENT_FORMAT } from '../../server/store/db/migrations.js';
import { Prisma } from '../../server/store/generated/sqlite/client.js';
import { copyTables } from '../../server/store/transfer/copy-tables.js';
import { copyToPostgresql, openInstallation } from '../../server/store/transfer/index.js';
import { createTables, tablesOf } from '../../server/store/transfer/layout.js';
import { createSqliteTarget } from '../../server/store/transfer/sqlite-target.js';
import { rowsOf, thawed, unwatched } from '../formats/databases.js';
import { expectIntact } from '../formats/expect-intact.js';
import { EVERY_BYTE } from '../formats/fill.js';
import { frozenFormats } from '../formats/frozen.js';
import { runSheaf } from '../support/command.js';
import { times } from '../support/errors.js';
import { scratchDatabase, scratchFolder } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';

const TABLES = `SELECT tablename FROM pg_tables WHERE schemaname = 'public'`;
const STRUCTURE = `SELECT indexdef AS part FROM pg_indexes WHERE schemaname = 'public'
  UNION ALL SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint
  WHERE connamespace = 'public'::regnamespace ORDER BY part`;

/** Each row takes one place of these lists in all its columns, so its foreign keys hold. */
const EXTREMES = {
  INTEGER: [1, 0, 2 ** 31 - 2, -(2 ** 31)],
  BIGINT: [2n ** 53n + 1n, 0, 2n ** 63n - 1n, -(2n ** 63n)],
  REAL: [0.1, 0, 1e300, -1e-300],
  BOOLEAN: [1, 0, 1, 0],
  DATETIME: [1_700_000_000_001, 0, Date.parse('9999-12-31T23:59:59.999Z'), -86_400_001],
  TEXT: ['NULL', '', `{"a\\,b"} \\N '👩‍👩‍👧'\r\n`, 'é'.repeat(5000)],
  BLOB: [EVERY_BYTE, Buffer.alloc(0), Buffer.alloc(2 ** 20, 0x5c), Buffer.from('\\x00')],
};

/** These must fall in a partition. */
const PARTITION_KEYS = ['Occurrence.id', 'Term.slice'];

function installationOfExtremes() {
  const dataDir = scratchFolder();
  const connection = new Sqlite(join(dataDir, 'sheaf.db'));
  connection.exec('PRAGMA foreign_keys = OFF; BEGIN');
  createTables(connection, CURRENT_FORMAT);
  for (const { name, columns } of tablesOf(CURRENT_FORMAT)) {
    const insert = connection.prepare(
      `INSERT INTO "${name}" VALUES (${columns.map(() => '?').join()})`,
    );
    const valuesOf = (column) =>
      PARTITION_KEYS.includes(`${name}.${column.name}`) ? [1, 0, 2, 3] : EXTREMES[column.type];
    for (const row of [0, 1, 2, 3]) insert.run(columns.map((column) => valuesOf(column)[row]));
  }
  connection.exec(`UPDATE sqlite_sequence SET seq = ${2 ** 32} WHERE name = 'Occurrence'`);
  connection.exec('COMMIT').close();
  return { dataDir };
}

/** Through Prisma, which shares no code with the copier. */
async function contentOf(location) {
  const database = await openDatabase(location, pino({ level: 'silent' }));
  const content = {};
  const spell = (_, value) => {
    if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
    return typeof value === 'bigint' ? String(value) : value;
  };
  for (const name of Object.values(Prisma.ModelName)) {
    const rows = await database.prisma[name[0].toLowerCase() + name.slice(1)].findMany();
    content[name] = rows.map((row) => JSON.stringify(row, spell)).sort();
  }
  await database.close();
  return content;
}

test('every table and column of the data model is copied', () => {
  const copied = tablesOf(CURRENT_FORMAT).flatMap(({ name, columns }) =>
    columns.map((column) => `${name}.${column.name}`),
  );
  const modelled = Object.values(Prisma.ModelName).flatMap((name) =>
    Object.keys(Reflect.get(Prisma, `${name}ScalarFieldEnum`)).map((column) => `${name}.${column}`),
  );
  expect(copied.toSorted()).toEqual(modelled.toSorted());
});

test('a copy that does not read back the same is not kept', async () => {
  await using source = await openInstallation((await thawed(1, { onSqlite: true })).location);
  await using target = createSqliteTarget(join(scratchFolder(), 'copy'), 1);
  const shout = (cell) => (cell === 'Zoë' ? 'ZOË' : cell);
  const insert = (table, rows) =>
    target.insert(
      table,
      rows.map((row) => row.map(shout)),
    );
  await expect(copyTables(source, { ...target, insert }, unwatched)).rejects.toThrow(
    'differs: the table Activity does not match its checksum',
  );
});

describe.runIf(inject('postgresqlUrl'))('to PostgreSQL', () => {
  test('`sheaf copy` moves an installation whole, and leaves the file as it was', async () => {
    const { location, memory } = await thawed(frozenFormats().at(-1), { onSqlite: true });
    const bytes = () => readFileSync(join(location.dataDir, 'sheaf.db'), 'base64');
    const before = bytes();
    const target = await scratchDatabase();
    const url = target.databaseUrl.replace('@', ':hunter2@');
    const copied = await runSheaf(['copy', url, '--data-dir', location.dataDir]);
    expect(copied).toMatchObject({ code: 0, stdout: expect.stringContaining('Verified') });
    expect(JSON.stringify(copied)).not.toContain('hunter2');
    expect(bytes()).toBe(before);
    await expectIntact(target, memory);
  });

  test('extreme values of every column go there and back, and so does every index', async () => {
    const source = installationOfExtremes();
    const target = await scratchDatabase();
    await copyToPostgresql({ ...target, ...source }, unwatched);
    const back = { dataDir: scratchFolder() };
    {
      await using there = await openInstallation(target);
      await using file = createSqliteTarget(join(back.dataDir, 'sheaf.db'), CURRENT_FORMAT);
      await copyTables(there, file, unwatched);
    }
    const content = await contentOf(source);
    expect(await contentOf(target)).toEqual(content);
    expect(await contentOf(back)).toEqual(content);

    const migrated = await scratchDatabase();
    await contentOf(migrated);
    expect(await rowsOf(target, STRUCTURE)).toEqual(await rowsOf(migrated, STRUCTURE));
    const parts = 'SELECT name, sql FROM sqlite_schema ORDER BY name';
    expect(await rowsOf(back, parts)).toEqual(await rowsOf(source, parts));
    const counters = await rowsOf(target, 'SELECT last_value FROM pg_sequences');
    expect(counters.filter(({ last_value }) => !(last_value >= 2 ** 31 - 2))).toEqual([]);
  });

  test('a table of many batches arrives whole', async () => {
    const { location } = await thawed(1, { onSqlite: true });
    const users = times(2995, (n) => `(1, 'many ${n}', 1)`);
    await rowsOf(location, `INSERT INTO KeyUser VALUES ${users.join()}`);
    const target = await scratchDatabase();
    await copyToPostgresql({ ...target, ...location }, unwatched);
    expect(await rowsOf(target, 'SELECT count(*) FROM "KeyUser"')).toEqual([{ count: '3000' }]);
  });

  test('a copy that fails leaves the database empty, and one in use is not touched', async () => {
    const { location } = await thawed(1, { onSqlite: true });
    const target = await scratchDatabase();
    const copy = (watcher) =>
      copyToPostgresql({ ...target, ...location }, { ...unwatched, ...watcher });
    const stopping = new AbortController();
    const onProgress = (phase) => phase === 'Indexing' && stopping.abort(new Error('Ctrl-C'));
    await expect(copy({ signal: stopping.signal, onProgress })).rejects.toThrow('Ctrl-C');
    await rowsOf(location, `UPDATE Webhook SET createdAt = 'yesterday'`);
    await expect(copy()).rejects.toThrow(/Cannot write the table Webhook .*yesterday/);
    expect(await rowsOf(target, TABLES)).toEqual([]);

    await rowsOf(target, 'CREATE TABLE invoices (id int)');
    await expect(copy()).rejects.toThrow('it holds the table invoices already');
    expect(await rowsOf(target, TABLES)).toEqual([{ tablename: 'invoices' }]);
  });

  test('a server that starts during a copy waits for it', async () => {
    const { location, memory } = await thawed(1, { onSqlite: true });
    const target = await scratchDatabase();
    const starts = [];
    const onProgress = () => (starts[0] ??= startSheaf({ location: target }));
    await copyToPostgresql({ ...target, ...location }, { ...unwatched, onProgress });
    const [sheaf] = await Promise.all(starts);
    expect(await sheaf.group(memory.bugs.merged.groupId, 'count')).toEqual({ count: 4 });
  });

  test('a running server and a wrong URL are refused, with no password shown', async () => {
    const { location } = await startSheaf({ location: { dataDir: scratchFolder() } });
    const url = (await scratchDatabase()).databaseUrl.replace('@', ':hunter2@');
    const { dataDir } = (await thawed(1, { onSqlite: true })).location;
    for (const { args, problem } of [
      { args: [url, '--data-dir', location.dataDir], problem: 'is in use. Stop the server first' },
      { args: [`${url}_typo`, '--data-dir', dataDir], problem: '_typo" does not exist' },
      { args: [`--to=${url}`], problem: 'unknown option' },
    ]) {
      const { code, stderr } = await runSheaf(['copy', ...args]);
      expect([code, stderr]).toEqual([1, expect.stringContaining(problem)]);
      expect(stderr).not.toContain('hunter2');
    }
  });
});
