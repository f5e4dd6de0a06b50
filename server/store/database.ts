import { EventEmitter } from 'node:events';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { z } from 'zod';
import { messageOf, Refusal } from '../refusal.js';
import { encodeChanges, type Change } from './changes.js';
import type { Driver } from './dialect.js';
import { ProjectQueues } from './project-queues.js';
import { Session } from './session.js';
import { integer, sql } from './sql.js';

export interface DatabaseLocation {
  dataDir: string;
  databaseUrl?: string;
}

const lockedProject = z.object({ id: integer, cascadeRevision: integer, feedHead: integer });

/** A transaction that holds one project's lock. */
export class ProjectTransaction extends Session {
  readonly project: z.output<typeof lockedProject>;
  /** What is added here goes into the feed, in this same transaction. */
  readonly changes: Change[] = [];

  constructor(session: Session, project: z.output<typeof lockedProject>) {
    super(session.prisma, session.dialect, session.statements);
    this.project = project;
  }
}

/** Reads run on the database itself; writes run in `write` or `writeProject`. */
export class Database extends Session {
  /** Tells of this server's commits. Those of other servers are found by polling. */
  readonly events = new EventEmitter<{
    commit: [projectId: number];
    transaction: [seconds: number, outcome: 'committed' | 'failed'];
    failure: [error: unknown];
  }>();
  /** `prisma` with its full type, for libraries that want that. */
  readonly client: Driver['reader'];
  readonly #driver: Driver;
  readonly #queues = new ProjectQueues();

  constructor(driver: Driver) {
    super(driver.reader, driver.dialect, driver.statements);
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
  async writeProject<Result>(
    projectId: number,
    work: (transaction: ProjectTransaction) => Promise<Result>,
  ): Promise<Result> {
    const write = () =>
      this.#transaction(async (session) => {
        const transaction = await lockProject(session, projectId);
        const result = await work(transaction);
        await appendToFeed(transaction);
        return { result, changed: transaction.changes.length > 0 };
      });
    const outcome = await this.#observed(() => this.#queues.run(projectId, write));
    if (outcome.changed) this.events.emit('commit', projectId);
    return outcome.result;
  }

  close(): Promise<void> {
    return this.#driver.close();
  }

  #transaction<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.#driver.transaction((client, statements) =>
      work(new Session(client, this.dialect, statements)),
    );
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

async function lockProject(session: Session, projectId: number): Promise<ProjectTransaction> {
  const [project] = await session.all(
    sql`UPDATE "Project" SET "feedHead" = "feedHead" WHERE id = ${projectId}
      RETURNING id, "cascadeRevision", "feedHead"`,
    lockedProject,
  );
  if (!project) throw new Refusal('NOT_FOUND', 'The project no longer exists.');
  return new ProjectTransaction(session, project);
}

async function appendToFeed(transaction: ProjectTransaction): Promise<void> {
  const { project, changes } = transaction;
  if (changes.length === 0) return;
  const number = project.feedHead + 1;
  await transaction.insert('Commit', [
    { projectId: project.id, number, changes: encodeChanges(changes), createdAt: new Date() },
  ]);
  await transaction.send(sql`UPDATE "Project" SET "feedHead" = ${number} WHERE id = ${project.id}`);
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
      ? await (await import('./postgresql.js')).openPostgresql(databaseUrl, log)
      : await (await import('./sqlite.js')).openSqlite(sqliteFileIn(dataDir));
    return new Database(driver);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const place = databaseUrl ? 'the PostgreSQL database' : sqliteFileIn(dataDir);
    throw new Refusal('UNAVAILABLE', `Cannot open ${place}: ${messageOf(error)}`);
  }
}
