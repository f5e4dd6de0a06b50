import { z } from 'zod';
import type { Database } from '../db/database.js';
import { IS_LIVE, keepProject } from '../db/live-projects.js';
import type { Session } from '../db/session.js';
import { integer, sql } from '../db/sql.js';
import { databaseTime, Lease, type LeasedTable } from '../queues/lease.js';
import type { VectorScope } from './vectors.js';

const PROGRESS: LeasedTable = { table: 'EmbeddingProgress', until: 'leaseUntil' };
const LEASE_MS = 30_000;
/** Servers on two models, as during an upgrade, must not delete each other's work. */
const KEEP_UNUSED_MS = 24 * 3600 * 1000;
const ROWS_PER_PURGE = 2000;

const progressRow = z.object({ embeddedTo: integer, mergedTo: integer });
const scopeRow = z.object({ projectId: integer, model: z.string() });

function isOf({ projectId, model }: VectorScope) {
  return sql`"projectId" = ${projectId} AND model = ${model}`;
}

export async function progressOf(session: Session, scope: VectorScope) {
  const [row] = await session.all(
    sql`SELECT "embeddedTo", "mergedTo" FROM "EmbeddingProgress" WHERE ${isOf(scope)}`,
    progressRow,
  );
  return row ?? { embeddedTo: 0, mergedTo: 0 };
}

export async function countPendingKeys(session: Session, scope: VectorScope): Promise<number> {
  const { embeddedTo } = await progressOf(session, scope);
  return session.count(
    sql`FROM "Key" WHERE "projectId" = ${scope.projectId} AND id > ${embeddedTo}`,
  );
}

export function listProjectsWithKeys(session: Session): Promise<number[]> {
  return session.ids(sql`SELECT id FROM "Project" p
    WHERE ${IS_LIVE} AND EXISTS (SELECT 1 FROM "Key" WHERE "projectId" = p.id)`);
}

/** Takes the keys after `from` for this server, unless another has them or has done them. */
export function claimKeys(
  database: Database,
  scope: VectorScope,
  from: number,
): Promise<Lease | undefined> {
  const fence = { embeddedTo: from };
  const lease = new Lease(database, { ...PROGRESS, lengthMs: LEASE_MS, row: isOf(scope), fence });
  return database.write(async (session) => {
    await keepProject(session, scope.projectId);
    await session.run(sql`INSERT INTO "EmbeddingProgress" ("projectId", model, "leaseUntil")
      VALUES (${scope.projectId}, ${scope.model}, ${databaseTime(session, -LEASE_MS)})
      ON CONFLICT ("projectId", model) DO NOTHING`);
    return (await lease.take(session, {}, sql`"embeddedTo" = ${from}`)) ? lease : undefined;
  });
}

/** Ends the lease. False if it ran out, and another server has stored these keys meanwhile. */
export function markEmbedded(session: Session, lease: Lease, to: number): Promise<boolean> {
  return lease.end(session, { embeddedTo: to });
}

/** False if another server got there first. */
export async function markMerged(session: Session, scope: VectorScope, from: number, to: number) {
  const changed = await session.run(sql`UPDATE "EmbeddingProgress" SET "mergedTo" = ${to}
    WHERE ${isOf(scope)} AND "mergedTo" = ${from}`);
  return changed > 0;
}

/** Deletes some vectors of a model that nobody has used for a day. False if there is none. */
export async function purgeOtherModels(database: Database, { projectId, model }: VectorScope) {
  const [unused] = await database.all(
    sql`SELECT "projectId", model FROM "EmbeddingProgress" WHERE "projectId" = ${projectId}
      AND model <> ${model} AND "leaseUntil" < ${databaseTime(database, -KEEP_UNUSED_MS)} LIMIT 1`,
    scopeRow,
  );
  if (!unused) return false;
  // The latest go first and the progress follows, so that the model can come back at any time.
  await database.write(async (session) => {
    const [keptTo = 0] = await session.ids(sql`SELECT "keyId" AS id FROM "KeyVector"
      WHERE ${isOf(unused)} ORDER BY "keyId" DESC LIMIT 1 OFFSET ${ROWS_PER_PURGE}`);
    await session.run(
      keptTo > 0
        ? sql`UPDATE "EmbeddingProgress" SET "embeddedTo" = ${keptTo} WHERE ${isOf(unused)}`
        : sql`DELETE FROM "EmbeddingProgress" WHERE ${isOf(unused)}`,
    );
    await session.run(sql`DELETE FROM "KeyVector" WHERE ${isOf(unused)} AND "keyId" > ${keptTo}`);
  });
  return true;
}
