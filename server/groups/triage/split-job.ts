import { z } from 'zod';
import { parseError } from '../../engine/stacks/parse-error.js';
import type { RunningJob } from '../../jobs/running-job.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import type { Author } from '../../store/groups/activity.js';
import { findLineages, type KeyLink } from '../../store/groups/lineage.js';
import { deleteUnusedKeys } from '../../store/keys/delete-keys.js';
import { MoveDestinations } from '../../store/occurrences/move-destinations.js';
import { moveOccurrences, type Move } from '../../store/occurrences/move-occurrences.js';
import { scanKey, type Occurrence } from '../../store/occurrences/occurrences.js';
import { enqueueJob } from '../../store/queues/jobs.js';
import { Router } from '../routing/router.js';

const OCCURRENCES_PER_STEP = 250;

const checkpoint = z.object({
  keyIds: z.array(z.number()),
  after: z.tuple([z.number(), z.number()]),
  total: z.number(),
  /** The keys are those of branches, and are back in their parents' groups. Now their errors go to the parents. */
  isUndo: z.boolean().default(false),
  emptiedIds: z.array(z.number()).default(() => []),
});

export function startSplitJob(
  transaction: ProjectTransaction,
  work: Omit<z.output<typeof checkpoint>, 'after' | 'emptiedIds'>,
  { actor }: Author,
): Promise<number> {
  // Of keys that are derived from each other, the last goes first.
  const keyIds = work.isUndo ? work.keyIds.toSorted((a, b) => b - a) : work.keyIds;
  return enqueueJob(transaction, 'SPLIT', { ...work, keyIds, after: [0, 0] }, actor);
}

/** Sends the stored errors of some keys through the splits that hold now. */
export async function runSplitJob(running: RunningJob): Promise<void> {
  const state = checkpoint.parse(running.job.checkpoint);
  // Nothing says which value a pruned error had, so a split leaves those in the group.
  const destinations = state.isUndo ? new MoveDestinations() : undefined;
  let { done } = running.job;
  while (state.keyIds.length > 0) {
    await running.step(async (transaction) => {
      const [lineage] = (await findLineages(transaction, state.keyIds.slice(0, 1))).values();
      const links = lineage ? [lineage.base, ...lineage.derived] : [];
      const [key, from] = [links.at(-1), links.at(state.isUndo ? -2 : -1)];
      // A person may have parted the two since.
      const isDue = key && from?.homeId === key.homeId;
      const occurrences = isDue
        ? await scanKey(transaction, key.id, state.after, OCCURRENCES_PER_STEP)
        : [];
      if (isDue)
        await moveOccurrences(
          transaction,
          await routed(transaction, from, occurrences),
          destinations,
        );
      const last = occurrences[OCCURRENCES_PER_STEP - 1];
      if (isDue && !last && state.isUndo) state.emptiedIds.push(key.id);
      state.after = last ? [last.error.timestamp.getTime(), last.id] : [0, 0];
      if (!last) state.keyIds.shift();
      if (state.keyIds.length === 0) await deleteUnusedKeys(transaction, state.emptiedIds);
      done += occurrences.length;
      const total = state.keyIds.length > 0 ? Math.max(state.total, done) : done;
      return { checkpoint: state, phase: 'MOVING', done, total };
    });
  }
}

async function routed(
  transaction: ProjectTransaction,
  { id, homeId, groupId }: KeyLink,
  occurrences: Occurrence[],
) {
  const start = { keyId: id, homeId, groupId };
  const router = await Router.from(transaction, [start]);
  const moves: Move[] = [];
  for (const occurrence of occurrences) {
    const { error } = occurrence;
    moves.push({ occurrence, to: await router.route(start, parseError(error), error) });
  }
  return moves;
}
