import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { recordNeeds } from './artifact-needs.js';
import type { ProjectTransaction } from './database.js';
import { present } from './session.js';
import { integer, sql } from './sql.js';

const traceRow = z.object({ id: integer, hash: z.string() });

const hashes = new LRUCache<string, string>({
  maxSize: 4_000_000,
  sizeCalculation: (_hash, content) => content.length + 100,
  memoMethod: (content) => hash('sha256', content, 'base64url').slice(0, 22),
});

/** Stores the traces that the project lacks, and gives the id of each. */
export async function storeTraces(
  transaction: ProjectTransaction,
  traces: (string | null)[],
): Promise<Map<string | null, number>> {
  const projectId = transaction.project.id;
  const distinct = [...new Set(traces)].filter((content) => content !== null);
  if (distinct.length === 0) return new Map();
  const hashed = distinct.map((content) => ({
    content,
    hash: hashes.memo(content),
  }));
  const ids = transaction.known?.traceIds ?? new Map<string, number>();
  const unsure = hashed.map((trace) => trace.hash).filter((digest) => !ids.has(digest));
  if (unsure.length > 0) {
    const stored = await transaction.all(
      sql`SELECT id, hash FROM "Trace" WHERE "projectId" = ${projectId} AND hash IN ${transaction.list(unsure)}`,
      traceRow,
    );
    for (const trace of stored) ids.set(trace.hash, trace.id);
  }
  const unknown = hashed.filter((trace) => !ids.has(trace.hash));
  const added = await transaction.withNewIds('Trace', unknown);
  const rows = added.map(([id, trace]) => ({ id, projectId, ...trace }));
  await transaction.insert('Trace', rows);
  await recordNeeds(transaction, rows);
  // Apart from the known ones, as this transaction may yet fail.
  const addedIds = new Map(added.map(([id, trace]) => [trace.hash, id]));
  return new Map(
    hashed.map(({ content, hash: digest }) => [
      content,
      present(ids.get(digest) ?? addedIds.get(digest)),
    ]),
  );
}
