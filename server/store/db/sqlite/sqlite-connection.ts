import { PrismaBetterSqlite3 } from '@prisma/adapter-better-sqlite3';
import Sqlite from 'better-sqlite3';
import { PreparedStatements } from './prepared-statements.js';

export type Adapter = Awaited<ReturnType<PrismaBetterSqlite3['connect']>>;

/** One connection, which Prisma uses through its adapter and Sheaf's own SQL uses directly. */
export class SqliteConnection extends PreparedStatements {
  readonly adapter: Adapter;

  private constructor(adapter: Adapter, native: Sqlite.Database, pragmas: string[]) {
    super(native, pragmas);
    this.adapter = adapter;
  }

  static async open(file: string, pragmas: string[]): Promise<SqliteConnection> {
    const factory = new PrismaBetterSqlite3({ url: file }, { timestampFormat: 'unixepoch-ms' });
    const adapter = await factory.connect();
    const native: unknown = Reflect.get(adapter, 'client');
    if (!(native instanceof Sqlite)) throw new Error("Prisma's adapter has no SQLite connection.");
    return new SqliteConnection(adapter, native, pragmas);
  }
}
