import { randomBytes } from 'node:crypto';
import { closeSync, existsSync, fsyncSync, linkSync, openSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import type { Digests, Target } from './endpoints.js';
import { columnList, createTables } from './layout.js';
import { MANIFEST, sqliteReader } from './sqlite-source.js';

interface Options {
  /** Records the digests in the file. */
  isBackup?: boolean;
  mayReplace?: boolean;
}

/** Builds the file under another name, which it has until it is whole and on disk. */
export function createSqliteTarget(file: string, format: number, options: Options = {}): Target {
  const partial = `${file}.${randomBytes(4).toString('hex')}.partial`;
  // It holds ingest keys, webhook secrets and users' data.
  closeSync(openSync(partial, 'wx', 0o600));
  const connection = new Sqlite(partial);
  function discard(): void {
    connection.close();
    rmSync(partial, { force: true });
  }

  let indexes: string[];
  try {
    indexes = begin(connection, format);
  } catch (error) {
    discard();
    throw error;
  }
  return {
    ...sqliteReader(connection, file),
    async insert(table, rows) {
      const values = table.columns.map(() => '?').join();
      const insert = connection.prepare(
        `INSERT INTO "${table.name}" (${columnList(table)}) VALUES (${values})`,
      );
      for (const row of rows) insert.run(row);
    },
    async setLastId(table, id) {
      connection.prepare('DELETE FROM sqlite_sequence WHERE name = ?').run(table.name);
      connection.prepare('INSERT INTO sqlite_sequence VALUES (?, ?)').run(table.name, id);
    },
    async complete() {
      for (const index of indexes) connection.exec(index);
      connection.exec('COMMIT');
      const verdict = connection.pragma('quick_check(1)', { simple: true });
      if (verdict !== 'ok') throw new Error(String(verdict));
    },
    async commit(digests) {
      if (options.isBackup) writeManifest(connection, digests);
      connection.close();
      flush(partial, 'r+');
      if (options.mayReplace) renameSync(partial, file);
      else nameUnlessTaken(partial, file);
      // Windows cannot flush a folder.
      if (process.platform !== 'win32') flush(dirname(file), 'r');
    },
    [Symbol.asyncDispose]: async () => discard(),
  };
}

/** Makes the tables, and gives the statements that make their indexes. */
function begin(connection: Sqlite.Database, format: number): string[] {
  // A file that is thrown away after a crash needs no journal on disk.
  for (const pragma of ['journal_mode = MEMORY', 'synchronous = OFF', 'foreign_keys = OFF'])
    connection.pragma(pragma);
  connection.exec('BEGIN');
  createTables(connection, format);
  const indexes = connection
    .prepare<[], { name: string; sql: string }>(
      `SELECT name, sql FROM sqlite_schema WHERE type = 'index' AND sql IS NOT NULL`,
    )
    .all();
  for (const { name } of indexes) connection.exec(`DROP INDEX "${name}"`);
  return indexes.map(({ sql }) => sql);
}

function writeManifest(connection: Sqlite.Database, digests: Digests): void {
  connection.exec(`CREATE TABLE ${MANIFEST} (name TEXT, rows INTEGER, checksum INTEGER)`);
  const insert = connection.prepare(`INSERT INTO ${MANIFEST} VALUES (?, ?, ?)`);
  for (const [name, { rows, checksum }] of digests) insert.run(name, rows, checksum);
}

function flush(path: string, mode: string): void {
  const descriptor = openSync(path, mode);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Unlike a rename, a link fails if something has taken the name meanwhile. */
function nameUnlessTaken(partial: string, file: string): void {
  try {
    linkSync(partial, file);
  } catch {
    if (existsSync(file)) throw new Error('something else has made that file meanwhile');
    // FAT and many network shares have no links.
    renameSync(partial, file);
  }
}
