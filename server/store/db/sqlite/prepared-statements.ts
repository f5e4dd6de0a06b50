import type Sqlite from 'better-sqlite3';
import type { Statements } from '../dialect.js';

const MOST_PREPARED = 300;

/** Runs SQL on one connection, and prepares each text once. */
export class PreparedStatements {
  readonly native: Sqlite.Database;
  /** These hold the calling thread until they are done. */
  readonly inPlace: Statements = {
    all: async (text, values) => this.all(text, values),
    run: async (text, values) => this.run(text, values),
    send: async (text, values) => this.run(text, values),
  };
  readonly #prepared = new Map<string, Sqlite.Statement>();

  constructor(native: Sqlite.Database, pragmas: string[]) {
    this.native = native;
    for (const pragma of pragmas) native.pragma(pragma);
  }

  all(text: string, values: unknown[]): unknown[] {
    return this.#prepare(text).all(values.map(bindable));
  }

  /** The row is not checked, so this is for a query whose columns have fixed types. */
  first<Row>(text: string, ...values: (string | number)[]): Row | undefined {
    return this.#prepare(text).get(...values) as Row | undefined;
  }

  /** Gives the number of rows changed. */
  run(text: string, values: unknown[] = []): number {
    return this.#prepare(text).run(...values.map(bindable)).changes;
  }

  /** Gives the id of the new row. */
  insert(text: string, values: unknown[]): number {
    return Number(this.#prepare(text).run(...values.map(bindable)).lastInsertRowid);
  }

  runEach(text: string, cells: unknown[], width: number): void {
    const statement = this.#prepare(text);
    const values = cells.map(bindable);
    for (let at = 0; at < values.length; at += width)
      statement.run(...values.slice(at, at + width));
  }

  #prepare(text: string): Sqlite.Statement {
    let statement = this.#prepared.get(text);
    if (!statement) {
      if (this.#prepared.size === MOST_PREPARED) this.#prepared.clear();
      this.#prepared.set(text, (statement = this.native.prepare(text).safeIntegers(false)));
    }
    return statement;
  }
}

function bindable(value: unknown): unknown {
  if (value instanceof Date) return value.getTime();
  return typeof value === 'boolean' ? Number(value) : (value ?? null);
}
