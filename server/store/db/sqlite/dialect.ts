import type { Dialect } from '../dialect.js';
import { empty, join, quoted, raw, sql } from '../sql.js';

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
  isLookedUp: (column, value) => sql`${column} = ${value}`,
  deleteSelected: (table, columns, rows) =>
    sql`DELETE FROM ${quoted(table)} WHERE (${join(columns)}) IN (SELECT * FROM (${rows}))`,
  contains: (text, part) => sql`instr(${text}, ${part}) > 0`,
  listOf: (...values) =>
    sql`json_group_array(${values.length > 1 ? sql`json_array(${join(values)})` : values[0]})`,
  membersOf: (json) => sql`json_each(${json})`,
  membersIfAny: (json) => sql`json_each(${json})`,
  itemsOf: (json) => sql`json_each(${json})`,
  millisecondsOf: (time) => time,
  byteOrder: sql`COLLATE BINARY`,
  forUpdate: empty,
  forKeyShare: empty,
};
