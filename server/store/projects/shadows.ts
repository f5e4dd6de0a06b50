import { z } from 'zod';
import { Refusal } from '../../lib/refusal.js';
import type { Database, ProjectTransaction } from '../db/database.js';
import { ProjectGone } from '../db/live-projects.js';
import type { Session } from '../db/session.js';
import { flag, integer, sql } from '../db/sql.js';
import type { Shadow } from '../generated/sqlite/client.js';
import { startOfLatest } from '../occurrences/history.js';
import { isFree, Lease, type LeasedTable } from '../queues/lease.js';

export const SHADOW_STATES = ['RUNNING', 'FINISHED', 'FAILED'] as const;
export type ShadowState = (typeof SHADOW_STATES)[number];
export type { Shadow };

const MOST_SHADOWS = 5;
const IS_RUNNING = sql`state = 'RUNNING'`;
const SHADOWS: LeasedTable = { table: 'Shadow', until: 'leaseUntil' };
/** Long, because a server that takes a shadow over starts its trial again. */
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
  transaction.queued.add('shadows');
  return prisma.shadow.create({
    data: { ...data, projectId: project.id, afterId, state: 'RUNNING', createdAt: new Date() },
  });
}

export function findShadow(session: Session, id: number): Promise<Shadow | null> {
  return session.prisma.shadow.findUnique({ where: { id } });
}

/** Oldest first. */
export function listShadows(session: Session, projectId: number): Promise<Shadow[]> {
  return session.prisma.shadow.findMany({ where: { projectId }, orderBy: { id: 'asc' } });
}

export async function deleteShadow(database: Database, id: number): Promise<void> {
  await database.write(({ prisma }) => prisma.shadow.deleteMany({ where: { id } }));
}

export async function clearShadowReports({ prisma, project }: ProjectTransaction): Promise<void> {
  const data = { report: null, reportedAt: null };
  await prisma.shadow.updateMany({ where: { projectId: project.id }, data });
}

const runningRow = z.object({ id: integer, owner: z.string().nullable(), isFree: flag });

/** Takes the running shadows that no server holds, and gives the leases of all that this one has, by id. */
export async function holdShadows(database: Database): Promise<Map<number, Lease>> {
  // Reading first keeps an idle server from writing.
  const running = await database.all(
    sql`SELECT id, owner, ${isFree(database, SHADOWS)} AS "isFree" FROM "Shadow" WHERE ${IS_RUNNING}`,
    runningRow,
  );
  const fence = { owner: database.serverId };
  const held = new Map<number, Lease>();
  for (const shadow of running) {
    const row = sql`id = ${shadow.id} AND ${IS_RUNNING}`;
    const lease = new Lease(database, { ...SHADOWS, lengthMs: LEASE_MS, row, fence });
    const isHeld = shadow.isFree
      ? await database.write((session) => lease.take(session))
      : shadow.owner === fence.owner;
    if (isHeld) held.set(shadow.id, lease);
  }
  return held;
}

/** It takes no project's lock, and does nothing once the shadow is gone or another server's. */
export async function updateHeldShadow(
  database: Database,
  lease: Lease,
  data: Partial<Pick<Shadow, 'state' | 'reason' | 'report' | 'reportedAt'>>,
): Promise<void> {
  await database.write((session) => lease.hold(session, data));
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
  if (!row) throw new ProjectGone();
  return row;
}
