import { z } from 'zod';
import { carryOverAgain } from '../../../groups/carry-over/carry-over.js';
import type { Groupings } from '../../../groups/regroup/regroup-job.js';
import type { RunningJob } from '../../../jobs/running-job.js';
import { deleteArtifact } from '../../../store/artifacts/artifact-content.js';
import type { ProjectTransaction } from '../../../store/db/database.js';
import { countExistingKeys } from '../../../store/keys/keys.js';
import { findReleasedFiles } from '../../../store/projects/old-records.js';
import { outdateCascades } from '../../../store/projects/projects.js';
import { hasUnwalkedDumps } from '../../../store/queues/dumps.js';
import { clearCheckpoint, enqueueJob, failedJobs } from '../../../store/queues/jobs.js';
import { deleteUnusedReleases } from '../../../store/releases/releases.js';
import { quietStep, stepWhenClear } from '../quiet-step.js';
import { deleteStored, disownPruned } from './delete-errors.js';
import { findTitledAfter } from './group-titles.js';
import {
  findUnheldSplits,
  forgetKeptValues,
  lostTexts,
  removeEmptied,
  retitleHomes,
} from './rewrite-groups.js';
import { applyRewrites, planRewrites } from './rewrite-keys.js';
import { joinLeads, leads, survey, type Leads } from './survey.js';
import * as records from './scrub-records.js';

const OCCURRENCES_PER_STEP = 250;
const KEYS_PER_STEP = 100;
/** Errors may move or arrive during a pass. A user who goes on sending must not keep it going. */
const MOST_PASSES = 4;

const NO_LEADS: Leads = {
  suspects: [],
  groupIds: [],
  groupTitles: [],
  titledHomes: [],
  splitIds: [],
  branchIds: [],
};

/** The job's last step blanks it. Until then every step is safe to repeat. */
const checkpoint = z.object({ userId: z.string().optional(), leads: leads.default(NO_LEADS) });

/** It takes over the leads of the user's failed jobs: the errors that gave them may be gone. */
export async function startUserDeletion(
  transaction: ProjectTransaction,
  userId: string,
  actor?: string,
): Promise<number> {
  let known = NO_LEADS;
  for (const job of await failedJobs(transaction, 'USER_DELETION')) {
    const left = checkpoint.parse(job.checkpoint);
    if (left.userId !== userId) continue;
    known = joinLeads(known, left.leads);
    await clearCheckpoint(transaction, job.id);
  }
  return enqueueJob(transaction, 'USER_DELETION', { userId, leads: known }, actor);
}

export async function runUserDeletionJob(running: RunningJob, groupings: Groupings): Promise<void> {
  const { userId, leads: known } = checkpoint.parse(running.job.checkpoint);
  if (userId === undefined) return;
  const found = await deleteErrors(running, groupings, userId, known);
  await rewriteText(running, groupings, userId, found);
  await running.step(() => ({ checkpoint: {} }));
}

async function deleteErrors(
  running: RunningJob,
  groupings: Groupings,
  userId: string,
  known: Leads,
): Promise<Leads> {
  const { job, database } = running;
  const { projectId } = job;
  // Whose a dump is may be known only once it has been walked.
  await stepWhenClear(
    running,
    (transaction) => hasUnwalkedDumps(transaction, projectId, job.createdAt),
    () => ({ phase: 'READING' }),
  );
  let found = known;
  let { done } = job;
  for (let pass = 0; pass < MOST_PASSES; pass += 1) {
    await quietStep(running, () => ({}));
    const { occurrenceIds, pruned, ...more } = await survey(database, projectId, userId);
    const { cascade } = await groupings.current(projectId);
    const titledHomes = await findTitledAfter(database, cascade, { ...more, occurrenceIds });
    found = joinLeads(found, { ...more, titledHomes });
    const total = done + occurrenceIds.length;
    const state = { userId, leads: found };
    await running.step(() => ({ checkpoint: state, phase: 'DELETING', total }));
    if (more.groupIds.length === 0) break;
    for (const ids of chunksOf(occurrenceIds, OCCURRENCES_PER_STEP)) {
      await quietStep(running, async (transaction) => {
        done += await deleteStored(transaction, ids);
        return { phase: 'DELETING', done };
      });
    }
    for (const share of pruned) {
      await quietStep(running, async (transaction) => {
        await disownPruned(transaction, userId, share);
        return {};
      });
    }
  }
  for (const id of await findReleasedFiles(database, projectId)) await deleteArtifact(database, id);
  return found;
}

async function rewriteText(
  running: RunningJob,
  groupings: Groupings,
  userId: string,
  found: Leads,
) {
  const { job, database } = running;
  const { projectId } = job;
  const step = (work: (transaction: ProjectTransaction) => Promise<unknown>) =>
    quietStep(running, async (transaction) => {
      await work(transaction);
      return { phase: 'REWRITING' };
    });

  const scrubbing = { database, projectId, userId, step };
  await records.scrubValues(scrubbing);

  const latestFirst = found.suspects.map(({ id }) => id).toSorted((a, b) => b - a);
  const { cascade } = await groupings.current(projectId);
  for (const keyIds of chunksOf(latestFirst, KEYS_PER_STEP)) {
    const rewrites = await planRewrites(database, projectId, cascade, keyIds);
    await step(async (transaction) => {
      if (await applyRewrites(transaction, rewrites)) await outdateCascades(transaction);
    });
  }

  const headings = [
    ...found.suspects,
    ...found.titledHomes.map((home) => ({ ...home, culprit: null })),
  ];
  const texts = headings.flatMap(({ title, culprit }) => [title, culprit]);
  const lostByKeys = await lostTexts(database, projectId, texts, 'keys');
  const tainted = new Set(
    headings
      .filter(({ title, culprit }) => lostByKeys.has(title) || lostByKeys.has(culprit ?? title))
      .map(({ homeId }) => homeId),
  );
  const homeIds = [
    ...new Set([...headings.map(({ homeId }) => homeId), ...found.groupIds, ...found.branchIds]),
  ];
  for (const ids of chunksOf(homeIds, KEYS_PER_STEP))
    await step((transaction) => retitleHomes(transaction, ids, tainted));
  for (const ids of chunksOf(found.groupIds, KEYS_PER_STEP))
    await step((transaction) => removeEmptied(transaction, ids));

  const lost = await lostTexts(
    database,
    projectId,
    [...texts, ...found.groupTitles],
    'keys and groups',
  );
  const splits = await findUnheldSplits(database, projectId, found.splitIds);
  await records.scrubActivity(scrubbing, new Set([...lost, ...splits.map((one) => one.keptValue)]));
  await records.scrubDeliveries(scrubbing, lost);
  await records.scrubDroppedDumps(scrubbing);
  await records.scrubWatches(scrubbing);
  await step(async (transaction) => {
    await forgetKeptValues(
      transaction,
      splits.map(({ id }) => id),
    );
    if (found.groupIds.length > 0) {
      await records.clearFindings(transaction);
      await deleteUnusedReleases(transaction);
    }
    const left = await countExistingKeys(transaction, latestFirst);
    if (left < latestFirst.length) await carryOverAgain(transaction, cascade);
  });
}

function* chunksOf<Item>(items: Item[], size: number): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}
