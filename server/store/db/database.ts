import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Logger } from 'pino';
import type { z } from 'zod';
import { mapPaced } from '../../lib/pace.js';
import { messageOf, Refusal } from '../../lib/refusal.js';
import { occurrenceReaderOn, type OccurrenceReader } from '../occurrences/occurrence-reader.js';
import type { OnRead } from '../occurrences/occurrences.js';
import { Aggregator } from '../tallies/aggregator.js';
import type { Append, AppendOutcome } from './append.js';
import type { Driver, Statements } from './dialect.js';
import type { ProjectTransaction, ProjectWork } from './project-transaction.js';
import { Session } from './session.js';
import { sharingReads } from './shared-reads.js';
import type { TrueActor } from './true-actor.js';
import { Writes } from './writes.js';

export type { ProjectTransaction };

const FEW_ROWS = 10;

export interface DatabaseLocation {
  dataDir: string;
  databaseUrl?: string;
}

/** The same database as its origin, with its SQL sent elsewhere. */
interface View {
  origin: Database;
  statements: Statements;
  onRead?: OnRead;
  trueActor?: TrueActor;
}

/** Reads run on the database itself; writes run in `write` or `writeProject`. */
export class Database extends Session {
  readonly events: Writes['events'];
  readonly queues: Writes['queues'];
  readonly tallies: Aggregator;
  readonly occurrences: OccurrenceReader;
  readonly partitions: Driver['partitions'];
  /** Names this server as the owner of the rows that it leases. */
  readonly serverId: string;
  /** `prisma` with its full type, for libraries that want that. */
  readonly client: Driver['reader'];
  /** Whom `writeProject` acts for. */
  readonly trueActor: TrueActor | undefined;
  readonly #driver: Driver;
  readonly #writes: Writes;

  constructor(driver: Driver, view?: View) {
    super({ prisma: driver.reader, statements: (view ?? driver).statements }, driver.dialect);
    this.#driver = driver;
    this.#writes = view ? view.origin.#writes : new Writes(driver);
    this.events = this.#writes.events;
    this.queues = this.#writes.queues;
    this.tallies = view?.origin.tallies ?? new Aggregator(this, this.#writes, driver.address);
    this.serverId = view?.origin.serverId ?? randomUUID();
    this.occurrences = occurrenceReaderOn(this, view?.onRead);
    this.trueActor = view?.trueActor;
    this.client = driver.reader;
    this.partitions = driver.partitions;
  }

  /** For the API. However long its queries take, they do not hold up intake. */
  forReaders(): Database {
    return new Database(this.#driver, { origin: this, statements: this.#driver.readers });
  }

  /** For the fields of one delivery. Each query runs once, however many documents call for it. */
  sharingReads(): Database {
    return new Database(this.#driver, { origin: this, statements: sharingReads(this.statements) });
  }

  /** For one answer. It tells of each error that `occurrences` reads, and writes in the asker's name. */
  metering(onRead: OnRead, trueActor?: TrueActor): Database {
    const { statements } = this;
    return new Database(this.#driver, { origin: this, statements, onRead, trueActor });
  }

  /** Outside a transaction no lock is held, so a large result can give way to requests. */
  protected override parse<Output>(rows: unknown[], row: z.ZodType<Output>) {
    if (rows.length <= FEW_ROWS) return super.parse(rows, row);
    return mapPaced(rows, (value) => row.parse(value));
  }

  write<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.#writes.unlocked(work);
  }

  /**
   * Writers of one project take turns, on every server. That is what keeps counts exact, makes one
   * group of a contested key, rules out deadlocks, and numbers the feed in commit order.
   */
  async writeProject<Result>(projectId: number, work: ProjectWork<Result>): Promise<Result> {
    if (this.tallies.isFarBehind(projectId)) await this.tallies.awaitCurrent([projectId]);
    return this.#writes.locked(projectId, async (transaction) => {
      if (transaction.project.untalliedFrom !== null) await this.tallies.completeIn(transaction);
      transaction.trueActor = this.trueActor;
      return work(transaction);
    });
  }

  /** As `writeProject`, for work that only adds errors or counts. Tallies may be behind in it. */
  addToProject<Result>(projectId: number, work: ProjectWork<Result>): Promise<Result> {
    return this.#writes.locked(projectId, work);
  }

  /** Stores errors of known bugs in one commit. It skips a project that is locked, except `awaitedId`. */
  append(appends: Append[], awaitedId?: number): Promise<AppendOutcome[]> {
    return this.#writes.append(appends, awaitedId);
  }

  /** Tells of most commits of other servers, on PostgreSQL. It keeps a connection from now on. */
  listenForHints(onHint: (projectId: number) => void): void {
    this.#driver.hints?.listen(onHint);
  }

  async close(): Promise<void> {
    await this.tallies.close();
    await this.#driver.close();
  }
}

export function sqliteFileIn(dataDir: string): string {
  return join(dataDir, 'sheaf.db');
}

/** Opens the database, creating and migrating it as needed. */
export async function openDatabase(location: DatabaseLocation, log: Logger): Promise<Database> {
  const { dataDir, databaseUrl } = location;
  try {
    // Each driver brings megabytes of its own, so only the one in use is loaded.
    const driver = databaseUrl
      ? await (await import('./postgresql/postgresql.js')).openPostgresql(databaseUrl, log)
      : await (await import('./sqlite/sqlite.js')).openSqlite(sqliteFileIn(dataDir));
    return new Database(driver);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const place = databaseUrl ? 'the PostgreSQL database' : sqliteFileIn(dataDir);
    throw new Refusal('UNAVAILABLE', `Cannot open ${place}: ${messageOf(error)}`);
  }
}
