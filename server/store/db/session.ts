import { z } from 'zod';
import { storableText } from '../../engine/event/text.js';
import type { Prisma } from '../generated/sqlite/client.js';
import type { Client, Connection, Dialect, Row, Statements, Value } from './dialect.js';
import { empty, integer, join, ownJson, quoted, sql, type Sql } from './sql.js';

const idRow = z.object({ id: integer });
const countRow = z.object({ count: integer });

/** The kinds of background work that a commit can leave for a poller. */
export type Queue = 'deletedProjects' | 'jobs' | 'dumps' | 'looseFiles' | 'alerts' | 'shadows';

/** Runs queries, in or out of a transaction: Prisma for plain ones, and SQL for bulk and paging. */
export class Session {
  readonly connection: Connection;
  readonly dialect: Dialect;
  readonly statements: Statements;
  /** The queues that this transaction has added to. Their pollers wake if it commits. */
  readonly queued: Set<Queue>;

  constructor(connection: Connection, dialect: Dialect, queued = new Set<Queue>()) {
    this.connection = connection;
    this.dialect = dialect;
    this.statements = connection.statements;
    this.queued = queued;
  }

  get prisma(): Client {
    return this.connection.prisma;
  }

  async all<Output>(statement: Sql, row: z.ZodType<Output>): Promise<Output[]> {
    const text = this.dialect.placeholders(statement);
    return this.parse(await this.statements.all(text, parametersOf(statement)), row);
  }

  protected parse<Output>(rows: unknown[], row: z.ZodType<Output>): Promise<Output[]> | Output[] {
    return rows.map((value) => row.parse(value));
  }

  async ids(statement: Sql): Promise<number[]> {
    return (await this.all(statement, idRow)).map(({ id }) => id);
  }

  /** Gives many small rows, which are far quicker to hand over as one value. `from` is as for `count`. */
  async tuples<Tuple extends unknown[]>(
    columns: [Sql, Sql, ...Sql[]],
    from: Sql,
  ): Promise<Tuple[]> {
    const [row] = await this.all(
      sql`SELECT ${this.dialect.listOf(...columns)} AS tuples ${from}`,
      z.object({ tuples: ownJson<Tuple[]>().nullable() }),
    );
    return row?.tuples ?? [];
  }

  /** `from` is a FROM clause and its conditions. */
  async count(from: Sql): Promise<number> {
    const [row] = await this.all(sql`SELECT count(*) AS count ${from}`, countRow);
    return row?.count ?? 0;
  }

  /** Gives the number of rows changed. */
  run(statement: Sql): Promise<number> {
    return this.statements.run(this.dialect.placeholders(statement), parametersOf(statement));
  }

  /** As `run`, but it need not wait. If the statement fails, so does the transaction. */
  async send(statement: Sql): Promise<void> {
    await this.statements.send(this.dialect.placeholders(statement), parametersOf(statement));
  }

  /** A subquery that holds these rows. There must be at least one. */
  table(rows: Row[]): Sql {
    return sql`(${this.dialect.selectRows(Object.keys(rows[0] ?? {}), rows)})`;
  }

  /** For the right-hand side of `IN`. */
  list(values: readonly (string | number)[]): Sql {
    if (values.length === 0) return sql`(NULL)`;
    return this.table(values.map((value) => ({ value })));
  }

  async insert(table: Prisma.ModelName, rows: Row[], onConflict = empty): Promise<void> {
    if (rows.length === 0) return;
    // A column with no value has no type to send. Left out, it is null all the same.
    const columns = Object.keys(rows[0] ?? {}).filter((column) =>
      rows.some((row) => row[column] !== null && row[column] !== undefined),
    );
    const into = sql`INSERT INTO ${quoted(table)} (${join(columns.map(quoted))})`;
    if (this.statements.sendEach && onConflict.values.length === 0) {
      const cells: unknown[] = [];
      for (const row of rows) for (const column of columns) cells.push(cellOf(row[column]));
      const text = this.dialect.placeholders(sql`${into} VALUES (${join(columns)}) ${onConflict}`);
      await this.statements.sendEach(text, cells, columns.length);
    } else {
      // SQLite needs the WHERE to tell ON CONFLICT from a join's ON.
      await this.send(
        sql`${into} ${this.dialect.selectRows(columns, rows)} WHERE TRUE ${onConflict}`,
      );
    }
  }

  /** Gives all these rows the same values. */
  async update(table: Prisma.ModelName, ids: number[], values: Row): Promise<void> {
    const given = Object.entries(values).filter(([, value]) => value !== undefined);
    if (ids.length === 0 || given.length === 0) return;
    const assignments = given.map(([column, value]) => sql`${quoted(column)} = ${value}`);
    await this.send(
      sql`UPDATE ${quoted(table)} SET ${join(assignments)} WHERE id IN ${this.list(ids)}`,
    );
  }

  /** Gives each row its own values, none of which may be null. */
  async updateEach(table: Prisma.ModelName, rows: (Row & { id: number })[]): Promise<void> {
    const columns = Object.keys(rows[0] ?? {}).filter((column) => column !== 'id');
    if (columns.length === 0) return;
    const assignments = columns.map(quoted).map((column) => sql`${column} = given.${column}`);
    await this.send(sql`UPDATE ${quoted(table)} AS t SET ${join(assignments)}
      FROM ${this.table(rows)} AS given WHERE t.id = given.id`);
  }

  /** Numbers new rows, in rising order. They must be inserted before this is called again. */
  async withNewIds<Item>(table: Prisma.ModelName, items: Item[]): Promise<[number, Item][]> {
    if (items.length === 0) return [];
    const ids = await this.ids(this.dialect.selectNextIds(table, items.length));
    return items.map((item, index) => [ids[index] ?? present(ids[0]) + index, item]);
  }
}

/** For a look-up that cannot miss unless the store has a fault. */
export function present<Value>(value: Value | null | undefined): Value {
  if (value === undefined || value === null) throw new Error('The store lost track of a row.');
  return value;
}

/** For work that has only SQL. */
export function withoutPrisma(statements: Statements): Connection {
  return {
    statements,
    get prisma(): Client {
      throw new Error('This connection has no Prisma client.');
    },
  };
}

function cellOf(value: Value): Value {
  return value instanceof Date ? value.getTime() : value;
}

function parametersOf({ values }: Sql): unknown[] {
  return values.map((value) => (typeof value === 'string' ? storableText(value) : value));
}
