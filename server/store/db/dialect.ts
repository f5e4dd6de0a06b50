import type { Prisma, PrismaClient } from '../generated/sqlite/client.js';
import type { Append, AppendOutcome } from './append.js';
import type { Piece } from './piece.js';
import type { Sql } from './sql.js';

export type Client = Prisma.TransactionClient;
export type Value = string | number | boolean | Date | Uint8Array | null | undefined;
export type Row = Record<string, Value>;

/** The SQL that the two databases spell differently. */
export interface Dialect {
  name: 'sqlite' | 'postgresql';
  placeholders(statement: Sql): string;
  /** Selects the given rows. They travel as one JSON parameter, which costs far less than many. */
  selectRows(columns: string[], rows: Row[]): Sql;
  /** Selects the next `count` ids of a table, as `id`, or only the first if they have no gaps. */
  selectNextIds(table: Prisma.ModelName, count: number): Sql;
  /** Compares with the rows of a correlated subquery, in a way that the planner does by index. */
  among(subquery: Sql): Sql;
  /** An equality that the planner can only meet by looking `column` up in an index. */
  isLookedUp(column: Sql, value: Sql): Sql;
  /** Deletes the rows that a query selects these columns of. It looks each up in their index. */
  deleteSelected(table: Prisma.ModelName, columns: Sql[], rows: Sql): Sql;
  contains(text: Sql, part: string | Sql): Sql;
  /** An aggregate that gives its values as the text of a JSON list. Several make a list of lists. */
  listOf(...values: [Sql, ...Sql[]]): Sql;
  /** A table of the `key` and `value` of each text in a JSON object. It may refer to earlier tables. */
  membersOf(json: Sql): Sql;
  /** As `membersOf`, for JSON that is mostly null, which it passes over quickly. */
  membersIfAny(json: Sql): Sql;
  /** As `membersOf`, of the `value` of each text in a JSON list. */
  itemsOf(json: Sql): Sql;
  /** A time, as milliseconds since 1970. */
  millisecondsOf(time: Sql): Sql;
  /** Sorts text the same way in both, whatever the database's locale. */
  byteOrder: Sql;
  /** Ends a SELECT, to lock its rows. On SQLite a transaction has the whole database locked. */
  forUpdate: Sql;
  /** Ends a SELECT, to keep out only those who delete its rows or change a unique column. */
  forKeyShare: Sql;
  /** Keeps out a project's other writers, except appends. It is taken before the project's row. */
  lockTallies?(projectId: number): Sql;
}

/** Where Sheaf's own SQL goes. */
export interface Statements {
  all(text: string, values: unknown[]): Promise<unknown[]>;
  /** Gives the number of rows changed. */
  run(text: string, values: unknown[]): Promise<number>;
  /** May resolve before the statement has run. If it fails, so does the next call, or the commit. */
  send(text: string, values: unknown[]): Promise<unknown>;
  /** As `send`, once for each `width` of the cells. It is offered where that beats one large statement. */
  sendEach?(text: string, cells: unknown[], width: number): Promise<unknown>;
}

/** Tells servers of each other's commits sooner than polling does. Any hint may be lost, unnoticed. */
export interface CommitHints {
  /** Call it after the commit. */
  send(projectId: number): void;
  /** Hears the hints of other servers, until the database is closed. */
  listen(onHint: (projectId: number) => void): void;
}

/** The partitions of PostgreSQL's occurrences. */
export interface Partitions {
  /**
   * Opens the next one if that is due, and drops those that retention has mostly emptied or would.
   * `keepDays` is for projects that set none. Gives the number of errors that it pruned.
   */
  tend(keepDays: number, stopping: AbortSignal): Promise<number>;
  /** For how many days an expired error may wait for its partition to be dropped. */
  longestWait(keepDays: number): number;
}

/** The two ways to query, which reach the same connection within a transaction. */
export interface Connection {
  readonly prisma: Client;
  readonly statements: Statements;
}

/** Where a thread can open a connection of its own. */
export type ReaderAddress = { file: string } | { url: string };

/** An open database. */
export interface Driver {
  dialect: Dialect;
  /** Sees only what is committed. */
  reader: PrismaClient;
  statements: Statements;
  /** For queries that may take long. They have connections of their own, which intake never needs. */
  readers: Statements;
  address: ReaderAddress;
  hints?: CommitHints;
  partitions?: Partitions;
  /**
   * Resolves once the work is on disk. `projectId` names the project that it will lock, and it calls
   * `onLocked` once it has.
   */
  transaction<Result>(
    work: (connection: Connection, onLocked?: () => void) => Promise<Result>,
    projectId?: number,
  ): Promise<Result>;
  /** With `awaitedId`, all are of that project, and it waits for the lock if it can. */
  append(appends: Append[], awaitedId?: number): Promise<AppendOutcome[]>;
  /** Gives whether its premise held. It need not be on disk by then: what is lost is counted again. */
  piece(piece: Piece): Promise<boolean>;
  close(): Promise<void>;
}
