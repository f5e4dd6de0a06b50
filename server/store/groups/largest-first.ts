// A group has no more matches than it has errors in all, or in the filter's release.
import { isPast, sortedBy, type Paging } from '../db/paging.js';
import type { Session } from '../db/session.js';
import { sql, type Sql } from '../db/sql.js';
import { sizesInRelease } from '../releases/release-groups.js';
import type { Scope } from '../search/leads.js';

const FIRST_BATCH = 150;
/** A release's sizes are all summed for each read. So one read fetches this many batches. */
const AHEAD = 5;

type Sized = { id: number; count: number };

interface Walk {
  /** A condition on the group `g`. The batches may still have groups that fail it. */
  passes: Sql;
  /** Groups that cannot have so many matches are left out. */
  least: () => number;
  /** Each batch is so many times as large as the one before. */
  growth: number;
}

/** The ids of a project's groups in batches, from those that may have the most matches down. */
export async function* largestFirst(
  session: Session,
  { projectId, filter: { release } }: Scope,
  { passes, least, growth }: Walk,
): AsyncGenerator<number[]> {
  const isInRelease = typeof release === 'string';
  const sizes = isInRelease
    ? sizesInRelease(projectId, release)
    : sql`SELECT id, count FROM "Group" g WHERE ${passes}`;
  let left: Sized[] = [];
  let after: Paging['after'];
  let hasMore = true;
  for (let take = FIRST_BATCH; hasMore || left.length > 0; take *= growth) {
    if (left.length === 0) {
      const paging: Paging = { direction: 'DESC', after, take: isInRelease ? take * AHEAD : take };
      left = await readSizes(session, sizes, paging, least());
      const last = left.at(-1);
      after = last && [last.count, last.id];
      hasMore = left.length === paging.take;
    }
    const batch = left.splice(0, take);
    const ids = batch.flatMap(({ id, count }) => (count >= least() ? id : []));
    if (ids.length > 0) yield ids;
    if ((batch.at(-1)?.count ?? 0) < least()) return;
  }
}

async function readSizes(session: Session, sizes: Sql, paging: Paging, least: number) {
  const rows = await session.tuples<[id: number, count: number]>(
    [sql`id`, sql`count`],
    sql`FROM (SELECT * FROM (${sizes}) AS sizes
      WHERE count >= CAST(${least} AS BIGINT) AND ${isPast(paging, sql`count`, sql`id`)}
      ORDER BY count DESC, id DESC LIMIT ${paging.take}) AS batch`,
  );
  const groups = rows.map(([id, count]) => ({ id, count }));
  return sortedBy(groups, ({ count }) => count, paging);
}
