import { z } from 'zod';
import { recordNeeds } from '../artifacts/artifact-needs.js';
import type { ProjectTransaction } from '../db/database.js';
import { integer, sql } from '../db/sql.js';
import type { Trace } from './occurrence-codec.js';

const traceRow = z.object({ id: integer, hash: z.string() });

/** Stores the traces that the project lacks. Gives the id of each by its hash. */
export async function storeTraces(
  transaction: ProjectTransaction,
  traces: (Trace | null)[],
): Promise<ReadonlyMap<string | undefined, number>> {
  const projectId = transaction.project.id;
  const ids = new Map<string, number>();
  const unsure = new Map<string, Trace>();
  for (const trace of traces) if (trace) unsure.set(trace.hash, trace);
  if (unsure.size === 0) return ids;
  const stored = await transaction.all(
    sql`SELECT id, hash FROM "Trace" WHERE "projectId" = ${projectId} AND hash IN ${transaction.list([...unsure.keys()])}`,
    traceRow,
  );
  for (const { id, hash } of stored) {
    ids.set(hash, id);
    unsure.delete(hash);
  }
  if (unsure.size === 0) return ids;
  const added = await transaction.withNewIds('Trace', [...unsure.values()]);
  const rows = added.map(([id, trace]) => ({ id, projectId, ...trace }));
  await transaction.insert('Trace', rows);
  await recordNeeds(transaction, rows);
  for (const { id, hash } of rows) ids.set(hash, id);
  return ids;
}
