import { z } from 'zod';
import { deleteArtifact, type Draft } from '../artifacts/artifact-content.js';
import type { Database } from '../db/database.js';
import { IS_LIVE, keepProject } from '../db/live-projects.js';
import { byId, type Paging } from '../db/paging.js';
import { present, type Session } from '../db/session.js';
import { allOf, flag, integer, ownJson, sql, time, type Sql } from '../db/sql.js';
import { isFree, Lease, type LeasedTable } from './lease.js';

/** The artifact kind of a file that no dump holds, yet or any more. */
export const LOOSE_FILE = 'loose-dump-file';
const HELD_FILE = 'dump-file';
/** No upload lasts this long, so its server must have died. */
const ABANDONED_AFTER_MS = 3_600_000;
const LONG_AGO = new Date(0);
const IS_QUEUED = sql`state = 'QUEUED'`;
const DUMPS: LeasedTable = { table: 'Dump', until: 'leaseUntil' };
const LEASE_MS = 6000;

export const DUMP_STATES = ['QUEUED', 'REPORTED', 'DROPPED'] as const;

const dumpRow = z.object({
  id: integer,
  projectId: integer,
  uuid: z.string(),
  state: z.enum(DUMP_STATES),
  fields: ownJson<Record<string, string>>(),
  problem: z.string().nullable(),
  attempts: integer,
  receivedAt: time,
  occurrenceId: integer.nullable(),
});

const fileRow = z.object({
  id: integer,
  dumpId: integer,
  name: z.string(),
  isAttachment: flag,
  size: integer,
});

export type Dump = z.output<typeof dumpRow>;
/** Its id is that of its artifact. */
export type DumpFile = z.output<typeof fileRow>;
export type NewDumpFile = Draft & Pick<DumpFile, 'name' | 'isAttachment'>;

/** `rest` is the conditions on `d`, and any order and limit. */
function selectDumps(session: Session, rest: Sql): Promise<Dump[]> {
  return session.all(
    sql`SELECT d.*, s."occurrenceId" FROM "Dump" d
      LEFT JOIN "SenderId" s ON s."projectId" = d."projectId" AND s."senderId" = d.uuid
      WHERE ${rest}`,
    dumpRow,
  );
}

export async function findDump(session: Session, uuid: string): Promise<Dump | undefined> {
  const isOfLive = sql`d."projectId" IN (SELECT id FROM "Project" WHERE ${IS_LIVE})`;
  return (await selectDumps(session, sql`d.uuid = ${uuid} AND ${isOfLive}`)).at(0);
}

/** A deleted project's dump keeps its uuid until it is purged. */
export async function findProjectOfDump(
  session: Session,
  uuid: string,
): Promise<number | undefined> {
  return (await session.ids(sql`SELECT "projectId" AS id FROM "Dump" WHERE uuid = ${uuid}`)).at(0);
}

export function findDumps(session: Session, ids: number[]): Promise<Dump[]> {
  return selectDumps(session, sql`d.id IN ${session.list(ids)}`);
}

export function findDumpsOfOccurrences(session: Session, occurrenceIds: number[]): Promise<Dump[]> {
  const asked = session.list(occurrenceIds);
  // Without the uuids, SQLite reads every dump.
  return selectDumps(
    session,
    sql`s."occurrenceId" IN ${asked} AND d.uuid IN (SELECT "senderId" FROM "Occurrence" WHERE id IN ${asked})`,
  );
}

export interface DumpFilter {
  projectId: number;
  state?: Dump['state'] | null;
}

function meets({ projectId, state }: DumpFilter): Sql {
  return allOf([sql`d."projectId" = ${projectId}`, state && sql`d.state = ${state}`]);
}

export function listDumps(session: Session, filter: DumpFilter, paging: Paging): Promise<Dump[]> {
  const { isPast, direction } = byId(paging, sql`d.id`);
  return selectDumps(
    session,
    sql`${meets(filter)} AND ${isPast} ORDER BY d.id ${direction} LIMIT ${paging.take}`,
  );
}

export function countDumps(session: Session, filter: DumpFilter): Promise<number> {
  return session.count(sql`FROM "Dump" d WHERE ${meets(filter)}`);
}

/** Each dump's own file comes before its attachments. */
export function filesOfDumps(session: Session, dumpIds: number[]): Promise<DumpFile[]> {
  return session.all(
    sql`SELECT a.id, a.size, f."dumpId", f.name, f."isAttachment"
      FROM "DumpFile" f JOIN "Artifact" a ON a.id = f."artifactId"
      WHERE f."dumpId" IN ${session.list(dumpIds)} ORDER BY f."isAttachment", a.id`,
    fileRow,
  );
}

export async function enqueueDump(
  session: Session,
  { projectId, uuid, fields }: Pick<Dump, 'projectId' | 'uuid' | 'fields'>,
  files: NewDumpFile[],
): Promise<void> {
  await keepProject(session, projectId);
  const times = { receivedAt: new Date(), leaseUntil: LONG_AGO };
  const { id: dumpId } = await session.prisma.dump.create({
    data: { projectId, uuid, state: 'QUEUED', fields: JSON.stringify(fields), ...times },
  });
  for (const { id, name, isAttachment, size, storedSize } of files) {
    await session.update('Artifact', [id], { kind: HELD_FILE, size, storedSize });
    await session.prisma.dumpFile.create({
      data: { artifactId: id, projectId, dumpId, name, isAttachment },
    });
  }
  session.queued.add('dumps');
}

const queueRow = z.object({ dumps: integer, bytes: integer });

/** What a project has waiting to be walked. `bytes` is as stored. */
export async function measureQueue(session: Session, projectId: number) {
  // `+ 0` keeps the planner to the index of states, as a project may have many walked dumps.
  const [row] = await session.all(
    sql`SELECT count(DISTINCT d.id) AS dumps, CAST(coalesce(sum(a."storedSize"), 0) AS BIGINT) AS bytes
      FROM "Dump" d JOIN "DumpFile" f ON f."dumpId" = d.id JOIN "Artifact" a ON a.id = f."artifactId"
      WHERE ${IS_QUEUED} AND d."projectId" + 0 = ${projectId}`,
    queueRow,
  );
  return present(row);
}

export async function hasUnwalkedDumps(
  session: Session,
  projectId: number,
  receivedBy: Date,
): Promise<boolean> {
  const queued = await session.count(sql`FROM "Dump"
    WHERE ${IS_QUEUED} AND "projectId" + 0 = ${projectId} AND "receivedAt" <= ${receivedBy}`);
  return queued > 0;
}

export interface ClaimedDump {
  dump: Dump;
  lease: Lease;
}

/** Leases the oldest free dump of the next project in turn, so that none waits for another's flood. */
export async function claimDump(
  database: Database,
  afterProjectId: number,
): Promise<ClaimedDump | undefined> {
  const next = sql`d.id = (SELECT id FROM "Dump" WHERE ${IS_QUEUED} AND ${isFree(database, DUMPS)}
    ORDER BY "projectId" <= ${afterProjectId}, "projectId", id LIMIT 1)`;
  const fence = { owner: database.serverId };
  for (;;) {
    const [dump] = await selectDumps(database, next);
    if (!dump) return undefined;
    const row = sql`id = ${dump.id} AND ${IS_QUEUED}`;
    const lease = new Lease(database, { ...DUMPS, lengthMs: LEASE_MS, row, fence });
    const isTaken = await database.write((session) =>
      lease.take(session, { attempts: sql`attempts + 1` }),
    );
    if (isTaken) return { dump, lease };
  }
}

/** For an attempt that ended through no fault of the dump, and so does not count against it. */
export function voidAttempt(session: Session, lease: Lease): Promise<boolean> {
  return lease.hold(session, { attempts: sql`attempts - 1` });
}

export async function finishDump(
  session: Session,
  id: number,
  outcome: { state: Dump['state']; problem?: string },
): Promise<void> {
  await session.update('Dump', [id], { ...outcome, owner: null });
  if (outcome.state === 'DROPPED') await releaseFiles(session, [id]);
}

/** Deletes the dumps of these occurrences. Their files are out of reach at once, and swept soon. */
export async function deleteDumpsOf(
  session: Session,
  occurrences: { projectId: number; senderId: string | null }[],
): Promise<void> {
  const rows = occurrences.flatMap(({ projectId, senderId: uuid }) =>
    uuid ? { projectId, uuid } : [],
  );
  if (rows.length === 0) return;
  const ids = await session.ids(sql`SELECT d.id FROM "Dump" d
    JOIN ${session.table(rows)} AS gone ON gone.uuid = d.uuid AND gone."projectId" = d."projectId"`);
  if (ids.length === 0) return;
  await releaseFiles(session, ids);
  await session.run(sql`DELETE FROM "Dump" WHERE id IN ${session.list(ids)}`);
}

async function releaseFiles(session: Session, dumpIds: number[]): Promise<void> {
  const ids = await session.ids(sql`DELETE FROM "DumpFile"
    WHERE "dumpId" IN ${session.list(dumpIds)} RETURNING "artifactId" AS id`);
  await session.update('Artifact', ids, { kind: LOOSE_FILE, createdAt: LONG_AGO });
  session.queued.add('looseFiles');
}

/** Deletes those of these files that no dump holds. */
export async function deleteLooseFiles(database: Database, ids: number[]): Promise<void> {
  if (ids.length === 0) return;
  const loose = sql`SELECT id FROM "Artifact" WHERE id IN ${database.list(ids)} AND kind = ${LOOSE_FILE}`;
  for (const id of await database.write((session) => session.ids(loose)))
    await deleteArtifact(database, id);
}

/** Frees the space of some released or abandoned files. */
export async function sweepLooseFiles(database: Database): Promise<void> {
  const ids = await database.ids(sql`SELECT id FROM "Artifact"
    WHERE "projectId" IN (SELECT id FROM "Project") AND kind = ${LOOSE_FILE}
      AND "createdAt" < ${new Date(Date.now() - ABANDONED_AFTER_MS)} LIMIT 100`);
  for (const id of ids) await deleteArtifact(database, id);
}
