import type { Statements } from './dialect.js';

/** Runs each query once, however often it is asked. It is for readers that share one moment. */
export function sharingReads(statements: Statements): Statements {
  const reads = new Map<string, Promise<unknown[]>>();
  return {
    ...statements,
    all(text, values) {
      const name =
        text +
        JSON.stringify(values.map((value) => (typeof value === 'bigint' ? `${value}` : value)));
      const rows = reads.get(name) ?? statements.all(text, values);
      reads.set(name, rows);
      return rows;
    },
  };
}
