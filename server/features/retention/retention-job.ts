import { z } from 'zod';
import type { RunningJob } from '../../jobs/running-job.js';
import { deleteArtifact } from '../../store/artifacts/artifact-content.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { findUnusedUploads, oldDumps } from '../../store/projects/old-records.js';
import { deleteDumpsOf } from '../../store/queues/dumps.js';
import { endJob, enqueueJob, unfinishedJobs } from '../../store/queues/jobs.js';
import { dueErrors, type Leeway } from './due-errors.js';
import { cutoffOf, type Policy } from './policy.js';
import { pruneOccurrences, type Prunable } from './prune.js';
import { quietStep } from './quiet-step.js';
import { tidy } from './tidy.js';

const OCCURRENCES_PER_STEP = 500;

/** It needs no more: what it has deleted is not found again. */
const checkpoint = z.object({
  arrivedBy: z.number(),
  extraDays: z.number().default(0),
  thinTo: z.number().default(0),
});

/** A job holds the policy that it started with, so it must not outlive a change. */
export async function cancelRetention(transaction: ProjectTransaction): Promise<void> {
  for (const { id } of await unfinishedJobs(transaction, 'RETENTION'))
    await endJob(transaction, id, 'CANCELLED');
}

/** `thinTo` lowers `keepPerGroup` for this one job. */
export async function startRetention(
  transaction: ProjectTransaction,
  { arrivedBy, extraDays = 0, thinTo = 0 }: Leeway & { thinTo?: number },
  actor?: string,
): Promise<number> {
  await cancelRetention(transaction);
  const given = { arrivedBy: arrivedBy.getTime(), extraDays, thinTo };
  return enqueueJob(transaction, 'RETENTION', given, actor);
}

export async function runRetentionJob(
  running: RunningJob,
  given: Policy,
  uploadKinds: string[],
): Promise<void> {
  const { job, database } = running;
  const { projectId } = job;
  const { arrivedBy, extraDays, thinTo } = checkpoint.parse(job.checkpoint);
  const policy = thinTo
    ? { ...given, keepPerGroup: Math.min(given.keepPerGroup || thinTo, thinTo) }
    : given;
  const leeway = { arrivedBy: new Date(arrivedBy), extraDays };
  let { done } = job;
  const prune = (chosen: Prunable[]) =>
    quietStep(running, async (transaction) => {
      done += await pruneOccurrences(transaction, chosen, policy.keepPerGroup);
      return { phase: 'DELETING', done, total: done };
    });
  const due: Prunable[] = [];
  for await (const error of dueErrors(database, projectId, policy, leeway))
    if (due.push(error) === OCCURRENCES_PER_STEP) await prune(due.splice(0));
  if (due.length > 0) await prune(due);

  const step = (work: (transaction: ProjectTransaction) => Promise<unknown>) =>
    running.step(async (transaction) => {
      await work(transaction);
      return { phase: 'DELETING' };
    });
  for await (const dumps of oldDumps(
    database,
    projectId,
    'REPORTED',
    cutoffOf(policy.keepDumpDays),
  ))
    await step((transaction) => deleteDumpsOf(transaction, dumps));
  for (const id of await findUnusedUploads(database, projectId, cutoffOf(policy.keepUploadDays))) {
    // A file is freed outside the lock. The empty step ends a job that was cancelled.
    await running.step(() => ({}));
    await deleteArtifact(database, id);
  }
  await tidy({ database, projectId, uploadKinds, step }, policy);
}
