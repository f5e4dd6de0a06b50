import type { Logger } from 'pino';
import { keepLease } from '../../jobs/keep-lease.js';
import { pause } from '../../jobs/pause.js';
import { Poller } from '../../jobs/poller.js';
import { deleteArtifact } from '../../store/artifacts/artifact-content.js';
import { listChunkIds } from '../../store/artifacts/upload-chunks.js';
import type { Database } from '../../store/db/database.js';
import {
  deleteProjectRow,
  deleteRows,
  keysOfRows,
  projectTables,
} from '../../store/projects/project-rows.js';
import { claimPurge } from '../../store/queues/sweeps.js';

const POLL_MS = 60_000;

/** The loop that deletes the rows of deleted projects. It needs no checkpoint: what is gone is not found again. */
export function projectPurger(database: Database, log: Logger): Poller {
  async function round(stopping: AbortSignal): Promise<void> {
    for (let claimed; !stopping.aborted && (claimed = await claimPurge(database));) {
      const { projectId, lease } = claimed;
      try {
        await purge(database, projectId, stopping).finally(keepLease(lease, log));
        log.info({ projectId }, 'The rows of a deleted project are gone');
      } catch (err) {
        if (stopping.aborted) return lease.release();
        // Its lease has yet to run out, so the other projects come first.
        log.warn({ err, projectId }, warning);
      }
    }
  }
  const warning = 'The purge of a deleted project will be tried again';
  return new Poller({
    round,
    everyMs: POLL_MS,
    wokenBy: { database, queue: 'deletedProjects' },
    log,
    warning,
  });
}

async function purge(database: Database, projectId: number, stopping: AbortSignal): Promise<void> {
  async function step(write: () => Promise<void>): Promise<void> {
    const started = performance.now();
    await write();
    // Intake gets half of the time.
    await pause(performance.now() - started, stopping);
    stopping.throwIfAborted();
  }
  const reader = database.forReaders();
  for (const table of projectTables()) {
    for await (const keys of keysOfRows(reader, projectId, table)) {
      stopping.throwIfAborted();
      if (keys.length > 0)
        await step(() => database.write((session) => deleteRows(session, table, keys)));
    }
  }
  for (const id of await listChunkIds(reader, projectId))
    await step(() => deleteArtifact(database, id));
  await database.write((session) => deleteProjectRow(session, projectId));
}
