import { PrismaClient } from '../../../generated/sqlite/client.js';
import { WrongGuess, type Connection, type Statements } from '../../dialect.js';
import { innerAdapter } from '../../inner-adapter.js';
import { WRONG_GUESS, type Failure, type Request } from './protocol.js';
import { WriterThread } from './writer-thread.js';

/** Runs SQLite's transactions, one after another. */
export class SqliteWriter {
  readonly #file: string;
  readonly #client = new PrismaClient({
    adapter: innerAdapter('sqlite', {
      queryRaw: (query) => this.#ask({ kind: 'queryRaw', query }),
      executeRaw: (query) => this.#ask({ kind: 'executeRaw', query }),
    }),
  });
  readonly #statements: Statements = {
    all: (text, values) => this.#ask({ kind: 'all', text, values }),
    run: (text, values) => this.#ask({ kind: 'run', text, values }),
    send: (text, values) => this.#ask({ kind: 'send', text, values }),
    sendEach: (text, cells, width) => this.#ask({ kind: 'sendEach', text, cells, width }),
    verify: (text, values, rows) => this.#ask({ kind: 'verify', text, values, rows }),
  };
  #thread: WriterThread | undefined;
  #last: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  constructor(file: string) {
    this.#file = file;
  }

  transaction<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    const result = this.#last.then(async () => {
      if (this.#isClosed) throw new Error('The database is closed.');
      if (!this.#thread || this.#thread.hasEnded) this.#thread = new WriterThread(this.#file);
      try {
        await this.#ask({ kind: 'begin' });
        const outcome = await work({ prisma: this.#client, statements: this.#statements });
        await this.#ask({ kind: 'commit' });
        return outcome;
      } catch (error) {
        const first = await this.#ask<Failure | undefined>({ kind: 'rollback' }).catch(
          () => undefined,
        );
        // Prisma may have wrapped it.
        throw first?.code === WRONG_GUESS ? new WrongGuess() : error;
      }
    });
    this.#last = result.catch(() => undefined);
    return result;
  }

  async close(): Promise<void> {
    await this.#last;
    this.#isClosed = true;
    await this.#client.$disconnect();
    await this.#thread?.close();
  }

  /** The worker's answer has the type that the caller's kind of request gives. */
  #ask<Answer>(request: Request): Promise<Answer> {
    return this.#thread?.ask(request) as Promise<Answer>;
  }
}
