import { z } from 'zod';
import { scrubAgain } from '../../engine/secrets/scrub-again.js';
import { scrubAddress, scrubJson, scrubProse } from '../../engine/secrets/scrub.js';
import { USUAL_NAMES, type SecretNames } from '../../engine/secrets/secret-names.js';
import type { Json } from '../../engine/event/json.js';
import { OCCURRENCES_PER_READ } from '../../groups/regroup/history.js';
import type { Groupings } from '../../groups/regroup/regroup-job.js';
import type { RunningJob } from '../../jobs/running-job.js';
import { mapPaced } from '../../lib/pace.js';
import { lastOccurrenceId } from '../../store/occurrences/history.js';
import type { StoredError } from '../../store/occurrences/occurrence-codec.js';
import { findOccurrences, scanProject } from '../../store/occurrences/occurrences.js';
import { rewriteOccurrences } from '../../store/occurrences/rewrite-occurrences.js';
import { rewritesOfQuotes } from '../../store/projects/record-texts.js';
import { clearFindings } from '../retention/user-data/scrub-records.js';
import { requoteKeys, scrubKeys } from './scrub-keys.js';

const REWRITES_PER_STEP = 50;

/** What comes after the errors is safe to repeat. */
const checkpoint = z.object({ afterId: z.number().default(0) });

/** Scrubs what is stored as a new error would be. No error changes its key or its group. */
export async function runScrubJob(running: RunningJob, groupings: Groupings): Promise<void> {
  const { projectId } = running.job;
  const { cascade } = await groupings.carriedOver(projectId);
  const names = cascade.secretNames ?? USUAL_NAMES;
  await scrubErrors(running, names);
  await scrubKeys(running, names);
  const scrubValue = (value: Json) => scrubJson(value, { names, isInQuery: false }, 1);
  function scrub(text: string, table: string): string {
    if (table === 'Dump') return JSON.stringify(scrubValue(JSON.parse(text) as Json));
    if (table !== 'Delivery') return scrubProse(text, names);
    // An alert's fields are Sheaf's own. It keeps its shape, even if one has a secret's name.
    return JSON.stringify(JSON.parse(text), (_name, value: unknown) =>
      typeof value === 'string' ? scrubValue(value) : value,
    );
  }
  for await (const write of rewritesOfQuotes(running.database, projectId, scrub))
    await running.step((transaction) => write(transaction).then(() => ({})));
  await running.step((transaction) => clearFindings(transaction).then(() => ({})));
}

async function scrubErrors(running: RunningJob, names: SecretNames): Promise<void> {
  const { job, database } = running;
  const lastId = await lastOccurrenceId(database);
  let { done } = job;
  for (let { afterId } = checkpoint.parse(job.checkpoint); afterId < lastId;) {
    const page = await scanProject(database, job.projectId, afterId, OCCURRENCES_PER_READ);
    const found = await mapPaced(page, ({ id, error }) => (scrubbed(error, names) ? [id] : []));
    for (const ids = found.flat(); ids.length > 0;) {
      const some = ids.splice(0, REWRITES_PER_STEP);
      await running.step(async (transaction) => {
        const rewrites = [...(await findOccurrences(transaction, some)).values()].flatMap(
          (occurrence) => {
            const error = scrubbed(occurrence.error, names);
            return error ? { occurrence, error } : [];
          },
        );
        await rewriteOccurrences(transaction, rewrites);
        await requoteKeys(transaction, rewrites);
        return { done: (done += rewrites.length), total: done };
      });
    }
    afterId = page.at(-1)?.id ?? lastId;
    await running.step(() => ({ phase: 'REWRITING', checkpoint: { afterId } }));
  }
}

/** Gives nothing for an error that has no secret. */
function scrubbed(stored: StoredError, names: SecretNames): StoredError | undefined {
  const { groupedUrl, captures } = stored;
  const error = {
    ...scrubAgain(stored, names),
    groupedUrl: groupedUrl && scrubAddress(groupedUrl, names),
    captures:
      captures &&
      Object.fromEntries(
        Object.entries(captures).map(([name, text]) => [name, scrubProse(text, names)]),
      ),
  };
  return JSON.stringify(error) === JSON.stringify(stored) ? undefined : error;
}
