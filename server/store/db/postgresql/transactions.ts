import pg from 'pg';
import { PrismaClient } from '../../generated/postgresql/client.js';
import type { Client, Connection, Statements } from '../dialect.js';
import { innerAdapter, type PrismaQueries, type SqlDriverAdapter } from '../inner-adapter.js';
import { present } from '../session.js';
import { socketOf } from './pool.js';
import { statementsOn, TYPES, type NamedQuery } from './statements.js';

const OUTCOME_UNKNOWN = '08007';

/** A Prisma client that serves one transaction after another. */
class Seat {
  queries: PrismaQueries | undefined;
  readonly client: PrismaClient;

  constructor(outer: SqlDriverAdapter) {
    const queries: PrismaQueries = {
      queryRaw: (query) => present(this.queries).queryRaw(query),
      executeRaw: (query) => present(this.queries).executeRaw(query),
      // This tells Prisma the schema.
      getConnectionInfo: outer.getConnectionInfo?.bind(outer),
    };
    this.client = new PrismaClient({ adapter: innerAdapter('postgres', queries) });
  }
}

/** Runs PostgreSQL's transactions, each on a connection of the pool. */
export class Transactions {
  readonly #pool: pg.Pool;
  readonly #adapter: SqlDriverAdapter;
  /** Most transactions never call Prisma, so a few clients serve all connections. */
  readonly #freeSeats: Seat[] = [];

  constructor(pool: pg.Pool, adapter: SqlDriverAdapter) {
    this.#pool = pool;
    this.#adapter = adapter;
  }

  async run<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    const begun = await this.#adapter.startTransaction();
    const client: unknown = Reflect.get(begun, 'client');
    if (!(client instanceof pg.Client)) throw new Error("Prisma's adapter has no connection.");
    const pipeline = new Pipeline(client);
    const [freeSeats, adapter] = [this.#freeSeats, this.#adapter];
    let seat: Seat | undefined;
    try {
      const result = await work({
        statements: pipeline.statements,
        get prisma() {
          seat ??= Object.assign(freeSeats.pop() ?? new Seat(adapter), { queries: begun });
          // Both clients are generated from one schema, so one's types serve for the other.
          return seat.client as unknown as Client;
        },
      });
      await pipeline.commit();
      return result;
    } catch (error) {
      throw await pipeline.rollBack(error);
    } finally {
      if (seat) freeSeats.push(Object.assign(seat, { queries: undefined }));
      // Despite its name, this only gives the connection back.
      await begun.commit();
    }
  }

  /** A whole transaction in one round trip. Gives the rows of each query. */
  async runAtOnce(queries: NamedQuery[]): Promise<unknown[][]> {
    const client = await this.#pool.connect();
    const pipeline = new Pipeline(client);
    try {
      void pipeline.send({ text: 'BEGIN' });
      const results = queries.map((query) => pipeline.send({ ...query, types: TYPES }));
      await pipeline.commit();
      return (await Promise.all(results)).map((result) => present(result).rows);
    } catch (error) {
      throw await pipeline.rollBack(error);
    } finally {
      client.release();
    }
  }
}

/** The statements of one transaction. Those that need no answer travel with the next that does. */
class Pipeline {
  readonly statements: Statements;
  readonly #client: pg.ClientBase;
  /** The first of a statement that nobody waited for. All after it fail because of it. */
  #failure: Promise<unknown> = Promise.resolve();
  #hasEnded = false;

  constructor(client: pg.ClientBase) {
    this.#client = client;
    const direct = statementsOn(client);
    this.statements = {
      all: (text, values) => this.#inTurn(() => direct.all(text, values)),
      run: (text, values) => this.#inTurn(() => direct.run(text, values)),
      send: async (text, values) => void this.#unawaited(this.statements.run(text, values)),
    };
  }

  /** It never rejects. If the query fails, so does the commit. */
  send(query: pg.QueryConfig): Promise<pg.QueryResult | undefined> {
    return this.#unawaited(this.#inTurn(() => this.#client.query(query)));
  }

  async commit(): Promise<void> {
    const committing = this.#inTurn(() => this.#client.query('COMMIT'));
    this.#hasEnded = true;
    const { command } = await committing.catch((cause: unknown) => {
      // As an outage, it is never tried again in the belief that nothing was stored.
      const unknown = new Error('A commit may or may not have gone through', { cause });
      this.#failure = Promise.resolve();
      throw Object.assign(unknown, { code: OUTCOME_UNKNOWN });
    });
    // After a failure, PostgreSQL takes COMMIT to mean ROLLBACK.
    if (command !== 'COMMIT') throw new Error('A statement of the transaction failed.');
  }

  /** Gives the error to report. */
  async rollBack(error: unknown): Promise<unknown> {
    const wasOpen = !this.#hasEnded;
    this.#hasEnded = true;
    if (wasOpen) await this.#client.query('ROLLBACK').catch(() => undefined);
    return (await this.#failure) ?? error;
  }

  #unawaited<Result>(query: Promise<Result>): Promise<Result | undefined> {
    const failure = query.then(
      () => undefined,
      (error: unknown) => error,
    );
    this.#failure = this.#failure.then((earlier) => earlier ?? failure);
    return query.catch(() => undefined);
  }

  async #inTurn<Result>(query: () => Promise<Result>): Promise<Result> {
    // By then the connection may be another transaction's.
    if (this.#hasEnded) throw new Error('A statement came after its transaction.');
    const socket = socketOf(this.#client);
    if (socket && !socket.writableCorked) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    return query();
  }
}
