import { z } from 'zod';
import type { Row } from '../db/dialect.js';
import type { ProjectSession } from '../db/project-transaction.js';
import type { Session } from '../db/session.js';
import { integer, join, quoted, sql } from '../db/sql.js';

type Tally = 'KeyHour' | 'KeyDay' | 'KeyFacet' | 'KeyUser' | 'DropHour';
type Count = Row & { count: number };

function identityColumns(counts: Count[]) {
  return Object.keys(counts[0] ?? {})
    .filter((column) => column !== 'count')
    .map(quoted);
}

export async function addCounts(
  session: ProjectSession,
  table: Tally,
  counts: Count[],
): Promise<void> {
  if (counts.length === 0) return;
  const onConflict = sql`ON CONFLICT (${join(identityColumns(counts))})
    DO UPDATE SET count = ${quoted(table)}.count + excluded.count`;
  const projectId = session.project.id;
  await session.insert(
    table,
    counts.map((count) => ({ projectId, ...count })),
    onConflict,
  );
}

/** Lowers rows and deletes those that reach zero. Gives what there was not enough of. */
export async function takeCounts<Taken extends Count>(
  session: Session,
  table: Tally,
  counts: Taken[],
): Promise<Taken[]> {
  if (counts.length === 0) return [];
  const columns = identityColumns(counts);
  const given = session.table(counts.map((count, place) => ({ ...count, place })));
  const same = join(
    columns.map((column) => sql`t.${column} = given.${column}`),
    ' AND ',
  );
  const held = await session.all(
    sql`SELECT given.place, t.count FROM ${given} AS given JOIN ${quoted(table)} t ON ${same}`,
    z.object({ place: integer, count: integer }),
  );
  await session.run(
    sql`UPDATE ${quoted(table)} AS t SET count = t.count - given.count FROM ${given} AS given WHERE ${same}`,
  );
  await session.run(sql`DELETE FROM ${quoted(table)}
    WHERE (${join(columns)}) IN (SELECT ${join(columns)} FROM ${given} AS given) AND count <= 0`);
  const heldAt = new Map(held.map(({ place, count }) => [place, count]));
  return counts
    .map((taken, place) => ({ ...taken, count: taken.count - (heldAt.get(place) ?? 0) }))
    .filter(({ count }) => count > 0);
}

export function summed<Count extends { count: number }>(
  counts: Count[],
  identify: (count: Count) => string,
): Count[] {
  const sums = new Map<string, Count>();
  for (const count of counts) {
    const identity = identify(count);
    const sum = sums.get(identity);
    if (sum) sum.count += count.count;
    else sums.set(identity, { ...count });
  }
  return [...sums.values()];
}
