import type { Retention } from './features/retention/retention.js';
import { runUserDeletionJob } from './features/retention/user-data/deletion-job.js';
import { runScrubJob } from './features/secrets/scrub-job.js';
import { runCarryOverJob } from './groups/carry-over/carry-over.js';
import { runSymbolicateJob, type Symbolicating } from './groups/late-frames/symbolicate-job.js';
import { runRegroupJob, type Groupings } from './groups/regroup/regroup-job.js';
import { runPurgeJob } from './groups/triage/delete.js';
import { runRecountJob } from './groups/triage/recount.js';
import { runSplitJob } from './groups/triage/split-job.js';
import type { JobHandler } from './jobs/running-job.js';
import type { JobKind } from './store/queues/jobs.js';

export function jobHandlers(
  groupings: Groupings,
  symbolicator: Symbolicating,
  retention: Retention,
): Record<JobKind, JobHandler> {
  return {
    REGROUP: (job) => runRegroupJob(job, groupings),
    CARRY_OVER: (job) => runCarryOverJob(job, groupings),
    SYMBOLICATE: (job) => runSymbolicateJob(job, groupings, symbolicator),
    SPLIT: runSplitJob,
    PURGE: runPurgeJob,
    RETENTION: (job) => retention.runJob(job),
    USER_DELETION: (job) => runUserDeletionJob(job, groupings),
    RECOUNT: runRecountJob,
    SCRUB: (job) => runScrubJob(job, groupings),
  };
}
