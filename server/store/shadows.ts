import { z } from 'zod';
import { Refusal } from '../refusal.js';
import type { Database, ProjectTransaction } from './database.js';
import type { Shadow } from './generated/sqlite/client.js';
import { startOfLatest } from './history.js';
import type { Session } from './session.js';
import { integer, sql } from './sql.js';

export const SHADOW_STATES = ['RUNNING', 'FINISHED', 'FAILED'] as const;
export type ShadowState = (typeof SHADOW_STATES)[number];
export type { Shadow };

const MOST_SHADOWS = 5;
const LEASE_MS = 30_000;

export async function insertShadow(
  transaction: ProjectTransaction,
  last: number,
  data: { change: string; startedBy?: string },
): Promise<Shadow> {
  const { prisma, project } = transaction;
  if ((await prisma.shadow.count({ where: { projectId: project.id } })) >= MOST_SHADOWS) {
    const message = `A project can have ${MOST_SHADOWS} shadows. Discard one first.`;
    throw new Refusal('LIMIT_EXCEEDED', message, { limit: 'shadows', maximum: MOST_SHADOWS });
  }
  const afterId = await startOfLatest(transaction, project.id, last);
  return prisma.shadow.create({
    data: { ...data, projectId: project.id, afterId, state: 'RUNNING', createdAt: new Date() },
  });
}

export function deleteShadow(database: Database, id: number): Promise<number> {
  return database.write((session) => session.run(sql`DELETE FROM "Shadow" WHERE id = ${id}`));
}

/** Takes the running shadows that no server holds, renews its own, and gives the ids of both. */
export async function holdShadows(database: Database, owner: string): Promise<number[]> {
  const isDue = sql`state = 'RUNNING' AND ("leaseUntil" IS NULL OR "leaseUntil" < ${new Date()}
    OR (owner = ${owner} AND "leaseUntil" < ${new Date(Date.now() + LEASE_MS / 2)}))`;
  // Reading first keeps an idle server from writing. One row at a time cannot deadlock.
  for (const id of await database.ids(sql`SELECT id FROM "Shadow" WHERE ${isDue}`)) {
    await database.write((session) =>
      session.run(sql`UPDATE "Shadow" SET owner = ${owner},
        "leaseUntil" = ${new Date(Date.now() + LEASE_MS)} WHERE id = ${id} AND ${isDue}`),
    );
  }
  return database.ids(sql`SELECT id FROM "Shadow" WHERE state = 'RUNNING' AND owner = ${owner}`);
}

/** It takes no project's lock, and does nothing once the shadow is gone or another server's. */
export async function updateHeldShadow(
  database: Database,
  where: { id: number; owner: string },
  data: Partial<Pick<Shadow, 'state' | 'reason' | 'report' | 'reportedAt' | 'leaseUntil'>>,
): Promise<void> {
  await database.write(({ prisma }) => prisma.shadow.updateMany({ where, data }));
}

const standing = z.object({ feedHead: integer, revision: integer, moves: integer });

/** `feedHead` rises with any change to the project, and the others when errors may have other keys. */
export async function standingOf(session: Session, projectId: number) {
  const [row] = await session.all(
    sql`SELECT "feedHead", "cascadeRevision" AS revision,
      (SELECT count(*) FROM "Job" j WHERE j."projectId" = p.id
        AND kind IN ('REGROUP', 'SPLIT', 'PURGE') AND "finishedAt" IS NOT NULL) AS moves
      FROM "Project" p WHERE id = ${projectId}`,
    standing,
  );
  if (!row) throw new Refusal('NOT_FOUND', 'The project no longer exists.');
  return row;
}
