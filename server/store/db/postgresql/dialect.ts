import type { Dialect, Row, Value } from '../dialect.js';
import { join, quoted, raw, sql } from '../sql.js';
import { hexOf } from './statements.js';

export const dialect: Required<Dialect> = {
  name: 'postgresql',
  placeholders: (statement) => statement.text,
  selectRows(columns, rows) {
    const definitions = columns.map((column) => {
      const sample = rows.find((row) => row[column] !== null && row[column] !== undefined);
      const type = typeOf(sample?.[column]);
      const hasFraction = type === 'bigint' && rows.some((row) => Number(row[column]) % 1);
      return `"${column}" ${hasFraction ? 'double precision' : type}`;
    });
    return sql`SELECT * FROM json_to_recordset(${JSON.stringify(rows.map(withHexBytes))}::json)
      AS given(${raw(definitions.join(', '))})`;
  },
  selectNextIds: (table, count) => sql`
    SELECT nextval(pg_get_serial_sequence(${`"${table}"`}, 'id')) AS id
    FROM generate_series(1, ${count}::int) ORDER BY id`,
  among: (subquery) => sql`= ANY (ARRAY(${subquery}))`,
  // Given an equality, the planner may scan the table to join by hash.
  isLookedUp: (column, value) => sql`${column} = ANY (ARRAY[${value}])`,
  deleteSelected(table, columns, rows) {
    const same = columns.map((column) =>
      dialect.isLookedUp(sql`t.${column}`, sql`given.${column}`),
    );
    return sql`DELETE FROM ${quoted(table)} t USING (${rows}) AS given(${join(columns)})
      WHERE ${join(same, ' AND ')}`;
  },
  contains: (text, part) => sql`strpos(${text}, ${part}) > 0`,
  listOf: (...values) =>
    sql`json_agg(${values.length > 1 ? sql`json_build_array(${join(values)})` : values[0]})::text`,
  membersOf: (json) => sql`json_each_text(${json}::json)`,
  membersIfAny: (json) =>
    sql`LATERAL (SELECT * FROM ${dialect.membersOf(json)} WHERE ${json} IS NOT NULL OFFSET 0)`,
  itemsOf: (json) => sql`json_array_elements_text(${json}::json)`,
  millisecondsOf: (time) => sql`CAST(extract(epoch FROM ${time}) * 1000 AS BIGINT)`,
  byteOrder: sql`COLLATE "C"`,
  forUpdate: sql`FOR NO KEY UPDATE`,
  forKeyShare: sql`FOR KEY SHARE`,
  lockTallies: (projectId) =>
    sql`SELECT pg_advisory_xact_lock(hashtext('sheaf tallies'), ${projectId}::int)`,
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
