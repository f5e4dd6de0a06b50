import type { Session } from '../../store/db/session.js';
import { findOldCommits, findUnusedUploads, oldDumps } from '../../store/projects/old-records.js';
import { dueErrors, type Leeway } from './due-errors.js';
import { cutoffOf, type Policy } from './policy.js';

const LONGEST_COUNT_MS = 10_000;

export interface RetentionPreview {
  errorCount: number;
  groupCount: number;
  isComplete: boolean;
  dumpCount: number;
  uploadCount: number;
  commitCount: number;
}

/** What a policy would delete now. It counts with the code that the job chooses with. */
export async function previewRetention(
  session: Session,
  projectId: number,
  policy: Policy,
): Promise<RetentionPreview> {
  const deadline = performance.now() + LONGEST_COUNT_MS;
  const groupIds = new Set<number>();
  let errorCount = 0;
  let isComplete = true;
  for await (const { groupId } of dueErrors(session, projectId, policy, {
    arrivedBy: new Date(),
  })) {
    isComplete = performance.now() < deadline;
    if (!isComplete) break;
    errorCount += 1;
    groupIds.add(groupId);
  }
  let dumpCount = 0;
  for await (const dumps of oldDumps(session, projectId, 'REPORTED', cutoffOf(policy.keepDumpDays)))
    dumpCount += dumps.length;
  const uploads = await findUnusedUploads(session, projectId, cutoffOf(policy.keepUploadDays));
  const { first, end } = await findOldCommits(session, projectId, cutoffOf(policy.keepFeedDays));
  return {
    errorCount,
    groupCount: groupIds.size,
    isComplete,
    dumpCount,
    uploadCount: uploads.length,
    commitCount: end - first,
  };
}

/** Whether a job would find something to delete. */
export async function isAnythingDue(
  session: Session,
  projectId: number,
  policy: Policy,
  leeway: Leeway,
): Promise<boolean> {
  const errors = dueErrors(session, projectId, policy, leeway);
  const dumps = oldDumps(session, projectId, 'REPORTED', cutoffOf(policy.keepDumpDays));
  return (
    !(await errors.next()).done ||
    !(await dumps.next()).done ||
    (await findUnusedUploads(session, projectId, cutoffOf(policy.keepUploadDays))).length > 0
  );
}
