import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import { PrismaClient } from '../../generated/sqlite/client.js';
import type { Dialect, Driver } from '../dialect.js';
import { CREATE_MIGRATION_TABLE, pendingMigrations, SELECT_FORMAT_VERSION } from '../migrations.js';
import { empty, raw, sql } from '../sql.js';
import { READ_ONLY } from './protocol.js';
import { SqliteReaders } from './readers/readers.js';
import { SqliteConnection } from './sqlite-connection.js';
import { SqliteWriter } from './writer/writer.js';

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
  selectNextIds: (table) =>
    sql`SELECT coalesce((SELECT seq FROM sqlite_sequence WHERE name = ${table}), 0) + 1 AS id`,
  among: (subquery) => sql`IN (${subquery})`,
  contains: (text, part) => sql`instr(${text}, ${part}) > 0`,
  listOf: (value) => sql`json_group_array(${value})`,
  byteOrder: sql`COLLATE BINARY`,
  forUpdate: empty,
};

export async function openSqlite(file: string): Promise<Driver> {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  migrate(file);
  // A connection sees its own open transaction, so reads need a second one.
  const connection = await SqliteConnection.open(file, READ_ONLY);
  const { provider, adapterName } = connection.adapter;
  const connect = () => Promise.resolve(connection.adapter);
  const reader = new PrismaClient({ adapter: { provider, adapterName, connect } });
  const writer = new SqliteWriter(file);
  const readers = new SqliteReaders(file, connection);
  const run = async (text: string, values: unknown[]) => connection.run(text, values);
  return {
    dialect,
    reader,
    statements: { all: async (text, values) => connection.all(text, values), run, send: run },
    readers: { all: (text, values) => readers.all(text, values), run, send: run },
    transaction: (work) => writer.transaction(work),
    append: (appends) => writer.append(appends),
    async close() {
      await readers.close();
      await writer.close();
      await reader.$disconnect();
      connection.native.close();
    },
  };
}

function migrate(file: string): void {
  const connection = new Sqlite(file);
  try {
    connection.pragma('journal_mode = WAL');
    connection.pragma('synchronous = FULL');
    // A migration may rebuild a table that others refer to.
    connection.pragma('foreign_keys = OFF');
    connection.exec(CREATE_MIGRATION_TABLE);
    const pending = () =>
      pendingMigrations('sqlite', Number(connection.prepare(SELECT_FORMAT_VERSION).pluck().get()));
    // Waiting for the lock stops this whole thread, so it is taken only when there is work.
    if (pending().length > 0)
      connection
        .transaction(() => pending().forEach((script) => connection.exec(script)))
        .immediate();
  } finally {
    connection.close();
  }
}
