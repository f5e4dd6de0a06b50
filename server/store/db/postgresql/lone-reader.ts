import { Session, withoutPrisma } from '../session.js';
import { dialect } from './dialect.js';
import { CONNECTIONS, createPool } from './pool.js';
import { statementsOn } from './statements.js';

/** A connection for a thread that only reads. It closes when the thread ends. */
export function openLoneReader(url: string): Session {
  // The main thread's pool reports an outage.
  const pool = createPool(url, { warn: () => undefined }, CONNECTIONS.tallies);
  return new Session(withoutPrisma(statementsOn(pool)), dialect);
}
