import { z } from 'zod';
import type { ProjectSession } from '../db/project-transaction.js';
import type { Session } from '../db/session.js';
import { integer, quoted, sql, type Sql } from '../db/sql.js';
import { deleteVectors } from '../keys/delete-keys.js';
import { deleteDumpsOf } from '../queues/dumps.js';
import { reviseHistory } from './history.js';
import { freeSenderIds } from './sender-ids.js';
import { deleteTerms } from './terms.js';

const ROWS_PER_STEP = 2000;
/** Each has several terms to delete with it. */
const OCCURRENCES_PER_STEP = 500;

const deletedRow = z.object({
  occurrenceId: integer,
  traceId: integer.nullable(),
  projectId: integer,
  senderId: z.string().nullable(),
});

/** Deletes occurrences, their dumps, and the traces that only they had. Gives their number. */
export async function deleteOccurrences(session: ProjectSession, ids: number[]): Promise<number> {
  if (ids.length === 0) return 0;
  await reviseHistory(session);
  await deleteTerms(session, ids);
  const deleted = await session.all(
    sql`DELETE FROM "Occurrence" WHERE id IN ${session.list(ids)}
      RETURNING id AS "occurrenceId", "traceId", "projectId", "senderId"`,
    deletedRow,
  );
  await freeSenderIds(session, deleted);
  await deleteDumpsOf(session, deleted);
  await deleteUnusedTraces(session, [...new Set(deleted.flatMap(({ traceId }) => traceId ?? []))]);
  return deleted.length;
}

export async function deleteUnusedTraces(session: Session, traceIds: number[]): Promise<void> {
  await session.run(sql`DELETE FROM "Trace" AS t WHERE t.id IN ${session.list(traceIds)}
    AND NOT EXISTS (SELECT 1 FROM "Occurrence" o WHERE o."traceId" = t.id)`);
}

/** Deletes some of what deleted keys left behind. */
export async function purgeKeys(session: ProjectSession, keyIds: number[]) {
  const ofKeys = sql`"keyId" IN ${session.list(keyIds)}`;
  const some = (columns: Sql, table: string) =>
    sql`(${columns}) IN (SELECT ${columns} FROM ${quoted(table)} WHERE ${ofKeys} LIMIT ${ROWS_PER_STEP})`;
  const deleted = await deleteOccurrences(
    session,
    await session.ids(
      sql`SELECT id FROM "Occurrence" WHERE ${ofKeys} LIMIT ${OCCURRENCES_PER_STEP}`,
    ),
  );
  await deleteVectors(session, keyIds);
  const tallies = [
    await session.run(sql`DELETE FROM "KeyUser" WHERE ${some(sql`"keyId", "userId"`, 'KeyUser')}`),
    await session.run(sql`DELETE FROM "KeyHour" WHERE ${some(sql`"keyId", hour`, 'KeyHour')}`),
    await session.run(sql`DELETE FROM "KeyDay" WHERE ${some(sql`"keyId", day`, 'KeyDay')}`),
    await session.run(
      sql`DELETE FROM "KeyFacet" WHERE ${some(sql`"keyId", name, value`, 'KeyFacet')}`,
    ),
  ];
  const isFinished = deleted < OCCURRENCES_PER_STEP && Math.max(...tallies) < ROWS_PER_STEP;
  return { deleted, isFinished };
}
