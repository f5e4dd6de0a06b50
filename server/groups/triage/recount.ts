import { z } from 'zod';
import type { RunningJob } from '../../jobs/running-job.js';
import { countMoreUsers } from '../../store/tallies/user-counts.js';

/** Each group records how far it has been counted, so this job needs no checkpoint of its own. */
export async function runRecountJob(running: RunningJob): Promise<void> {
  const { groupIds } = z.object({ groupIds: z.array(z.number()) }).parse(running.job.checkpoint);
  let done = 0;
  while (done < groupIds.length) {
    await running.step(async (transaction) => {
      const started = performance.now();
      for (const groupId of groupIds.slice(done)) {
        if (performance.now() - started > 20 || !(await countMoreUsers(transaction, groupId)))
          break;
        transaction.changes.push(['groupUpdated', groupId, 'rearranged']);
        done += 1;
      }
      return { done, total: groupIds.length };
    });
  }
}
