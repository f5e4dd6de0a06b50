import { z } from 'zod';
import { present, type Session } from '../db/session.js';
import { integer, literal, sql } from '../db/sql.js';
import { ownership, type KeyOwners } from '../keys/key-owner.js';
import { HOUR_MS } from './hours.js';

/** `count` buckets in a row. Those of an hour or more start on the hour. */
export interface Buckets {
  startMs: number;
  widthMs: number;
  count: number;
}

export interface BucketCount {
  start: Date;
  count: number;
}

const countRow = z.object({ ownerId: integer, place: integer, count: integer });

/** The errors of each owner in each bucket, empty ones included, in the order of `owners.ids`. */
export async function countByBucket(
  session: Session,
  owners: KeyOwners,
  buckets: Buckets,
): Promise<BucketCount[][]> {
  const { startMs, widthMs, count } = buckets;
  const { owner, isOwned } = ownership(session, owners);
  const { tally, place, amount } = (widthMs < HOUR_MS ? occurrences : hours)(session, buckets);
  const rows = await session.all(
    sql`SELECT ${owner} AS "ownerId", ${place} AS place, CAST(${amount} AS BIGINT) AS count
        FROM "Key" k CROSS JOIN ${tally} AND ${isOwned} AND k."lastSeen" >= ${new Date(startMs)}
        GROUP BY 1, 2`,
    countRow,
  );
  const starts = Array.from({ length: count }, (_, index) => new Date(startMs + index * widthMs));
  const charts = new Map(
    owners.ids.map((id) => [id, starts.map((start) => ({ start, count: 0 }))]),
  );
  for (const row of rows) present(charts.get(row.ownerId)?.[row.place]).count += row.count;
  return owners.ids.map((id) => present(charts.get(id)));
}

/** Numbers are written in: SQLite takes a parameter as a float, and would not divide it whole. */
function hours(_session: Session, { startMs, widthMs, count }: Buckets) {
  const [first, width] = [startMs / HOUR_MS, widthMs / HOUR_MS];
  return {
    tally: sql`"KeyHour" t WHERE t."keyId" = k.id
      AND t.hour >= ${first} AND t.hour < ${first + count * width}`,
    place: sql`(t.hour - ${literal(first)}) / ${literal(width)}`,
    amount: sql`sum(t.count)`,
  };
}

/** Minutes are not tallied. They are counted in the index of occurrences by key and time. */
function occurrences({ dialect }: Session, { startMs, widthMs, count }: Buckets) {
  const ms = dialect.millisecondsOf(sql`t.timestamp`);
  return {
    tally: sql`"Occurrence" t WHERE t."keyId" = k.id
      AND t.timestamp >= ${new Date(startMs)} AND t.timestamp < ${new Date(startMs + count * widthMs)}`,
    place: sql`CAST((${ms} - ${literal(startMs)}) / ${literal(widthMs)} AS INTEGER)`,
    amount: sql`count(*)`,
  };
}
