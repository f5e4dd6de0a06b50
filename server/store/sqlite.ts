import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { PrismaBetterSqlite3 } from '@prisma/adapter-better-sqlite3';
import Sqlite from 'better-sqlite3';
import { TRANSACTION_TIMEOUTS, type Client, type Dialect, type Driver } from './dialect.js';
import { PrismaClient } from './generated/sqlite/client.js';
import { CREATE_MIGRATION_TABLE, pendingMigrations, SELECT_FORMAT_VERSION } from './migrations.js';
import { raw, sql } from './sql.js';

const dialect: Dialect = {
  name: 'sqlite',
  placeholders: (statement) => statement.sql,
  selectRows(columns, rows) {
    const cells = rows.map((row) =>
      columns.map((column) => {
        const value = row[column];
        return value instanceof Date ? value.getTime() : value;
      }),
    );
    const selection = columns.map((column, index) => `value ->> ${index} AS "${column}"`);
    return sql`SELECT ${raw(selection.join(', '))} FROM jsonb_each(${JSON.stringify(cells)})`;
  },
  selectNextIds: (table, count) => sql`
    SELECT coalesce((SELECT seq FROM sqlite_sequence WHERE name = ${table}), 0) + key + 1 AS id
    FROM json_each(${JSON.stringify(Array.from({ length: count }, () => 0))})`,
  among: (subquery) => sql`IN (${subquery})`,
  contains: (text, part) => sql`instr(${text}, ${part}) > 0`,
  byteOrder: sql`COLLATE BINARY`,
};

export async function openSqlite(file: string): Promise<Driver> {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  migrate(file);
  // A connection sees its own open transaction, so reads need a second one.
  const reader = await connect(file, ['query_only = ON']);
  const writer = await connect(file, ['synchronous = FULL', 'foreign_keys = ON']);
  let lastWrite: Promise<unknown> = Promise.resolve();

  async function lockedWork<Result>(client: Client, work: (client: Client) => Promise<Result>) {
    // Prisma's BEGIN takes no lock. A transaction that read first would fail, not wait, if
    // another process such as `sheaf token` wrote meanwhile.
    await client.$executeRawUnsafe('DELETE FROM "Migration" WHERE FALSE');
    return work(client);
  }

  return {
    dialect,
    reader,
    transaction(work) {
      const result = lastWrite.then(() =>
        writer.$transaction((client) => lockedWork(client, work), TRANSACTION_TIMEOUTS),
      );
      lastWrite = result.catch(() => undefined);
      return result;
    },
    async close() {
      await lastWrite;
      await reader.$disconnect();
      await writer.$disconnect();
    },
  };
}

async function connect(file: string, pragmas: string[]): Promise<PrismaClient> {
  const adapter = new PrismaBetterSqlite3({ url: file }, { timestampFormat: 'unixepoch-ms' });
  const client = new PrismaClient({ adapter });
  for (const pragma of pragmas) await client.$executeRawUnsafe(`PRAGMA ${pragma}`);
  return client;
}

function migrate(file: string): void {
  const connection = new Sqlite(file);
  try {
    connection.pragma('journal_mode = WAL');
    connection.pragma('synchronous = FULL');
    // A migration may rebuild a table that others refer to.
    connection.pragma('foreign_keys = OFF');
    connection
      .transaction(() => {
        connection.exec(CREATE_MIGRATION_TABLE);
        const version = Number(connection.prepare(SELECT_FORMAT_VERSION).pluck().get());
        for (const script of pendingMigrations('sqlite', version)) connection.exec(script);
      })
      .immediate();
  } finally {
    connection.close();
  }
}
