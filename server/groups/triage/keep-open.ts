// No change may take an open bug off the list of open groups unasked.
import type { ProjectTransaction } from '../../store/db/database.js';
import { logActivity, type Author } from '../../store/groups/activity.js';
import { findGroupStates, type GroupState } from '../../store/groups/group-states.js';
import { updateGroups } from '../../store/groups/update-groups.js';
import { parseError } from '../../engine/stacks/parse-error.js';
import { listOccurrences } from '../../store/occurrences/group-occurrences.js';
import { checkForRegression } from './regressions.js';
import { statusChanges } from './status.js';
import { currentGroups } from './targets.js';

const ERRORS_CHECKED = 1000;

/** Opens those of these groups that are not. `cause` says what gave them the errors of an open group. */
export async function keepOpen(
  transaction: ProjectTransaction,
  ids: number[],
  cause: string,
  author: Author,
): Promise<void> {
  const closed = (await currentGroups(transaction, ids)).filter(({ status }) => status !== 'OPEN');
  await updateGroups(
    transaction,
    closed.map(({ id }) => id),
    statusChanges('OPEN', [], { actor: author.actor }),
  );
  await logActivity(
    transaction,
    closed.map(({ id, status }) => ({
      groupId: id,
      kind: 'REOPENED',
      reason: `Reopened, because ${cause} gave it errors of an open group. It was ${status.toLowerCase()}.`,
      ...author,
    })),
  );
  for (const { id, status } of closed) transaction.changes.push(['groupUpdated', id, status]);
}

/** While a group is merged into another, its own status hears of no error. This tells it of the latest. */
export async function reopenIfRecurred(
  transaction: ProjectTransaction,
  ids: number[],
): Promise<void> {
  for (const group of (await findGroupStates(transaction, ids)).values()) {
    if (group.rootId !== group.id || !(group.status === 'RESOLVED' || group.invariants)) continue;
    const errors = await errorsSince(
      transaction,
      [group],
      group.statusChangedAt,
      group.invariants ? ERRORS_CHECKED : 1,
    );
    // Its watch has counted those from before the merge, and they are among these.
    const isAhead = errors.length > (group.watch?.count ?? 0) || errors.length === ERRORS_CHECKED;
    if (isAhead) await checkForRegression(transaction, { ...group, watch: null }, errors);
  }
}

/** The latest of them, oldest first. */
export async function errorsSince(
  transaction: ProjectTransaction,
  groups: GroupState[],
  since: Date | null,
  most = ERRORS_CHECKED,
) {
  if (groups.length === 0) return [];
  const take = Math.ceil(most / groups.length);
  const listed = await listOccurrences(
    transaction,
    groups.map(({ id }) => id),
    { filter: { since }, take },
  );
  return [...listed.values()].flatMap((latest) =>
    latest.toReversed().map(({ error }) => parseError(error)),
  );
}
