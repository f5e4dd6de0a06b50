import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, literal, sql, time, type Sql } from '../db/sql.js';
import { circumstanceColumns } from './circumstances.js';
import { fromArrivals } from './history.js';
import { decodeError, type StoredError } from './occurrence-codec.js';
import { occurrenceCondition, type OccurrenceFilter } from './occurrence-filter.js';
import { unpack } from './packing.js';

/** A result arrives in one piece, which holds the event loop for as long as it is large. */
const ROWS_PER_READ = 500;
const BYTES_PER_READ = 4_000_000;
const USUAL_DEFLATION = 5;

export interface Occurrence {
  id: number;
  projectId: number;
  keyId: number;
  groupId: number;
  receivedAt: Date;
  error: StoredError;
}

/** Hears the size of each error, before it is parsed. It may throw. */
export type OnRead = (bytes: number) => void;

const storedRow = circumstanceColumns.extend({
  projectId: integer,
  receivedAt: time,
  senderId: z.string().nullable(),
  trace: z.string().nullable(),
});

function selectOccurrences(
  session: Session,
  whereAndOrder: Sql,
  onRead?: OnRead,
): Promise<Occurrence[]> {
  // CROSS JOIN keeps SQLite from starting at the keys, and then sorting all that they have.
  return session.all(
    sql`SELECT o.*, k."groupId", t.content AS trace
      FROM "Occurrence" o CROSS JOIN "Key" k LEFT JOIN "Trace" t ON t.id = o."traceId"
      WHERE k.id = o."keyId" AND ${whereAndOrder}`,
    storedRow.transform(({ id, projectId, keyId, groupId, receivedAt, trace, ...columns }) => {
      const details = unpack(columns);
      onRead?.(details.length + columns.tags.length + (trace?.length ?? 0));
      const error = decodeError({ ...columns, details, deflated: null }, trace);
      return { id, projectId, keyId, groupId, receivedAt, error };
    }),
  );
}

/** Divides the ids that a query selects into lists whose errors are small enough together. */
async function readsOf(session: Session, ids: Sql): Promise<number[][]> {
  const sizes = await session.all(
    sql`SELECT o.id, octet_length(o.tags) + octet_length(o.details)
        + ${literal(USUAL_DEFLATION)} * coalesce(octet_length(o.deflated), 0)
        + coalesce((SELECT octet_length(content) FROM "Trace" t WHERE t.id = o."traceId"), 0) AS bytes
      FROM "Occurrence" o WHERE o.id ${session.dialect.among(ids)} ORDER BY o.id`,
    z.object({ id: integer, bytes: integer }),
  );
  const reads: number[][] = [];
  let room = 0;
  for (const { id, bytes } of sizes) {
    if ((room -= bytes) < 0) {
      reads.push([]);
      room = BYTES_PER_READ - bytes;
    }
    reads.at(-1)?.push(id);
  }
  return reads;
}

/** A project's occurrences in the order of their arrival. Where they are large, it gives fewer. */
export async function scanProject(
  session: Session,
  projectId: number,
  afterId: number,
  take: number,
) {
  const [ids] = await readsOf(
    session,
    sql`SELECT o.id ${fromArrivals(session, projectId, afterId, take)}`,
  );
  return ids ? selectOccurrences(session, sql`o.id IN ${session.list(ids)} ORDER BY o.id`) : [];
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
  onRead?: OnRead,
): Promise<Map<number, Occurrence>> {
  const found = new Map<number, Occurrence>();
  for (let at = 0; at < ids.length; at += ROWS_PER_READ) {
    const some = ids.slice(at, at + ROWS_PER_READ);
    for (const read of some.length > 1 ? await readsOf(session, session.list(some)) : [some]) {
      const where = sql`o.id IN ${session.list(read)} AND ${occurrenceCondition(session, filter)}`;
      for (const one of await selectOccurrences(session, where, onRead)) found.set(one.id, one);
    }
  }
  return found;
}
