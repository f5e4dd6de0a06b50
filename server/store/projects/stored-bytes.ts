// Estimates from samples. PostgreSQL's files do not shrink when rows go, and neither database knows sizes by project.
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, literal, quoted, sql, type Sql } from '../db/sql.js';
import { isOnPage, keyPages } from '../keys/key-pages.js';
import { isOfProject, latestOfProject } from '../occurrences/history.js';
import { countStored, STORED_COUNT } from '../occurrences/stored-counts.js';
import { LOOSE_FILE } from '../queues/dumps.js';

const SAMPLES = 200;
/** What indexes, terms and tallies add to a row of each kind. */
const OVERHEAD = { occurrence: 500, key: 3000, trace: 200 };

/** A tag is stored again as a term. */
const OCCURRENCE_BYTES = sql`3 * octet_length(o.tags) + octet_length(o.details)
  + coalesce(octet_length(o.deflated), 0) + ${literal(OVERHEAD.occurrence)}`;

const bytesRow = z.object({ bytes: z.number().nullable() });

async function bytesOf(session: Session, select: Sql): Promise<number> {
  return (await session.all(select, bytesRow))[0]?.bytes ?? 0;
}

export async function estimateStored(session: Session, projectId: number): Promise<number> {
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
  return errors * (await meanOccurrence(session, projectId)) + traces + dumps + keys;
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
  const size = sql`(SELECT ${OCCURRENCE_BYTES} ${next(sql`place.id`)})`;
  return bytesOf(session, sql`SELECT avg(${size}) AS bytes FROM ${session.table(places)} AS place`);
}

export interface GroupWeight {
  id: number;
  stored: number;
  bytes: number;
}

/** The groups that have errors to spare, and what those take, going by the latest few of each key. */
export async function weighGroups(session: Session, projectId: number): Promise<GroupWeight[]> {
  const groups = new Map<number, GroupWeight>();
  const latest = sql`SELECT id FROM "Occurrence" WHERE "keyId" = k.id ORDER BY timestamp DESC, id DESC LIMIT 5`;
  const ofTrace = sql`coalesce((SELECT octet_length(content) FROM "Trace" t WHERE t.id = o."traceId"), 0)`;
  for await (const keys of keyPages(session, projectId)) {
    const rows = await session.all(
      sql`SELECT k."groupId" AS id, ${STORED_COUNT} AS stored, (
          SELECT avg(${OCCURRENCE_BYTES}) + CASE WHEN count(DISTINCT o."traceId") = count(*) THEN avg(${ofTrace}) ELSE 0 END
          FROM "Occurrence" o WHERE o.id ${session.dialect.among(latest)}) AS bytes
        FROM "Key" k WHERE ${isOnPage(keys)} AND ${STORED_COUNT} > 2`,
      bytesRow.extend({ id: integer, stored: integer }),
    );
    for (const { id, stored, bytes } of rows) {
      const group = groups.get(id) ?? { id, stored: 0, bytes: 0 };
      group.stored += stored;
      group.bytes += stored * (bytes ?? 0);
      groups.set(id, group);
    }
  }
  return [...groups.values()];
}
