// Estimates from samples. PostgreSQL's files do not shrink when rows go, and neither database knows sizes by project.
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, quoted, sql, type Sql } from '../db/sql.js';
import { isOfProject, latestOfProject } from '../occurrences/history.js';
import { countStored, STORED_COUNT } from '../occurrences/stored-counts.js';
import { LOOSE_FILE } from '../queues/dumps.js';

const SAMPLES = 200;
/** What indexes, terms and tallies add to a row of each kind. */
const OVERHEAD = { occurrence: 500, key: 3000, trace: 200 };

const bytesRow = z.object({ bytes: z.number().nullable() });

async function bytesOf(session: Session, select: Sql): Promise<number> {
  return (await session.all(select, bytesRow))[0]?.bytes ?? 0;
}

/** `ofErrors` is the part that goes with the errors when they are pruned. */
export async function estimateStored(session: Session, projectId: number) {
  // The order of hashes is as good as random.
  const byHash = (table: string, size: Sql) =>
    bytesOf(
      session,
      sql`SELECT avg(bytes) * (SELECT count(*) FROM ${quoted(table)} WHERE "projectId" = ${projectId}) AS bytes
        FROM (SELECT ${size} AS bytes FROM ${quoted(table)} WHERE "projectId" = ${projectId}
          ORDER BY hash LIMIT ${SAMPLES}) AS sample`,
    );
  const errors = (await countStored(session, 'projectId', [projectId])).get(projectId) ?? 0;
  const traces = await byHash('Trace', sql`octet_length(content) + ${OVERHEAD.trace}`);
  const keys = await byHash(
    'Key',
    sql`octet_length(explanation) + octet_length(features) + ${OVERHEAD.key}`,
  );
  const dumps = await bytesOf(
    session,
    sql`SELECT sum("storedSize") AS bytes FROM "Artifact" WHERE "projectId" = ${projectId} AND kind = ${LOOSE_FILE}`,
  );
  const ofErrors = errors * (await meanOccurrence(session, projectId)) + traces + dumps;
  return { errors, ofErrors, bytes: ofErrors + keys };
}

async function meanOccurrence(session: Session, projectId: number): Promise<number> {
  const next = (
    afterId: Sql,
  ) => sql`FROM "Occurrence" o WHERE ${isOfProject(session, projectId, { afterId })}
    ORDER BY o."projectId", o.id LIMIT 1`;
  const [first] = await session.ids(sql`SELECT o.id ${next(sql`0`)}`);
  const [last] = await latestOfProject(session, projectId, 1);
  if (first === undefined || last === undefined) return 0;
  const places = Array.from({ length: SAMPLES }, () => ({
    id: first - 1 + Math.floor(Math.random() * (last - first + 1)),
  }));
  // A tag is stored again as a term.
  const size = sql`3 * octet_length(o.tags) + octet_length(o.details) + coalesce(octet_length(o.deflated), 0)`;
  const mean = sql`SELECT avg((SELECT ${size} ${next(sql`place.id`)})) AS bytes FROM ${session.table(places)} AS place`;
  return (await bytesOf(session, mean)) + OVERHEAD.occurrence;
}

/** For each number of stored errors that a group has, how many groups have it. The largest first. */
export function listGroupSizes(session: Session, projectId: number) {
  return session.all(
    sql`SELECT size, count(*) AS groups FROM (
        SELECT CAST(sum(${STORED_COUNT}) AS BIGINT) AS size FROM "Key" k
        WHERE k."projectId" = ${projectId} GROUP BY k."groupId") AS sized
      GROUP BY size ORDER BY size DESC`,
    z.object({ size: integer, groups: integer }),
  );
}
