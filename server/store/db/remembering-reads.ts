import type { Database } from './database.js';
import type { Statements } from './dialect.js';
import { Session } from './session.js';

/**
 * The database as the fields of one delivery see it: each statement of Sheaf's own SQL is read once,
 * however many documents call for it.
 */
export function rememberingReads(database: Database): Database {
  const { statements } = database;
  const reads = new Map<string, Promise<unknown[]>>();
  const remembering: Statements = {
    all(text, values) {
      const name =
        text +
        JSON.stringify(values.map((value) => (typeof value === 'bigint' ? `${value}` : value)));
      const rows = reads.get(name) ?? statements.all(text, values);
      reads.set(name, rows);
      return rows;
    },
    run: (text, values) => statements.run(text, values),
    send: (text, values) => statements.send(text, values),
  };
  const session = new Session(
    { prisma: database.prisma, statements: remembering },
    database.dialect,
  );
  return new Proxy(database, {
    get(_database, name) {
      const owner = name in session ? session : database;
      const member: unknown = Reflect.get(owner, name);
      return typeof member === 'function' ? member.bind(owner) : member;
    },
  });
}
