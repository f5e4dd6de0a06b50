// Picks, without decoding any, the stored errors that are likeliest to get a key that no other gets.
import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import { withoutNumbers } from '../../engine/grouping/trail.js';
import type { Session } from '../db/session.js';
import { integer, sql, type Sql } from '../db/sql.js';
import { isOfProject, LAST_TO_FIRST, lastOccurrenceId } from './history.js';
import { unpack } from './packing.js';
import { STORED_COUNT } from './stored-counts.js';

export interface Effort {
  /** The most errors that one way of picking gives. */
  mostErrors: number;
  /** The longest that one search through the history takes. */
  longestMs: number;
}

const KEYS_PER_READ = 1000;
/** Where the details of an error stop saying what it is, and begin on its circumstances. */
const CIRCUMSTANCES = /,"(?:transaction|url|metadata|breadcrumbs|adjustments)":/;

const variantRow = z.object({
  firstId: integer,
  id: integer,
  keyId: integer,
  traceId: integer.nullable(),
  release: z.string().nullable(),
  details: z.string().default(''),
  deflated: z.instanceof(Uint8Array).nullable().default(null),
});

/** What a search tells errors apart by, within a key. */
interface Search {
  columns: Sql;
  names: Sql;
  rowsPerRead: number;
}

const BY_TRACE: Search = {
  columns: sql`"traceId", release`,
  names: sql`"traceId", release`,
  rowsPerRead: 50_000,
};

const BY_WORDING: Search = {
  columns: sql`"traceId", NULL AS release, substr(details, 1, 300) AS details, deflated`,
  names: sql`"traceId", release, details, deflated`,
  rowsPerRead: 10_000,
};

/**
 * Lists of ids, the most telling first. A short history is in them whole. Of a longer one they have
 * one error of each trace, one of each release and wording in a key, and all those of its smaller keys.
 */
export async function findVariedOccurrences(
  session: Session,
  projectId: number,
  effort: Effort,
): Promise<number[][]> {
  const keys = await session.all(
    sql`SELECT id, ${STORED_COUNT} AS stored FROM "Key" k
      WHERE "projectId" = ${projectId} AND ${STORED_COUNT} > 0 ORDER BY stored, id`,
    z.object({ id: integer, stored: integer }),
  );
  let total = 0;
  const smallIds = keys
    .filter(({ stored }) => (total += stored) <= effort.mostErrors)
    .map(({ id }) => id);
  const lists: number[][] = [];
  if (smallIds.length < keys.length) {
    lists.push(await oneOfEachTrace(session, projectId, effort.mostErrors));
    for (const search of [BY_TRACE, BY_WORDING])
      lists.push(await findVariants(session, projectId, search, effort));
  }
  while (smallIds.length > 0) {
    const some = session.list(smallIds.splice(0, KEYS_PER_READ));
    lists.push(await session.ids(sql`SELECT id FROM "Occurrence" WHERE "keyId" IN ${some}`));
  }
  return lists;
}

/** It reads an index, so it finds a trace however long ago that was last seen. */
function oneOfEachTrace(session: Session, projectId: number, most: number): Promise<number[]> {
  // Given an equality, PostgreSQL may scan the table in the hope of an early match.
  return session.ids(sql`SELECT id FROM (
      SELECT (SELECT CASE WHEN o."traceId" = t.id THEN o.id END FROM "Occurrence" o
        WHERE o."traceId" >= t.id ORDER BY o."traceId" LIMIT 1) AS id
      FROM (SELECT id FROM "Trace" WHERE "projectId" = ${projectId} ORDER BY id DESC LIMIT ${most}) AS t
    ) AS picked WHERE id IS NOT NULL`);
}

/** Goes back from the latest error, as a bug that was seen lately is the likeliest to come next. */
async function findVariants(
  session: Session,
  projectId: number,
  { columns, names, rowsPerRead }: Search,
  { mostErrors, longestMs }: Effort,
): Promise<number[]> {
  const deadline = performance.now() + longestMs;
  const seen = new Set<string>();
  const countOfKey = new Map<number, number>();
  const found: { id: number; rank: number }[] = [];
  let beforeId = (await lastOccurrenceId(session)) + 1;
  while (performance.now() < deadline) {
    // SQLite reads without yielding.
    await setImmediate();
    const rows = await session.all(
      sql`SELECT min(id) AS "firstId", max(id) AS id, "keyId", ${names} FROM (
          SELECT id, "keyId", ${columns} FROM "Occurrence" o
          WHERE ${isOfProject(session, projectId, { beforeId })} ${LAST_TO_FIRST} LIMIT ${rowsPerRead}
        ) AS page GROUP BY "keyId", ${names}`,
      variantRow,
    );
    if (rows.length === 0) break;
    for (const { firstId, id, keyId, traceId, release, ...packed } of rows) {
      beforeId = Math.min(beforeId, firstId);
      const [wording = ''] = unpack(packed).split(CIRCUMSTANCES, 1);
      const variant = `${keyId} ${traceId} ${release} ${withoutNumbers(wording)}`;
      const rank = countOfKey.get(keyId) ?? 0;
      if (rank >= mostErrors || seen.has(variant)) continue;
      seen.add(variant);
      countOfKey.set(keyId, rank + 1);
      found.push({ id, rank });
    }
  }
  // Keys take turns, so that one whose errors all differ does not crowd out the others.
  return found
    .toSorted((a, b) => a.rank - b.rank)
    .slice(0, mostErrors)
    .map(({ id }) => id);
}
