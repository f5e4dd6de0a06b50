import pg from 'pg';
import { Refusal } from '../../lib/refusal.js';
import { refuseNewerFormat, SELECT_FORMAT_VERSION } from '../db/migrations.js';
import { CONNECT_MS, findInstallation } from '../db/postgresql/installation.js';
import { BATCH, type Cell, type Source, type TableReader } from './endpoints.js';
import { tablesOf, type ColumnType, type Table } from './layout.js';

const asItIs = (column: string) => column;

/** Each type in the form that SQLite holds it in. */
const SELECTIONS: Record<ColumnType, (column: string) => string> = {
  INTEGER: (column) => `${column}::bigint`,
  BIGINT: asItIs,
  REAL: asItIs,
  BOOLEAN: (column) => `${column}::int::bigint`,
  DATETIME: (column) => `(extract(epoch FROM ${column}) * 1000)::bigint`,
  TEXT: asItIs,
  BLOB: asItIs,
};

/** A fetch is by count, so rows are fetched in classes of size: few at a time of the large ones. */
const SIZE_CLASSES = [
  { condition: `<= ${2 ** 13}`, rows: BATCH.rows },
  { condition: `BETWEEN ${2 ** 13 + 1} AND ${2 ** 17}`, rows: BATCH.bytes / 2 ** 17 },
  { condition: `> ${2 ** 17}`, rows: 4 },
];

export async function valueOf(client: pg.Client, text: string, values: unknown[] = []) {
  return (await client.query<unknown[]>({ text, values, rowMode: 'array' })).rows[0]?.[0];
}

/** Connects, begins a transaction, and hands both to `open`. It disconnects if that fails. */
export async function inTransaction<Opened>(
  url: string,
  mode: string,
  open: (client: pg.Client, reader: TableReader & AsyncDisposable) => Promise<Opened>,
): Promise<Opened> {
  const { schema } = await findInstallation(url, mode.includes('READ ONLY') ? 'read' : 'write');
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: CONNECT_MS });
  // The next query fails too, and that one is reported.
  client.on('error', () => undefined);
  client.setTypeParser(pg.types.builtins.INT8, BigInt);
  try {
    await client.connect();
    // Hosted databases set these limits for web requests.
    await client.query(`BEGIN ${mode}; SET statement_timeout = 0;
      SET search_path = ${pg.escapeIdentifier(schema)};
      SET idle_in_transaction_session_timeout = 0`);
    const name = `the PostgreSQL database "${String(await valueOf(client, 'SELECT current_database()'))}"`;
    return await open(client, postgresqlReader(client, name));
  } catch (error) {
    await client.end();
    throw error;
  }
}

export function openPostgresqlSource(url: string): Promise<Source> {
  return inTransaction(url, 'ISOLATION LEVEL REPEATABLE READ READ ONLY', async (client, reader) => {
    if (!(await valueOf(client, `SELECT to_regclass('"Migration"')`))) {
      const advice = 'Check the URL, or run `sheaf serve` to start one';
      throw new Refusal('NOT_FOUND', `There is no installation in ${reader.name}. ${advice}.`);
    }
    const format = Number(await valueOf(client, SELECT_FORMAT_VERSION));
    refuseNewerFormat(format);
    // No snapshot covers a migration or a dropped partition, so it is taken anew once the tables
    // are locked against those. Writers are not held up.
    const names = tablesOf(format).map(({ name }) => `"${name}"`);
    await client.query(`COMMIT AND CHAIN; LOCK TABLE ${names.join()} IN ACCESS SHARE MODE`);
    if (Number(await valueOf(client, SELECT_FORMAT_VERSION)) !== format)
      throw new Refusal('CONFLICT', `A server has just upgraded ${reader.name}. Try again.`);
    return {
      ...reader,
      format,
      async endSnapshot() {
        await client.query('COMMIT');
      },
    };
  });
}

function postgresqlReader(client: pg.Client, name: string): TableReader & AsyncDisposable {
  return {
    name,
    count: async (table) => Number(await valueOf(client, `SELECT count(*) FROM "${table.name}"`)),
    async lastId(table) {
      const counter = await valueOf(client, `SELECT pg_get_serial_sequence($1, 'id')`, [
        `"${table.name}"`,
      ]);
      const select = `SELECT last_value - (NOT is_called)::int FROM ${String(counter)}`;
      return BigInt(String(await valueOf(client, select)));
    },
    async *batches(table) {
      const cells = table.columns.map(({ name, type }) => SELECTIONS[type](`"${name}"`));
      for (const { condition, rows: count } of SIZE_CLASSES) {
        await client.query(`DECLARE batches NO SCROLL CURSOR FOR
          SELECT ${cells.join()} FROM "${table.name}" WHERE ${sizeOfRow(table)} ${condition}`);
        for (let isFull = true; isFull;) {
          const text = `FETCH ${count} FROM batches`;
          const { rows } = await client.query<Cell[]>({ text, rowMode: 'array' });
          if (rows.length > 0) yield rows;
          isFull = rows.length === count;
        }
        await client.query('CLOSE batches');
      }
    },
    interrupt: () => void client.end(),
    // This also rolls back what was not committed.
    [Symbol.asyncDispose]: () => client.end(),
  };
}

function sizeOfRow({ columns }: Table): string {
  const sizes = columns
    .filter(({ type }) => type === 'TEXT' || type === 'BLOB')
    .map(({ name }) => `coalesce(octet_length("${name}"), 0)`);
  return ['0', ...sizes].join(' + ');
}
