import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { messageOf, Refusal } from '../../lib/refusal.js';
import { KnownProjects } from '../occurrences/known-rows.js';
import { LateTallies } from '../tallies/late-tallies.js';
import { TallyPayer } from '../tallies/tally-payer.js';
import { WrongGuess, type Driver } from './dialect.js';
import { Guesses } from './guesses.js';
import { ProjectQueues } from './project-queues.js';
import { appendToFeed, lockProject, type ProjectTransaction } from './project-transaction.js';
import { Session, type Queue } from './session.js';
import { sql } from './sql.js';

export type { ProjectTransaction };

export interface DatabaseLocation {
  dataDir: string;
  databaseUrl?: string;
}

type Scope = 'anything' | 'additions';
type Work<Result> = (transaction: ProjectTransaction) => Promise<Result>;

/** Reads run on the database itself; writes run in `write` or `writeProject`. */
export class Database extends Session {
  /** Tells of this server's commits. Those of other servers are found by polling and by hints. */
  readonly events = new EventEmitter<{
    commit: [projectId: number];
    transaction: [seconds: number, outcome: 'committed' | 'failed'];
    failure: [error: unknown];
  }>();
  /** Tells of each commit of this server's that added to a queue. */
  readonly queues = new EventEmitter<Record<Queue, []>>();
  /** Names this server as the owner of the rows that it leases. */
  readonly serverId = randomUUID();
  /** `prisma` with its full type, for libraries that want that. */
  readonly client: Driver['reader'];
  readonly #driver: Driver;
  readonly #tallies = new LateTallies();
  readonly #known = new KnownProjects();
  readonly #guesses = new Guesses();
  readonly #turns = new ProjectQueues();
  readonly #payer = new TallyPayer((projectId) =>
    this.appendToProject(projectId, (transaction) => this.#tallies.pay(transaction)),
  );

  constructor(driver: Driver) {
    super({ prisma: driver.reader, statements: driver.statements }, driver.dialect);
    this.client = driver.reader;
    this.#driver = driver;
  }

  write<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.#observed(() => this.#transaction(work));
  }

  /**
   * Writers of one project take turns, on every server. That is what keeps counts exact, makes one
   * group of a contested key, rules out deadlocks, and numbers the feed in commit order.
   */
  writeProject<Result>(projectId: number, work: Work<Result>): Promise<Result> {
    return this.#writeLocked(projectId, 'anything', async (transaction) => {
      await this.#tallies.pay(transaction);
      return work(transaction);
    });
  }

  /**
   * As `writeProject`, for work that only adds errors or counts. It may leave tallies for `payOwedTallies`,
   * except on PostgreSQL, where other servers would read without calling that. The work may be
   * started twice, but only one run gets the answer to a query that it did not guess.
   */
  appendToProject<Result>(projectId: number, work: Work<Result>): Promise<Result> {
    return this.#writeLocked(projectId, 'additions', work);
  }

  /** Brings tallies up to date, unless that fails or takes over two seconds. */
  payOwedTallies(): Promise<void> {
    return this.#payer.payAll();
  }

  /** For a start after a crash. */
  async payTalliesAfterCrash(): Promise<void> {
    const owing = await this.ids(sql`SELECT id FROM "Project" WHERE "untalliedFrom" IS NOT NULL`);
    for (const projectId of owing) this.#payer.note(projectId, true);
    await this.payOwedTallies();
  }

  /** Tells of most commits of other servers, on PostgreSQL. It keeps a connection from now on. */
  listenForHints(onHint: (projectId: number) => void): void {
    this.#driver.hints?.listen(onHint);
  }

  async close(): Promise<void> {
    await this.payOwedTallies();
    await this.#driver.close();
  }

  async #writeLocked<Result>(projectId: number, scope: Scope, work: Work<Result>): Promise<Result> {
    const { transaction, result } = await this.#observed(() =>
      this.#turns.run(projectId, async () => {
        const done = await this.#attempt(projectId, scope, work, true)
          .catch((error: unknown) => {
            if (!(error instanceof WrongGuess)) throw error;
            return this.#attempt(projectId, scope, work, false);
          })
          .catch((error: unknown) => {
            this.#tallies.forgetFacets();
            throw error;
          });
        this.#tallies.remember(done.transaction);
        this.#payer.note(projectId, done.transaction.untallied !== undefined);
        return done;
      }),
    );
    if (transaction.changes.length > 0) {
      this.#driver.hints?.send(projectId);
      this.events.emit('commit', projectId);
    }
    return result;
  }

  #attempt<Result>(projectId: number, scope: Scope, work: Work<Result>, mayGuess: boolean) {
    const onlyAdds = scope === 'additions';
    const mayCutCorners = onlyAdds && this.dialect.name === 'sqlite';
    return this.#transaction(async (session, onLocked) => {
      const guess = mayGuess && mayCutCorners ? this.#guesses.for(projectId) : undefined;
      const transaction = await lockProject(session, projectId, onlyAdds ? 0 : 1, guess);
      onLocked?.();
      if (onlyAdds) transaction.known = this.#known.of(transaction.project);
      await this.#tallies.begin(transaction);
      const result = await work(transaction);
      await this.#tallies.finish(transaction, mayCutCorners);
      await appendToFeed(transaction);
      this.#guesses.learn(transaction);
      return { transaction, result };
    }, projectId);
  }

  async #transaction<Result>(
    work: (session: Session, onLocked?: () => void) => Promise<Result>,
    projectId?: number,
  ): Promise<Result> {
    const queued = new Set<Queue>();
    const result = await this.#driver.transaction(
      (connection, onLocked) => work(new Session(connection, this.dialect, queued), onLocked),
      projectId,
    );
    for (const queue of queued) this.queues.emit(queue);
    return result;
  }

  async #observed<Result>(write: () => Promise<Result>): Promise<Result> {
    const started = performance.now();
    let outcome: 'committed' | 'failed' = 'committed';
    try {
      return await write();
    } catch (error) {
      outcome = 'failed';
      this.events.emit('failure', error);
      throw error;
    } finally {
      this.events.emit('transaction', (performance.now() - started) / 1000, outcome);
    }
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
