import { z } from 'zod';
import type { Database } from '../db/database.js';
import { keepProject } from '../db/live-projects.js';
import { integer, sql } from '../db/sql.js';
import { databaseTime, isFree, Lease, type LeasedTable } from '../queues/lease.js';

const PROGRESS: LeasedTable = { table: 'ProposalProgress', until: 'leaseUntil' };
/** A slow plugin in a flood of new groups skips to the latest of them. */
export const MOST_WAITING = 1000;

const progressRow = z.object({ proposedTo: integer, attempts: integer, isFree: integer });

export interface Claim {
  groupId: number;
  /** Counts from 1. */
  attempt: number;
  /** Whether older groups were passed over. */
  hasSkipped: boolean;
  lease: Lease;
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
    await session.run(sql`INSERT INTO "ProposalProgress" ("projectId", plugin, "proposedTo", "leaseUntil")
      VALUES (${projectId}, ${plugin}, ${proposedTo}, ${databaseTime(session, -leaseMs)})
      ON CONFLICT ("projectId", plugin) DO NOTHING`);
    const isUnchanged = sql`"proposedTo" = ${proposedTo} AND attempts = ${attempts}`;
    const isTaken = await lease.take(session, {}, isUnchanged);
    return isTaken ? { groupId, attempt, hasSkipped, lease } : undefined;
  });
}
