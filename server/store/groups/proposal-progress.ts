import { z } from 'zod';
import type { Database } from '../db/database.js';
import { keepProject } from '../db/live-projects.js';
import type { Session } from '../db/session.js';
import { integer, sql } from '../db/sql.js';
import { isFree, Lease, type LeasedTable } from '../queues/lease.js';
import { lastGroupId } from './groups.js';

const PROGRESS: LeasedTable = { table: 'ProposalProgress', until: 'leaseUntil' };
/** A slow plugin in a flood of new groups skips to the latest of them. */
export const MOST_WAITING = 1000;

const NO_PROJECT = 0;

const progressRow = z.object({ proposedTo: integer, attempts: integer, isFree: integer });

export interface Claim {
  groupId: number;
  /** Counts from 1. */
  attempt: number;
  /** Whether older groups were passed over. */
  hasSkipped: boolean;
  lease: Lease;
}

/**
 * The last group that was there when a plugin was first installed. A row of no project keeps it, or a
 * restart would move it past the groups of projects that the plugin had not reached.
 */
export function settleStart(database: Database, plugin: string): Promise<number> {
  return database.write(async (session) => {
    await insertProgress(session, NO_PROJECT, plugin, await lastGroupId(session));
    const [start = 0] = await session.ids(sql`SELECT "proposedTo" AS id FROM "ProposalProgress"
      WHERE "projectId" = ${NO_PROJECT} AND plugin = ${plugin}`);
    return start;
  });
}

function insertProgress(session: Session, projectId: number, plugin: string, proposedTo: number) {
  return session.run(sql`INSERT INTO "ProposalProgress" ("projectId", plugin, "proposedTo", "leaseUntil")
    VALUES (${projectId}, ${plugin}, ${proposedTo}, ${new Date(0)})
    ON CONFLICT ("projectId", plugin) DO NOTHING`);
}

interface Terms {
  projectId: number;
  plugin: string;
  /** Where a plugin that is new to the project begins. */
  startAfter: number;
  leaseMs: number;
}

/** Takes the next group that a plugin has not seen, unless there is none or the plugin is at work. */
export async function claimNextGroup(
  database: Database,
  { projectId, plugin, startAfter, leaseMs }: Terms,
): Promise<Claim | undefined> {
  const row = sql`"projectId" = ${projectId} AND plugin = ${plugin}`;
  const [progress] = await database.all(
    sql`SELECT "proposedTo", attempts, CASE WHEN ${isFree(database, PROGRESS)} THEN 1 ELSE 0 END AS "isFree"
      FROM "ProposalProgress" WHERE ${row}`,
    progressRow,
  );
  if (progress?.isFree === 0) return undefined;
  const { proposedTo = startAfter, attempts = 0 } = progress ?? {};
  const waiting = await database.ids(sql`SELECT id FROM "Group"
    WHERE "projectId" = ${projectId} AND id > ${proposedTo} AND count > 0
    ORDER BY id DESC LIMIT ${MOST_WAITING + 1}`);
  const groupId = waiting.slice(0, MOST_WAITING).at(-1);
  if (groupId === undefined) return undefined;
  const hasSkipped = waiting.length > MOST_WAITING;
  const attempt = hasSkipped ? 1 : attempts + 1;
  const fence = { proposedTo: groupId - 1, attempts: attempt };
  const lease = new Lease(database, { ...PROGRESS, lengthMs: leaseMs, row, fence });
  return database.write(async (session) => {
    await keepProject(session, projectId);
    await insertProgress(session, projectId, plugin, proposedTo);
    const isUnchanged = sql`"proposedTo" = ${proposedTo} AND attempts = ${attempts}`;
    const isTaken = await lease.take(session, {}, isUnchanged);
    return isTaken ? { groupId, attempt, hasSkipped, lease } : undefined;
  });
}
