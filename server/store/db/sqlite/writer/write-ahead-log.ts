import type { SqliteConnection } from '../sqlite-connection.js';
import { freeBytesBeside, Reserve } from './reserve.js';

/** Most commits change the same pages, and a checkpoint copies each of them only once. */
const LOG_PAGES = 32_000;
const PAGE_BYTES = 4096;
const BUSY_TIMEOUT_MS = 5000;
/** The file is cut back to this when the log starts over. Only readers make it any larger. */
export const LOG_FILE_BYTES = 1.25 * LOG_PAGES * PAGE_BYTES;

export const isForLackOfRoom = (error: { code?: unknown } | undefined): boolean =>
  /^SQLITE_(?:FULL|IOERR)/.test(String(error?.code));

/** Decides when SQLite's log is copied into the database, and keeps that possible. */
export class WriteAheadLog {
  readonly #connection: SqliteConnection;
  readonly #file: string;
  readonly #reserve: Reserve;

  constructor(connection: SqliteConnection, file: string) {
    this.#connection = connection;
    this.#file = file;
    this.#reserve = new Reserve(file);
    // `checkpoint` does it, after the reply.
    connection.native.pragma('wal_autocheckpoint = 0');
    // A long reader, such as a backup, makes the log grow, and a busy server is never idle to tidy it.
    connection.native.pragma(`journal_size_limit = ${LOG_FILE_BYTES}`);
    this.tidyIfShort();
  }

  /** Comes before each commit, and fails if the database would have no room for it. */
  reserveRoom(): void {
    const [{ page_count: pages }] = this.#connection.all('PRAGMA page_count', []) as [
      { page_count: number },
    ];
    this.#reserve.fit(pages * PAGE_BYTES);
  }

  checkpoint(): void {
    this.#betweenTransactions(() => {
      const [{ log, checkpointed }] = this.#connection.all('PRAGMA wal_checkpoint(NOOP)', []) as [
        { log: number; checkpointed: number },
      ];
      // Emptying the log can take as much room again, so it must not outgrow what is left.
      if (log * PAGE_BYTES > freeBytesBeside(this.#file) / 2) this.tidy();
      else if (log >= LOG_PAGES && checkpointed < log)
        this.#connection.native.pragma('wal_checkpoint(PASSIVE)');
    });
  }

  /** Gives back the log's disk space and the cache's memory, unless that would mean waiting. */
  tidy(): void {
    this.#betweenTransactions(() => {
      const { native } = this.#connection;
      native.pragma('busy_timeout = 0');
      try {
        native.pragma('wal_checkpoint(TRUNCATE)');
      } catch (error) {
        if (!isForLackOfRoom(error as { code?: unknown })) throw error;
        this.#reserve.release();
        native.pragma('wal_checkpoint(TRUNCATE)');
      } finally {
        native.pragma(`busy_timeout = ${BUSY_TIMEOUT_MS}`);
        native.pragma('shrink_memory');
        // A reader may have kept some of the log.
        this.reserveRoom();
      }
    });
  }

  /** For before the first write and after the last. SQLite's own checkpoints do not use the reserve. */
  tidyIfShort(): void {
    if (this.#reserve.isHeld) this.tidy();
  }

  #betweenTransactions(work: () => void): void {
    const { open, inTransaction } = this.#connection.native;
    if (!open || inTransaction) return;
    try {
      work();
    } catch {
      // As on a full disk. The log stays valid, and the next commit reports the cause.
    }
  }
}
