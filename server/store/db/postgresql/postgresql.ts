import { PrismaPg } from '@prisma/adapter-pg';
import type pg from 'pg';
import type { Logger } from 'pino';
import { PrismaClient } from '../../generated/postgresql/client.js';
import type { PrismaClient as SharedClient } from '../../generated/sqlite/client.js';
import type { Driver } from '../dialect.js';
import { Lines } from '../lines.js';
import { CREATE_MIGRATION_TABLE, pendingMigrations, SELECT_FORMAT_VERSION } from '../migrations.js';
import { codesOf } from '../outage.js';
import { outcomesOf, queriesToAppend } from './append.js';
import { dialect } from './dialect.js';
import { PostgresqlHints } from './hints.js';
import { findInstallation } from './installation.js';
import { LOCK_TIMED_OUT, LockWaits } from './lock-waits.js';
import { partitionsOf } from './partitions/partitions.js';
import { writePiece } from './piece.js';
import {
  CONNECTIONS,
  createPool,
  endFrozenTransactions,
  liftTimeouts,
  readLockTimeoutMs,
} from './pool.js';
import { statementsOn } from './statements.js';
import { Transactions } from './transactions.js';

export async function openPostgresql(given: string, log: Logger): Promise<Driver> {
  const { url, schema, warning } = await findInstallation(given, 'write');
  if (warning) log.warn(warning);
  const pool = createPool(url, log);
  let lockTimeoutMs: number;
  try {
    await migrate(pool);
    lockTimeoutMs = await readLockTimeoutMs(pool);
  } catch (error) {
    await pool.end();
    throw error;
  }
  const adapter = new PrismaPg(pool, { schema });
  // Both clients are generated from one schema, so one's types serve for the other.
  const client = new PrismaClient({ adapter }) as unknown as SharedClient;
  const transactions = new Transactions(pool, await adapter.connect());
  const lockWaits = new LockWaits(transactions, lockTimeoutMs);
  const hints = new PostgresqlHints(pool, log);
  const readerPool = createPool(url, log, CONNECTIONS.readers);
  const readers = statementsOn(readerPool);
  // The pool would take a long wait behind slow queries for a database that cannot be reached.
  const readerTurns = new Lines(CONNECTIONS.readers);

  async function freeLocks(error: unknown): Promise<never> {
    if (codesOf(error).includes(LOCK_TIMED_OUT)) {
      const ended = await endFrozenTransactions(pool).catch(() => 0);
      if (ended > 0) log.warn({ ended }, "A frozen server's transactions were ended");
    }
    throw error;
  }

  return {
    dialect,
    reader: client,
    statements: statementsOn(pool),
    readers: {
      ...readers,
      all: (text, values) => readerTurns.run('reads', () => readers.all(text, values)),
    },
    address: { url },
    hints,
    partitions: partitionsOf(pool),
    transaction: (work, projectId) =>
      (projectId === undefined ? transactions.run(work) : lockWaits.run(projectId, work)).catch(
        freeLocks,
      ),
    async append(appends, awaitedId) {
      const append = () => transactions.runAtOnce(queriesToAppend(appends, awaitedId));
      const results = await (awaitedId ? lockWaits.runIfRoom(append) : append()).catch(freeLocks);
      return results ? outcomesOf(appends, results, awaitedId) : appends.map(() => 'locked');
    },
    piece: (piece) =>
      lockWaits
        .run(piece.projectId, (connection) => writePiece(connection, piece))
        .catch(freeLocks),
    async close() {
      hints.close();
      await client.$disconnect();
      await Promise.all([pool.end(), readerPool.end()]);
    },
  };
}

async function migrate(pool: pg.Pool): Promise<void> {
  const connection = await pool.connect();
  try {
    await liftTimeouts(connection);
    await connection.query('BEGIN');
    // Servers that start together take turns, and the later ones find nothing to do.
    await connection.query(`SELECT pg_advisory_xact_lock(hashtext('sheaf migrations'))`);
    await connection.query(CREATE_MIGRATION_TABLE);
    const { rows } = await connection.query<{ version: number }>(SELECT_FORMAT_VERSION);
    for (const script of pendingMigrations('postgresql', rows[0]?.version ?? 0)) {
      await connection.query(script);
    }
    await connection.query('COMMIT');
  } finally {
    // Closing the connection rolls back a migration that failed.
    connection.release(true);
  }
}
