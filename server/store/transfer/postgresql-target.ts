import type pg from 'pg';
import { storableText } from '../../engine/event/text.js';
import { Refusal } from '../../lib/refusal.js';
import { CREATE_MIGRATION_TABLE, pendingMigrations } from '../db/migrations.js';
import { dialect } from '../db/postgresql/dialect.js';
import { makeRoomFor } from '../db/postgresql/partitions/layout.js';
import { statementsOn } from '../db/postgresql/statements.js';
import { Session, withoutPrisma } from '../db/session.js';
import type { Cell, Target } from './endpoints.js';
import { columnList, type ColumnType, type Table } from './layout.js';
import { inTransaction, valueOf } from './postgresql-source.js';

/** The type that a column's values travel as, and what turns one into the column's own. */
const INSERTIONS: Record<ColumnType, [type: string, convert?: (value: string) => string]> = {
  INTEGER: ['bigint'],
  BIGINT: ['bigint'],
  REAL: ['float8'],
  BOOLEAN: ['boolean'],
  DATETIME: ['bigint', (value) => `timestamp 'epoch' + ${value} * interval '1 millisecond'`],
  TEXT: ['text'],
  BLOB: ['bytea'],
};

/** Extensions, which hosted databases come with, may own tables. */
const SELECT_TABLES = `SELECT relname FROM pg_class
  WHERE relnamespace = to_regnamespace(quote_ident(current_schema())) AND relkind IN ('r', 'p')
  AND NOT relispartition AND oid NOT IN (SELECT objid FROM pg_depend WHERE deptype = 'e') ORDER BY relname`;

/** Foreign keys, then the indexes that are not primary keys: the order to drop them in. */
const SELECT_DEFERRED = `WITH own AS (SELECT oid FROM pg_class WHERE oid IN
    (SELECT to_regclass(quote_ident(relname)) FROM (${SELECT_TABLES}) AS tables))
  SELECT 1 AS turn, format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS drop,
    format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname,
      pg_get_constraintdef(oid)) AS add
  FROM pg_constraint WHERE contype = 'f' AND conrelid IN (TABLE own)
  UNION ALL SELECT 2, format('DROP INDEX %s', indexrelid::regclass),
    replace(pg_get_indexdef(indexrelid), ' ON ONLY ', ' ON ')
  FROM pg_index WHERE NOT indisprimary AND indrelid IN (TABLE own) ORDER BY turn`;

/** Everything happens in one transaction, the making of the tables too. */
export function createPostgresqlTarget(url: string, format: number): Promise<Target> {
  return inTransaction(url, 'ISOLATION LEVEL READ COMMITTED', async (client, reader) => {
    await claim(client, reader.name);
    await client.query(CREATE_MIGRATION_TABLE);
    for (const script of pendingMigrations('postgresql', 0, format)) await client.query(script);
    const deferred = (await client.query<{ drop: string; add: string }>(SELECT_DEFERRED)).rows;
    await client.query(deferred.map(({ drop }) => drop).join(';'));
    return {
      ...reader,
      insert: (table, rows) => insert(client, table, rows),
      async setLastId(table, id) {
        if (table.name === 'Occurrence')
          await makeRoomFor(new Session(withoutPrisma(statementsOn(client)), dialect), Number(id));
        const counter = `pg_get_serial_sequence($1, 'id')`;
        await client.query(`SELECT setval(${counter}, $2)`, [`"${table.name}"`, id]);
      },
      async complete() {
        for (const { add } of deferred.toReversed()) await client.query(add);
        // Without statistics, the first queries would be planned as if the tables were empty.
        for (const name of await tableNames(client)) await client.query(`ANALYZE "${name}"`);
      },
      async commit() {
        await client.query('COMMIT');
      },
    };
  });
}

async function tableNames(client: pg.Client): Promise<string[]> {
  const { rows } = await client.query<{ relname: string }>(SELECT_TABLES);
  return rows.map(({ relname }) => relname);
}

async function claim(client: pg.Client, name: string): Promise<void> {
  const refusal = (problem: string) => new Refusal('CONFLICT', `Cannot use ${name}: ${problem}.`);
  // The lock that servers migrate under: one that starts meanwhile waits, then finds the data.
  if (!(await valueOf(client, `SELECT pg_try_advisory_xact_lock(hashtext('sheaf migrations'))`)))
    throw refusal('a server is starting on it, or another restore or copy is under way');
  const names = await tableNames(client);
  if (names.length > 0) {
    const content = names.includes('Migration') ? 'an installation' : `the table ${names[0]}`;
    throw refusal(
      `it holds ${content} already. Create an empty database, and start no server on it`,
    );
  }
}

/** A column travels as one array, so a batch is one statement whatever its size. */
async function insert(client: pg.Client, table: Table, rows: Cell[][]): Promise<void> {
  const arrays = table.columns.map(({ type }, index) => `$${index + 1}::${INSERTIONS[type][0]}[]`);
  const cells = table.columns.map(({ name, type }) => {
    const convert = INSERTIONS[type][1];
    return convert ? convert(`"${name}"`) : `"${name}"`;
  });
  const values = table.columns.map((_, index) =>
    rows.map((row) => (typeof row[index] === 'string' ? storableText(row[index]) : row[index])),
  );
  await client.query(
    `INSERT INTO "${table.name}" (${columnList(table)})
     SELECT ${cells.join()} FROM unnest(${arrays.join()}) AS given(${columnList(table)})`,
    values,
  );
}
