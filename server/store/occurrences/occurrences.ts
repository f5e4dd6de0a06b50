import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, sql, time, type Sql } from '../db/sql.js';
import { circumstanceColumns } from './circumstances.js';
import { fromArrivals } from './history.js';
import { decodeError, type StoredError } from './occurrence-codec.js';
import { occurrenceCondition, type OccurrenceFilter } from './occurrence-filter.js';

/** A result arrives in one piece, which holds the event loop for as long as it is large. */
const ROWS_PER_READ = 500;

export interface Occurrence {
  id: number;
  projectId: number;
  keyId: number;
  groupId: number;
  receivedAt: Date;
  error: StoredError;
}

const occurrenceRow = circumstanceColumns
  .extend({
    projectId: integer,
    receivedAt: time,
    senderId: z.string().nullable(),
    trace: z.string().nullable(),
  })
  .transform(({ id, projectId, keyId, groupId, receivedAt, trace, ...columns }): Occurrence => {
    return { id, projectId, keyId, groupId, receivedAt, error: decodeError(columns, trace) };
  });

function selectOccurrences(session: Session, whereAndOrder: Sql): Promise<Occurrence[]> {
  // CROSS JOIN keeps SQLite from starting at the keys, and then sorting all that they have.
  return session.all(
    sql`SELECT o.*, k."groupId", t.content AS trace
      FROM "Occurrence" o CROSS JOIN "Key" k LEFT JOIN "Trace" t ON t.id = o."traceId"
      WHERE k.id = o."keyId" AND ${whereAndOrder}`,
    occurrenceRow,
  );
}

/** A project's occurrences in the order of their arrival. */
export function scanProject(session: Session, projectId: number, afterId: number, take: number) {
  const ids = sql`SELECT o.id ${fromArrivals(session, projectId, afterId, take)}`;
  return selectOccurrences(session, sql`o.id ${session.dialect.among(ids)} ORDER BY o.id`);
}

/** A trace's occurrences in the order of their arrival. */
export function scanTrace(
  session: Session,
  traceId: number,
  range: { afterId: number; lastId: number },
  take: number,
) {
  return selectOccurrences(
    session,
    sql`o."traceId" = ${traceId} AND o.id > ${range.afterId} AND o.id <= ${range.lastId} ORDER BY o.id LIMIT ${take}`,
  );
}

/** A key's occurrences after a timestamp and id. */
export function scanKey(
  session: Session,
  keyId: number,
  [since, id]: [number, number],
  take: number,
) {
  return selectOccurrences(
    session,
    sql`o."keyId" = ${keyId} AND (o.timestamp, o.id) > (${new Date(since)}, ${id}) ORDER BY o.timestamp, o.id LIMIT ${take}`,
  );
}

/** Gives those of the occurrences that exist and pass the filter, by id. */
export async function findOccurrences(
  session: Session,
  ids: readonly number[],
  filter: OccurrenceFilter = {},
): Promise<Map<number, Occurrence>> {
  const found = new Map<number, Occurrence>();
  for (let at = 0; at < ids.length; at += ROWS_PER_READ) {
    const some = session.list(ids.slice(at, at + ROWS_PER_READ));
    const where = sql`o.id IN ${some} AND ${occurrenceCondition(session, filter)}`;
    for (const one of await selectOccurrences(session, where)) found.set(one.id, one);
  }
  return found;
}
