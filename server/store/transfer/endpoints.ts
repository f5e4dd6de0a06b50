import type { Table } from './layout.js';

/** A value as SQLite holds it: a time is milliseconds since 1970, and a boolean is 0 or 1. */
export type Cell = bigint | number | string | Buffer | null;

/** What a table holds, in a form that is the same on both databases. */
export interface Digest {
  rows: number;
  checksum: number;
}

/** Digests by table name. */
export type Digests = Map<string, Digest>;

/** No batch of rows is much larger, whatever the size of the database. */
export const BATCH = { rows: 1000, bytes: 8 * 2 ** 20 };

export interface TableReader {
  /** For messages. It holds no password. */
  name: string;
  count(table: Table): Promise<number>;
  /** All rows, in any order. */
  batches(table: Table): AsyncIterable<Cell[][]>;
  /** The highest id that was ever given out, or 0. Its row may be gone. */
  lastId(table: Table): Promise<bigint>;
  /** Fails the statement that is under way, where the database allows that. */
  interrupt?(): void;
}

/** A database as it was at one moment. */
export interface Source extends TableReader, AsyncDisposable {
  format: number;
  /** What a backup says that it holds. */
  recorded?: Digests;
  /** Lets go of that moment. Until then, the database cannot reuse the space of old rows. */
  endSnapshot(): Promise<void>;
}

/** A database in the making. Disposed of before `commit`, it leaves nothing behind. */
export interface Target extends TableReader, AsyncDisposable {
  insert(table: Table, rows: Cell[][]): Promise<void>;
  setLastId(table: Table, id: bigint): Promise<void>;
  /** Adds the indexes and constraints, which cost less once the rows are in. */
  complete(): Promise<void>;
  commit(digests: Digests): Promise<void>;
}
