import { z } from 'zod';
import type { RunningJob } from '../../jobs/running-job.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { findGroupStates } from '../../store/groups/group-states.js';
import { deleteTrees } from '../../store/groups/merge-trees.js';
import { purgeKeys } from '../../store/occurrences/purge.js';
import { outdateCascades } from '../../store/projects/projects.js';
import { enqueueJob } from '../../store/queues/jobs.js';
import { deleteUnusedReleases, findReleaseNames } from '../../store/releases/releases.js';
import { keepRoutes } from '../routing/keep-routes.js';
import { currentGroups, refuseWhilePlanning } from './targets.js';

/** The groups are gone at once. Their occurrences, which nothing leads to now, are purged by a job. */
export async function deleteGroups(
  transaction: ProjectTransaction,
  groupIds: number[],
  actor?: string,
): Promise<number[]> {
  await refuseWhilePlanning(transaction);
  const ids = (await currentGroups(transaction, groupIds)).map(({ id }) => id);
  await removeGroups(transaction, ids, actor);
  return ids;
}

/** Each must be the top of its merge tree. */
export async function removeGroups(
  transaction: ProjectTransaction,
  ids: number[],
  actor?: string,
): Promise<void> {
  const groups = await findGroupStates(transaction, ids);
  await keepRoutes(transaction, ids);
  const releases = await findReleaseNames(transaction, ids);
  const keyIds = await deleteTrees(transaction, ids);
  await deleteUnusedReleases(transaction, releases);
  await outdateCascades(transaction);
  await enqueueJob(transaction, 'PURGE', { keyIds }, actor);
  for (const id of ids) transaction.changes.push(['groupRemoved', id, groups.get(id)?.status]);
}

const KEYS_PER_STEP = 50;

export async function runPurgeJob(running: RunningJob): Promise<void> {
  const { keyIds } = z.object({ keyIds: z.array(z.number()) }).parse(running.job.checkpoint);
  let { done } = running.job;
  while (keyIds.length > 0) {
    await running.step(async (transaction) => {
      const { deleted, isFinished } = await purgeKeys(transaction, keyIds.slice(0, KEYS_PER_STEP));
      if (isFinished) keyIds.splice(0, KEYS_PER_STEP);
      done += deleted;
      return { checkpoint: { keyIds }, done, total: done };
    });
  }
}
