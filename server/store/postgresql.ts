import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import type { Logger } from 'pino';
import { TRANSACTION_TIMEOUTS, type Dialect, type Driver, type Value } from './dialect.js';
import { PrismaClient } from './generated/postgresql/client.js';
import type { PrismaClient as SharedClient } from './generated/sqlite/client.js';
import { CREATE_MIGRATION_TABLE, pendingMigrations, SELECT_FORMAT_VERSION } from './migrations.js';
import { raw, sql } from './sql.js';

const dialect: Dialect = {
  name: 'postgresql',
  placeholders: (statement) => statement.text,
  selectRows(columns, rows) {
    const definitions = columns.map((column) => {
      const sample = rows.find((row) => row[column] !== null && row[column] !== undefined);
      return `"${column}" ${typeOf(sample?.[column])}`;
    });
    return sql`SELECT * FROM json_to_recordset(${JSON.stringify(rows)}::json)
      AS given(${raw(definitions.join(', '))})`;
  },
  selectNextIds: (table, count) => sql`
    SELECT nextval(pg_get_serial_sequence(${`"${table}"`}, 'id')) AS id
    FROM generate_series(1, ${count}::int) ORDER BY id`,
  among: (subquery) => sql`= ANY (ARRAY(${subquery}))`,
  contains: (text, part) => sql`strpos(${text}, ${part}) > 0`,
  byteOrder: sql`COLLATE "C"`,
};

function typeOf(value: Value): string {
  if (value instanceof Date) return 'timestamp(3)';
  if (typeof value === 'boolean') return 'boolean';
  return typeof value === 'number' ? 'bigint' : 'text';
}

export async function openPostgresql(url: string, log: Logger): Promise<Driver> {
  const pool = new pg.Pool({ connectionString: url, max: 16, connectionTimeoutMillis: 10_000 });
  pool.on('error', (err) => log.warn({ err }, 'An idle PostgreSQL connection was lost'));
  try {
    await migrate(pool);
  } catch (error) {
    await pool.end();
    throw error;
  }
  // Both clients are generated from one schema, so one's types serve for the other.
  const client = new PrismaClient({ adapter: new PrismaPg(pool) }) as unknown as SharedClient;
  return {
    dialect,
    reader: client,
    transaction: (work) => client.$transaction(work, TRANSACTION_TIMEOUTS),
    async close() {
      await client.$disconnect();
      await pool.end();
    },
  };
}

async function migrate(pool: pg.Pool): Promise<void> {
  const connection = await pool.connect();
  try {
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
