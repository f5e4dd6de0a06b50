import { z } from 'zod';
import type { Json } from '../../engine/event/json.js';
import type { Database, ProjectTransaction } from '../db/database.js';
import { present, type Session } from '../db/session.js';
import { flag, integer, join, ownJson, sql, time, type Sql } from '../db/sql.js';
import { trueActorSchema, type TrueActor } from '../db/true-actor.js';
import { isFree, Lease, type LeasedTable } from './lease.js';

export const JOB_KINDS = [
  'REGROUP',
  'CARRY_OVER',
  'SPLIT',
  'PURGE',
  'RETENTION',
  'USER_DELETION',
  'RECOUNT',
  'SYMBOLICATE',
  'SCRUB',
] as const;
export const JOB_STATES = ['QUEUED', 'RUNNING', 'DONE', 'CANCELLED', 'FAILED'] as const;

const jobRow = z.object({
  id: integer,
  projectId: integer,
  kind: z.enum(JOB_KINDS),
  state: z.enum(JOB_STATES),
  checkpoint: ownJson<unknown>(),
  phase: z.string().nullable(),
  done: integer,
  total: integer,
  error: z.string().nullable(),
  startedBy: z.string().nullable(),
  owner: z.string().nullable(),
  leaseUntil: time.nullable(),
  createdAt: time,
  finishedAt: time.nullable(),
});

export type Job = z.output<typeof jobRow>;
export type JobKind = Job['kind'];

/** In one project, the jobs of a lane wait for each other. */
export const LANES: Record<JobKind, 'rearranging' | 'deleting' | 'counting'> = {
  REGROUP: 'rearranging',
  CARRY_OVER: 'rearranging',
  SPLIT: 'rearranging',
  SYMBOLICATE: 'rearranging',
  SCRUB: 'rearranging',
  PURGE: 'deleting',
  RETENTION: 'deleting',
  USER_DELETION: 'deleting',
  RECOUNT: 'counting',
};

const REARRANGING = JOB_KINDS.filter((kind) => LANES[kind] === 'rearranging');

type Checkpoint = Record<string, Json | undefined>;

/** What a step of a job has achieved. What is left out stays as it is. */
export interface Progress {
  /** What the handler gets if it has to start again. */
  checkpoint?: Checkpoint;
  phase?: string;
  done?: number;
  total?: number;
}

const JOBS: LeasedTable = { table: 'Job', until: 'leaseUntil' };
const LEASE_MS = 6000;

export const IS_UNFINISHED = sql`state IN ('QUEUED', 'RUNNING')`;

function selectJobs(session: Session, clauses: Sql): Promise<Job[]> {
  return session.all(sql`SELECT * FROM "Job" ${clauses}`, jobRow);
}

export async function findJobs(
  session: Session,
  ids: readonly number[],
): Promise<Map<number, Job>> {
  const jobs = await selectJobs(session, sql`WHERE id IN ${session.list(ids)}`);
  return new Map(jobs.map((job) => [job.id, job]));
}

export function listLatestJobs(session: Session, projectId: number, take: number): Promise<Job[]> {
  return selectJobs(session, sql`WHERE "projectId" = ${projectId} ORDER BY id DESC LIMIT ${take}`);
}

const queuedRow = jobRow.pick({ id: true, projectId: true, kind: true }).extend({ isFree: flag });

export type QueuedJob = z.output<typeof queuedRow>;

/** The unfinished jobs of all projects, oldest first. */
export function listJobQueue(session: Session): Promise<QueuedJob[]> {
  return session.all(
    sql`SELECT id, "projectId", kind, ${isFree(session, JOBS)} AS "isFree" FROM "Job"
      WHERE ${IS_UNFINISHED} ORDER BY id`,
    queuedRow,
  );
}

/** Whether a live server is running a job that moves the project's errors between keys. */
export async function isRearranging(transaction: ProjectTransaction): Promise<boolean> {
  const running = await transaction.count(sql`FROM "Job"
    WHERE state = 'RUNNING' AND NOT ${isFree(transaction, JOBS)}
      AND "projectId" + 0 = ${transaction.project.id} AND kind IN (${join(REARRANGING)})`);
  return running > 0;
}

export function unfinishedJobs(transaction: ProjectTransaction, kind: JobKind): Promise<Job[]> {
  return selectJobs(
    transaction,
    sql`WHERE ${IS_UNFINISHED} AND "projectId" = ${transaction.project.id} AND kind = ${kind}`,
  );
}

export function failedJobs(transaction: ProjectTransaction, kind: JobKind): Promise<Job[]> {
  return selectJobs(
    transaction,
    sql`WHERE "projectId" = ${transaction.project.id} AND kind = ${kind} AND state = 'FAILED'`,
  );
}

export function clearCheckpoint(session: Session, id: number): Promise<void> {
  return session.update('Job', [id], { checkpoint: '{}' });
}

/** Whose request started a job is kept in each of its checkpoints, beside what its handler needs. */
function encodeCheckpoint({ trueActor }: ProjectTransaction, checkpoint: Checkpoint): string {
  return JSON.stringify({ ...checkpoint, trueActor });
}

export function trueActorOf({ checkpoint }: Job): TrueActor | undefined {
  return z.object({ trueActor: trueActorSchema }).safeParse(checkpoint).data?.trueActor;
}

/** The job exists only if the transaction commits. Gives its id. */
export async function enqueueJob(
  transaction: ProjectTransaction,
  kind: JobKind,
  checkpoint: Checkpoint,
  startedBy?: string,
): Promise<number> {
  const [id] = present((await transaction.withNewIds('Job', [kind]))[0]);
  const { id: projectId } = transaction.project;
  await transaction.insert('Job', [
    {
      id,
      projectId,
      kind,
      state: 'QUEUED',
      checkpoint: encodeCheckpoint(transaction, checkpoint),
      startedBy,
      createdAt: new Date(),
    },
  ]);
  transaction.changes.push(['jobUpdated', id]);
  transaction.queued.add('jobs');
  return id;
}

export interface ClaimedJob {
  job: Job;
  /** It is lost once the job has ended, as by being cancelled. */
  lease: Lease;
}

/** Gives nothing if the job has ended, or another server got there first. */
export function claimJob(
  database: Database,
  { id, projectId }: QueuedJob,
): Promise<ClaimedJob | undefined> {
  const row = sql`id = ${id} AND ${IS_UNFINISHED}`;
  const fence = { owner: database.serverId };
  const lease = new Lease(database, { ...JOBS, lengthMs: LEASE_MS, row, fence });
  return database.writeProject(projectId, async (transaction) => {
    if (!(await lease.take(transaction, { state: 'RUNNING' }))) return undefined;
    return { job: present((await findJobs(transaction, [id])).get(id)), lease };
  });
}

export async function saveProgress(
  transaction: ProjectTransaction,
  id: number,
  { checkpoint, ...shown }: Progress,
): Promise<void> {
  const stored = checkpoint && encodeCheckpoint(transaction, checkpoint);
  await transaction.update('Job', [id], { ...shown, checkpoint: stored });
  transaction.changes.push(['jobUpdated', id]);
}

/** Does nothing to a job that has ended already. */
export async function endJob(
  transaction: ProjectTransaction,
  id: number,
  state: 'DONE' | 'CANCELLED' | 'FAILED',
  error: string | null = null,
): Promise<void> {
  const ended =
    await transaction.run(sql`UPDATE "Job" SET state = ${state}, error = ${error}, "finishedAt" = ${new Date()}
    WHERE id = ${id} AND ${IS_UNFINISHED}`);
  if (ended === 0) return;
  transaction.changes.push(['jobUpdated', id]);
  // The next job of its lane is due now.
  transaction.queued.add('jobs');
}
