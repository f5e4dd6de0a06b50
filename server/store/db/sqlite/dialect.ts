import type { Dialect } from '../dialect.js';
import { empty, raw, sql } from '../sql.js';

export const dialect: Dialect = {
  name: 'sqlite',
  placeholders: (statement) => statement.sql,
  selectRows(columns, rows) {
    const cells = rows.map((row) =>
      columns.map((column) => {
        const value = row[column];
        return value instanceof Date ? value.getTime() : value;
      }),
    );
    const selection = columns.map((column, index) => `value ->> ${index} AS "${column}"`);
    return sql`SELECT ${raw(selection.join(', '))} FROM jsonb_each(${JSON.stringify(cells)})`;
  },
  selectNextIds: (table) =>
    sql`SELECT coalesce((SELECT seq FROM sqlite_sequence WHERE name = ${table}), 0) + 1 AS id`,
  among: (subquery) => sql`IN (${subquery})`,
  contains: (text, part) => sql`instr(${text}, ${part}) > 0`,
  listOf: (value) => sql`json_group_array(${value})`,
  byteOrder: sql`COLLATE BINARY`,
  forUpdate: empty,
};
