import { z } from 'zod';
import type { RunningJob } from '../../jobs/running-job.js';
import { deleteArtifact } from '../../store/artifacts/artifact-content.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { sparesOf } from '../../store/occurrences/spare-occurrences.js';
import { countStored } from '../../store/occurrences/stored-counts.js';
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
  thinned: z.array(z.object({ groupId: z.number(), keep: z.number() })).default([]),
});

/** A job holds the policy that it started with, so it must not outlive a change. */
export async function cancelRetention(transaction: ProjectTransaction): Promise<void> {
  for (const { id } of await unfinishedJobs(transaction, 'RETENTION'))
    await endJob(transaction, id, 'CANCELLED');
}

/** Besides what the policy deletes, each of the `thinned` groups loses its oldest errors. */
export async function startRetention(
  transaction: ProjectTransaction,
  {
    arrivedBy,
    extraDays = 0,
    thinned = [],
  }: Leeway & { thinned?: { groupId: number; keep: number }[] },
  actor?: string,
): Promise<number> {
  await cancelRetention(transaction);
  const given = { arrivedBy: arrivedBy.getTime(), extraDays, thinned };
  return enqueueJob(transaction, 'RETENTION', given, actor);
}

export async function runRetentionJob(
  running: RunningJob,
  policy: Policy,
  uploadKinds: string[],
): Promise<void> {
  const { job, database } = running;
  const { projectId } = job;
  const { arrivedBy, extraDays, thinned } = checkpoint.parse(job.checkpoint);
  const leeway = { arrivedBy: new Date(arrivedBy), extraDays };
  let { done } = job;
  async function prune(errors: AsyncIterable<Prunable>, keep: Policy['keepPerGroup']) {
    const pruneStep = (chosen: Prunable[]) =>
      quietStep(running, async (transaction) => {
        done += await pruneOccurrences(transaction, chosen, keep);
        return { phase: 'DELETING', done, total: done };
      });
    const due: Prunable[] = [];
    for await (const error of errors)
      if (due.push(error) === OCCURRENCES_PER_STEP) await pruneStep(due.splice(0));
    if (due.length > 0) await pruneStep(due);
  }
  await prune(dueErrors(database, projectId, policy, leeway), policy.keepPerGroup);
  for (const { groupId, keep } of thinned) await prune(excessOf(database, groupId, keep), keep);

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

/** A group's oldest errors, as many as it has over those that it keeps. */
async function* excessOf(
  database: RunningJob['database'],
  groupId: number,
  keep: number,
): AsyncGenerator<Prunable> {
  let excess = ((await countStored(database, 'groupId', [groupId])).get(groupId) ?? 0) - keep;
  for await (const { id } of sparesOf(database, groupId)) {
    if ((excess -= 1) < 0) return;
    yield { id, isExpired: false };
  }
}
