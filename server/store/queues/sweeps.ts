import type { Database } from '../db/database.js';
import { IS_LIVE } from '../db/live-projects.js';
import type { Session } from '../db/session.js';
import { sql } from '../db/sql.js';
import { isFree, Lease, type LeasedTable } from './lease.js';

/** One time says both when a project's next retention sweep is due and how long one is held. */
const SWEEPS: LeasedTable = { table: 'Project', until: 'sweepDueAt' };
const LEASE_MS = 600_000;
const PURGE_LEASE_MS = 60_000;

export function listProjectsToSweep(session: Session): Promise<number[]> {
  return session.ids(
    sql`SELECT id FROM "Project" WHERE ${IS_LIVE} AND ${isFree(session, SWEEPS)} ORDER BY id`,
  );
}

/** Gives nothing if another server got there first. A sweep is safe to do twice, so it has no fence. */
export async function claimSweep(database: Database, id: number): Promise<Lease | undefined> {
  const row = sql`id = ${id}`;
  const lease = new Lease(database, { ...SWEEPS, lengthMs: LEASE_MS, row, fence: {} });
  const isTaken = await database.writeProject(id, (transaction) => lease.take(transaction));
  return isTaken ? lease : undefined;
}

/** A deleted project's last sweep is its purge. This leases one that no server holds. It needs no fence either. */
export async function claimPurge(
  database: Database,
): Promise<{ projectId: number; lease: Lease } | undefined> {
  const due = sql`SELECT id FROM "Project" WHERE NOT ${IS_LIVE} AND ${isFree(database, SWEEPS)} ORDER BY id`;
  for (const projectId of await database.ids(due)) {
    const row = sql`id = ${projectId}`;
    const lease = new Lease(database, { ...SWEEPS, lengthMs: PURGE_LEASE_MS, row, fence: {} });
    if (await database.write((session) => lease.take(session))) return { projectId, lease };
  }
  return undefined;
}
