import type { Dialect, Statements } from './dialect.js';
import type { ProjectSession } from './project-transaction.js';
import { Session, withoutPrisma } from './session.js';
import type { Sql } from './sql.js';

export type Statement = [text: string, values: unknown[]];

/** A small transaction of one project's tallies, which was worked out beforehand without any lock. */
export interface Piece {
  projectId: number;
  /** Nothing is written unless this gives a row. */
  premise: Statement;
  /** These change no row that an append does, so on PostgreSQL appends go on beside them. */
  aside: Statement[];
  /** These follow, under the project's lock. */
  locked: Statement[];
}

export function newPiece(dialect: Dialect, projectId: number, premise: Sql): Piece {
  const text = dialect.placeholders(premise);
  return { projectId, premise: [text, premise.values], aside: [], locked: [] };
}

/** A session that reads as this one does, and adds what it is sent to the list. */
export function recordingInto(
  writes: Statement[],
  session: Session,
  projectId: number,
): ProjectSession {
  const recording: Statements = {
    all: (text, values) => session.statements.all(text, values),
    send: async (text, values) => writes.push([text, values]),
    run: () => Promise.reject(new Error('A piece cannot wait for a write.')),
  };
  const recorder = new Session(withoutPrisma(recording), session.dialect);
  return Object.assign(recorder, { project: { id: projectId } });
}
