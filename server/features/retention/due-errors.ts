import type { Session } from '../../store/db/session.js';
import { keyPages } from '../../store/keys/key-pages.js';
import {
  findGroupsWithOldSpares,
  findLargeGroups,
  sparesOf,
} from '../../store/occurrences/spare-occurrences.js';
import { countStored } from '../../store/occurrences/stored-counts.js';
import { cutoffOf, type Policy } from './policy.js';
import type { Prunable } from './prune.js';

export interface DueError extends Prunable {
  groupId: number;
}

/** What is left for later, although the policy deletes it. */
export interface Leeway {
  /** Errors that arrived after this. */
  arrivedBy: Date;
  /** Errors that expired less than this many days ago. */
  extraDays?: number;
}

/**
 * The occurrences that a policy deletes, group by group. A group with none costs no read of its
 * occurrences beyond one entry of an index.
 */
export async function* dueErrors(
  session: Session,
  projectId: number,
  { keepDays, keepPerGroup }: Policy,
  { arrivedBy, extraDays = 0 }: Leeway,
): AsyncGenerator<DueError> {
  if (keepDays === 0 && keepPerGroup === 0) return;
  const cutoff = cutoffOf(keepDays && keepDays + extraDays);
  const seen = new Set<number>();
  for await (const keys of keyPages(session, projectId)) {
    const unseen = (ids: number[]) => ids.filter((id) => !seen.has(id));
    const old = unseen(keepDays > 0 ? await findGroupsWithOldSpares(session, keys, cutoff) : []);
    const large = unseen(
      keepPerGroup > 0 ? await findLargeGroups(session, keys, keepPerGroup) : [],
    );
    const stored = await countStored(session, 'groupId', large);
    const excessOf = (id: number) => Math.max((stored.get(id) ?? 0) - keepPerGroup, 0);
    for (const groupId of new Set([...old, ...large.filter((id) => excessOf(id) > 0)])) {
      seen.add(groupId);
      let excess = excessOf(groupId);
      for await (const { id, timestamp, receivedAt } of sparesOf(session, groupId)) {
        if (excess <= 0 && timestamp >= cutoff) break;
        // A device with a wrong clock, or an import, sends errors that are old on arrival.
        const isExpired = timestamp < cutoff && receivedAt < cutoff;
        if (isExpired || (excess > 0 && receivedAt <= arrivedBy)) yield { id, groupId, isExpired };
        excess -= 1;
      }
    }
  }
}
