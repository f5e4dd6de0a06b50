import { PrismaClient } from '../../../generated/sqlite/client.js';
import type { Append, AppendOutcome } from '../../append.js';
import type { Connection, Statements } from '../../dialect.js';
import { innerAdapter } from '../../inner-adapter.js';
import type { Piece } from '../../piece.js';
import type { Request, Whole } from './protocol.js';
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
  };
  #thread: WriterThread | undefined;
  #last: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  constructor(file: string) {
    this.#file = file;
  }

  transaction<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    return this.#inTurn(async () => {
      await this.#ask({ kind: 'begin' });
      const outcome = await work({ prisma: this.#client, statements: this.#statements });
      await this.#ask({ kind: 'commit' });
      return outcome;
    });
  }

  append(appends: Append[]): Promise<AppendOutcome[]> {
    return this.#inOneMessage({ kind: 'append', appends });
  }

  piece(piece: Piece): Promise<boolean> {
    return this.#inOneMessage({ kind: 'piece', piece });
  }

  /** Copies a long log into the database, as far as the reads under way allow. */
  checkpoint(): Promise<void> {
    return this.#inTurn(() => this.#ask({ kind: 'checkpoint' }));
  }

  async close(): Promise<void> {
    await this.#last;
    this.#isClosed = true;
    await this.#client.$disconnect();
    await this.#thread?.close();
  }

  /** Its turn ends once it is sent, so that the thread has its next work at hand. */
  async #inOneMessage<Answer>(request: Whole): Promise<Answer> {
    const { answer } = await this.#inTurn(async () => ({ answer: this.#ask<Answer>(request) }));
    return answer;
  }

  #inTurn<Result>(transact: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(async () => {
      if (this.#isClosed) throw new Error('The database is closed.');
      if (!this.#thread || this.#thread.hasEnded) this.#thread = new WriterThread(this.#file);
      try {
        return await transact();
      } catch (error) {
        await this.#ask({ kind: 'rollback' }).catch(() => undefined);
        throw error;
      }
    });
    this.#last = result.catch(() => undefined);
    return result;
  }

  /** The worker's answer has the type that the caller's kind of request gives. */
  #ask<Answer>(request: Request): Promise<Answer> {
    return this.#thread?.ask(request) as Promise<Answer>;
  }
}
