import type { Dialect, Row, Value } from '../dialect.js';
import { raw, sql } from '../sql.js';
import { hexOf } from './statements.js';

export const dialect: Dialect = {
  name: 'postgresql',
  placeholders: (statement) => statement.text,
  selectRows(columns, rows) {
    const definitions = columns.map((column) => {
      const sample = rows.find((row) => row[column] !== null && row[column] !== undefined);
      return `"${column}" ${typeOf(sample?.[column])}`;
    });
    return sql`SELECT * FROM json_to_recordset(${JSON.stringify(rows.map(withHexBytes))}::json)
      AS given(${raw(definitions.join(', '))})`;
  },
  selectNextIds: (table, count) => sql`
    SELECT nextval(pg_get_serial_sequence(${`"${table}"`}, 'id')) AS id
    FROM generate_series(1, ${count}::int) ORDER BY id`,
  among: (subquery) => sql`= ANY (ARRAY(${subquery}))`,
  contains: (text, part) => sql`strpos(${text}, ${part}) > 0`,
  listOf: (value) => sql`json_agg(${value})::text`,
  byteOrder: sql`COLLATE "C"`,
  forUpdate: sql`FOR NO KEY UPDATE`,
};

function typeOf(value: Value): string {
  if (value instanceof Date) return 'timestamp(3)';
  if (value instanceof Uint8Array) return 'bytea';
  if (typeof value === 'boolean') return 'boolean';
  return typeof value === 'number' ? 'bigint' : 'text';
}

function withHexBytes(row: Row): Row {
  let sent = row;
  for (const column in row) {
    const value = row[column];
    if (value instanceof Uint8Array) sent = { ...sent, [column]: hexOf(value) };
  }
  return sent;
}
