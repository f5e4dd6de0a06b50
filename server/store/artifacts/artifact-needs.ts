import { z } from 'zod';
import type { ProjectTransaction } from '../db/database.js';
import { integer, sql, type Sql } from '../db/sql.js';
import { needsOfTrace } from '../occurrences/occurrence-codec.js';
import { enqueueJob, unfinishedJobs } from '../queues/jobs.js';

/**
 * Notes which artifacts these new traces depend on. Occurrences of a known trace cost nothing here.
 * Errors look for their artifacts outside the lock, so one may have arrived since: that is caught now.
 */
export async function recordNeeds(
  transaction: ProjectTransaction,
  traces: { id: number; content: string }[],
): Promise<void> {
  const projectId = transaction.project.id;
  const needs = traces.flatMap(({ id: traceId, content }) =>
    needsOfTrace(content).map(({ kind, name, isMet }) => ({
      isMet,
      row: { traceId, kind, name, projectId },
    })),
  );
  const rows = needs.map(({ row }) => row);
  await transaction.insert('ArtifactNeed', rows, sql`ON CONFLICT DO NOTHING`);
  const unmet = needs.filter(({ isMet }) => !isMet).map(({ row }) => row);
  if (unmet.length === 0) return;
  await announceArrival(
    transaction,
    sql`("traceId", kind, name) IN (SELECT "traceId", kind, name FROM ${transaction.table(unmet)} AS unmet
      WHERE EXISTS (SELECT 1 FROM "ArtifactName" n
        WHERE n."projectId" = ${projectId} AND n.kind = unmet.kind AND n.name = unmet.name))`,
  );
}

/** Marks the matching needs, all of this project, as due, and makes sure that a job will see to them. */
export async function announceArrival(transaction: ProjectTransaction, where: Sql): Promise<void> {
  const marked = await transaction.run(sql`UPDATE "ArtifactNeed"
    SET arrivals = coalesce(arrivals, 0) + 1 WHERE ${where}`);
  if (marked === 0) return;
  // One that is running may be about to end.
  const jobs = await unfinishedJobs(transaction, 'SYMBOLICATE');
  if (!jobs.some(({ state }) => state === 'QUEUED'))
    await enqueueJob(transaction, 'SYMBOLICATE', {});
}

const dueRow = z.object({ traceId: integer, arrivals: integer });
export type DueTrace = z.output<typeof dueRow>;

export function findDueTraces(transaction: ProjectTransaction, take: number): Promise<DueTrace[]> {
  return transaction.all(
    sql`SELECT "traceId", CAST(sum(arrivals) AS BIGINT) AS arrivals FROM "ArtifactNeed"
      WHERE "projectId" = ${transaction.project.id} AND arrivals > 0
      GROUP BY "traceId" ORDER BY "traceId" LIMIT ${take}`,
    dueRow,
  );
}

/**
 * Call this once the traces' occurrences up to `lastId` have their new frames. A trace stays due if
 * another artifact has arrived, or if its occurrences left it and later ones have come.
 */
export async function markTracesMapped(
  transaction: ProjectTransaction,
  traces: DueTrace[],
  lastId: number,
): Promise<void> {
  const ids = transaction.list(traces.map(({ traceId }) => traceId));
  await transaction.run(sql`DELETE FROM "Trace" AS t WHERE t.id IN ${ids}
    AND NOT EXISTS (SELECT 1 FROM "Occurrence" o WHERE o."traceId" = t.id)`);
  await transaction.run(sql`UPDATE "ArtifactNeed" SET arrivals = NULL WHERE "traceId" IN (
    SELECT seen."traceId" FROM ${transaction.table(traces)} AS seen
    WHERE seen.arrivals = (SELECT sum(arrivals) FROM "ArtifactNeed" n WHERE n."traceId" = seen."traceId")
      AND EXISTS (SELECT 1 FROM "Occurrence" o WHERE o."traceId" = seen."traceId" AND o.id <= ${lastId}))`);
}
