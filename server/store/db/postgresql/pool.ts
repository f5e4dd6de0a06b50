import { Socket } from 'node:net';
import pg from 'pg';
import type { Logger } from 'pino';
import { CONNECT_MS, schemaIn } from './installation.js';

/** Whatever the database's own defaults are, Sheaf's guarantees rest on these. */
const REQUIRED = {
  // A statement that has waited for a project's lock must see what its last holder wrote.
  default_transaction_isolation: 'read committed',
  TimeZone: 'UTC',
  DateStyle: 'ISO',
  // The planner overrates a query of many look-ups, and compiling it takes far longer than running it.
  jit: 'off',
};

/** What frees the locks of a server that froze or vanished. The URL may give other values. */
const TIMEOUTS = {
  idle_in_transaction_session_timeout: '10s',
  lock_timeout: '15s',
  statement_timeout: '60s',
  tcp_keepalives_idle: '10',
  tcp_keepalives_interval: '5',
  tcp_keepalives_count: '3',
  tcp_user_timeout: '25s',
};

/** `off` would acknowledge errors that are not on disk. Any other value is the operator's choice. */
const APPLY_SETTINGS = `SELECT set_config(name, value, false) FROM (
  SELECT key AS name, value FROM json_each_text($1)
  UNION ALL SELECT name, value FROM json_each_text($2) JOIN pg_settings ON name = key
    WHERE source <> 'client'
  UNION ALL SELECT 'synchronous_commit', 'on' WHERE current_setting('synchronous_commit') = 'off'
) AS wanted`;

/** The API's queries have a pool of their own, so that they cannot take what intake needs. */
export const CONNECTIONS = { main: 12, readers: 3, tallies: 1 };

export function createPool(
  url: string,
  log: Pick<Logger, 'warn'>,
  max = CONNECTIONS.main,
): pg.Pool {
  const pool = new pg.Pool({
    connectionString: url,
    application_name: 'sheaf',
    max,
    connectionTimeoutMillis: CONNECT_MS,
    keepAlive: true,
    pipeline: true,
    keepAliveInitialDelayMillis: CONNECT_MS,
    // oxlint-disable-next-line typescript/no-misused-promises -- The pool awaits it, despite its type.
    onConnect: (client) => prepare(client, schemaIn(url)),
  });
  pool.on('error', (err) => log.warn({ err }, 'An idle PostgreSQL connection was lost'));
  return pool;
}

async function prepare(client: pg.ClientBase, schema: string | undefined): Promise<void> {
  // The statement under way fails with the same error. Unheard, this one would end the process.
  client.on('error', () => undefined);
  const socket = socketOf(client);
  // pg's own query timeout would put the connection back in the pool, its transaction still open.
  socket?.setTimeout(CONNECT_MS).on('timeout', () => socket.destroy());
  const required = { ...REQUIRED, search_path: schema && pg.escapeIdentifier(schema) };
  await client.query(APPLY_SETTINGS, [JSON.stringify(required), JSON.stringify(TIMEOUTS)]);
  const { rows } = await client.query<{ ms: number }>(
    `SELECT extract(epoch FROM current_setting('statement_timeout')::interval)::float * 1000 AS ms`,
  );
  // A database that is silent for longer than any statement may take has frozen or gone.
  const longestMs = rows[0]?.ms ?? 0;
  socket?.setTimeout(longestMs * 1.25);
}

export function socketOf(client: pg.ClientBase): Socket | undefined {
  const stream = client instanceof pg.Client ? client.connection.stream : undefined;
  return stream instanceof Socket ? stream : undefined;
}

export async function readLockTimeoutMs(pool: pg.Pool): Promise<number> {
  const { rows } = await pool.query<{ ms: number }>(
    `SELECT setting::int AS ms FROM pg_settings WHERE name = 'lock_timeout'`,
  );
  return rows[0]?.ms || Infinity;
}

/** For work whose statements take as long as its tables are large. Destroy the connection after. */
export async function liftTimeouts(client: pg.ClientBase): Promise<void> {
  socketOf(client)?.setTimeout(0);
  await client.query('SET statement_timeout = 0; SET lock_timeout = 0');
}

/**
 * Ends the transactions of servers that froze halfway through sending a statement or reading its
 * rows. PostgreSQL does not count those as idle, and none of its timeouts ends them.
 */
export async function endFrozenTransactions(pool: pg.Pool): Promise<number> {
  const { rowCount } = await pool.query(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND usename = current_user
      AND application_name = current_setting('application_name')
      AND backend_xid IS NOT NULL AND state = 'active' AND wait_event_type = 'Client'
      AND state_change < now() - current_setting('lock_timeout')::interval`);
  return rowCount ?? 0;
}
