import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import { PrismaClient } from '../../generated/sqlite/client.js';
import type { Driver } from '../dialect.js';
import { CREATE_MIGRATION_TABLE, pendingMigrations, SELECT_FORMAT_VERSION } from '../migrations.js';
import { dialect } from './dialect.js';
import { READ_ONLY } from './protocol.js';
import { LogBreaks } from './readers/log-breaks.js';
import { SqliteReaders } from './readers/readers.js';
import { SqliteConnection } from './sqlite-connection.js';
import { SqliteWriter } from './writer/writer.js';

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
  const breaks = new LogBreaks(file, () => writer.checkpoint());
  return {
    dialect,
    reader,
    statements: connection.inPlace,
    address: { file },
    readers: {
      ...connection.inPlace,
      all: (text, values) => breaks.between(() => readers.all(text, values)),
    },
    transaction: (work) => writer.transaction(work),
    append: (appends) => writer.append(appends),
    piece: (piece) => writer.piece(piece),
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
