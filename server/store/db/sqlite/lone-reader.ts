import Sqlite from 'better-sqlite3';
import { Session, withoutPrisma } from '../session.js';
import { dialect } from './dialect.js';
import { PreparedStatements } from './prepared-statements.js';
import { READ_ONLY } from './protocol.js';

/** A connection for a thread that only reads. It closes when the thread ends. */
export function openLoneReader(file: string): Session {
  const prepared = new PreparedStatements(new Sqlite(file, { fileMustExist: true }), READ_ONLY);
  return new Session(withoutPrisma(prepared.inPlace), dialect);
}
