// Occurrences are partitioned by ranges of their ids, and so by arrival. Each partition has a twin of
// the table of terms. A range is far wider than it needs to be: the next one is opened by moving the
// counter of ids to its start, so intake never waits for that.
import { z } from 'zod';
import { SLICE_BITS } from '../../../occurrences/terms.js';
import { present, type Session } from '../../session.js';
import { integer, literal, quoted, raw, sql, time } from '../../sql.js';

export const PARTITION_IDS = 2 ** 34;

/** The ids from `start` up to, and without, `end`. */
export interface IdRange {
  start: number;
  end: number;
}

export interface Tables {
  occurrences: string;
  terms: string;
}

export function tablesOf({ end }: IdRange): Tables {
  const number = end / PARTITION_IDS;
  return { occurrences: `Occurrence_${number}`, terms: `Term_${number}` };
}

const rangeRow = z.object({ bounds: z.string() }).transform(({ bounds }): IdRange => {
  const [start, end] = bounds.match(/\d+/g)?.map(Number) ?? [];
  return { start: present(start), end: present(end) };
});

/** Oldest first. The last one takes new errors. */
export async function listPartitions(session: Session): Promise<IdRange[]> {
  const ranges = await session.all(
    sql`SELECT pg_get_expr(relpartbound, oid) AS bounds FROM pg_class
      WHERE oid IN (SELECT inhrelid FROM pg_inherits WHERE inhparent = '"Occurrence"'::regclass)`,
    rangeRow,
  );
  return ranges.toSorted((a, b) => a.start - b.start);
}

/** The first or the last error in a partition. */
export async function endOf(session: Session, range: IdRange, order: 'ASC' | 'DESC') {
  const rows = await session.all(
    sql`SELECT id, "receivedAt" FROM ${quoted(tablesOf(range).occurrences)} ORDER BY id ${raw(order)} LIMIT 1`,
    z.object({ id: integer, receivedAt: time }),
  );
  return rows.at(0);
}

function partsOf({ start, end }: IdRange, { occurrences, terms }: Tables) {
  const part = (parent: string, table: string, column: string, idsPerValue: number) => ({
    parent: quoted(parent),
    table: quoted(table),
    column: quoted(column),
    from: literal(start / idsPerValue),
    to: literal(end / idsPerValue),
  });
  return [part('Occurrence', occurrences, 'id', 1), part('Term', terms, 'slice', 2 ** SLICE_BITS)];
}

/** Makes tables that can be filled, and then attached without a scan. */
export async function createTables(
  session: Session,
  range: IdRange,
  tables: Tables,
): Promise<void> {
  for (const { parent, table, column, from, to } of partsOf(range, tables)) {
    await session.run(sql`CREATE TABLE ${table} (LIKE ${parent} INCLUDING INDEXES,
      CHECK (${column} >= ${from} AND ${column} < ${to}))`);
  }
}

/** It holds up no reader and no writer. */
export async function attachTables(session: Session, range: IdRange): Promise<void> {
  for (const { parent, table, from, to } of partsOf(range, tablesOf(range))) {
    await session.run(
      sql`ALTER TABLE ${parent} ATTACH PARTITION ${table} FOR VALUES FROM (${from}) TO (${to})`,
    );
  }
}

export async function addPartition(session: Session, range: IdRange): Promise<void> {
  await createTables(session, range, tablesOf(range));
  await attachTables(session, range);
}

/** It needs both parents to itself. */
export async function dropPartition(session: Session, range: IdRange): Promise<void> {
  const { occurrences, terms } = tablesOf(range);
  await session.run(sql`DROP TABLE ${quoted(occurrences)}, ${quoted(terms)}`);
}

/** For an empty database that is about to be given ids up to this one. */
export async function makeRoomFor(session: Session, lastId: number): Promise<void> {
  if (lastId < PARTITION_IDS / 2) return;
  const ranges = await listPartitions(session);
  for (const range of ranges) await dropPartition(session, range);
  const end = Math.ceil(lastId / PARTITION_IDS + 0.5) * PARTITION_IDS;
  if (ranges.length > 0) await addPartition(session, { start: 0, end });
}
