import type { ProjectTransaction } from '../../store/db/database.js';
import { logActivity, type Author } from '../../store/groups/activity.js';
import type { GroupStatus } from '../../store/groups/group-filter.js';
import { updateGroups } from '../../store/groups/update-groups.js';
import { describeInvariant, type Invariant } from '../invariants/index.js';
import { currentGroup, currentGroups } from './targets.js';

const VERBS = { OPEN: 'Reopened', RESOLVED: 'Resolved', MUTED: 'Muted', ARCHIVED: 'Archived' };

/** Gives the ids that the groups have now. */
export async function setStatus(
  transaction: ProjectTransaction,
  groupIds: number[],
  status: GroupStatus,
  until: Invariant[],
  author: Author,
): Promise<number[]> {
  const groups = await currentGroups(transaction, groupIds);
  const ids = groups.map(({ id }) => id);
  await updateGroups(transaction, ids, statusChanges(status, until, author));
  const condition = until.length > 0 ? ` until ${until.map(describeInvariant).join(', or ')}` : '';
  const kind = status === 'OPEN' ? 'REOPENED' : status;
  await logActivity(
    transaction,
    ids.map((groupId) => ({ groupId, kind, reason: `${VERBS[status]}${condition}.`, ...author })),
  );
  for (const group of groups) transaction.changes.push(['groupUpdated', group.id, group.status]);
  return ids;
}

export function statusChanges(status: GroupStatus, until: Invariant[], author: Author) {
  return {
    status,
    statusChangedAt: new Date(),
    statusChangedBy: author.actor ?? null,
    statusNote: author.note ?? null,
    invariants: until.length > 0 ? JSON.stringify(until) : null,
    watch: null,
  };
}

export async function addNote(
  transaction: ProjectTransaction,
  id: number,
  author: Author,
): Promise<number> {
  const { id: groupId, status } = await currentGroup(transaction, id);
  await logActivity(transaction, [{ groupId, kind: 'NOTED', reason: 'Added a note.', ...author }]);
  transaction.changes.push(['groupUpdated', groupId, status]);
  return groupId;
}
