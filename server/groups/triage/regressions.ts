import type { ErrorEvent } from '../../engine/event/error-event.js';
import { userDigest } from '../../engine/event/user-digest.js';
import { ensureAssigneeWebhook } from '../../store/alerts/assignees.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { logActivity } from '../../store/groups/activity.js';
import type { GroupState, Watch } from '../../store/groups/group-states.js';
import { reopenGroup, updateGroups } from '../../store/groups/update-groups.js';
import {
  awaitsNextRelease,
  describeInvariant,
  firstViolated,
  mostUsersNeeded,
  type Invariant,
} from '../invariants/index.js';
import { findNextReleases } from './next-release.js';

interface Finding {
  regression?: { reason: string; violated?: Invariant; cause: ErrorEvent };
  watch?: Watch;
}

/** Reopens a resolved or muted group if these new errors call for it. `errorIds` are their occurrences. */
export async function checkForRegression(
  transaction: ProjectTransaction,
  group: GroupState,
  errors: ErrorEvent[],
  errorIds: (number | undefined)[] = [],
): Promise<void> {
  const { regression, watch } = group.invariants
    ? await checkInvariants(transaction, group, group.invariants, errors)
    : checkPlain(group, errors);
  if (watch) await updateGroups(transaction, [group.id], { watch });
  if (!regression) return;
  const violated = regression.violated ? JSON.stringify(regression.violated) : null;
  await reopenGroup(transaction, group.id, violated);
  await logActivity(transaction, [
    {
      groupId: group.id,
      kind: 'REGRESSED',
      reason: regression.reason,
      release: regression.cause.release,
      errorId: errorIds[errors.indexOf(regression.cause)],
    },
  ]);
  await ensureAssigneeWebhook(transaction, group.id);
  transaction.changes.push(['groupRegressed', group.id, group.status]);
}

function checkPlain({ status, statusChangedAt }: GroupState, errors: ErrorEvent[]): Finding {
  // An error that happened before the fix, and only arrives now, says nothing about the fix.
  const again =
    status === 'RESOLVED' && errors.find(({ timestamp }) => timestamp >= (statusChangedAt ?? 0));
  if (!again) return {};
  return {
    regression: {
      reason: `${reopenedBy(again)} Seen again after it was resolved.`,
      cause: again,
    },
  };
}

/** It quotes no message, which would outlast the error and its user. */
function reopenedBy({ id, release, timestamp }: ErrorEvent): string {
  const which = id
    ? `the error ${id}`
    : `an error of ${timestamp.toISOString().slice(0, 19).replace('T', ' ')} UTC`;
  return `Reopened by ${which}${release ? `, in release ${release}` : ''}.`;
}

async function checkInvariants(
  transaction: ProjectTransaction,
  group: GroupState,
  stored: string,
  errors: ErrorEvent[],
): Promise<Finding> {
  // setStatus stored them after checking them.
  const invariants = JSON.parse(stored) as Invariant[];
  const usersNeeded = mostUsersNeeded(invariants);
  const nextReleases = awaitsNextRelease(invariants)
    ? await findNextReleases(
        transaction,
        group.projectId,
        errors,
        group.statusChangedAt ?? new Date(0),
      )
    : undefined;
  const users = new Set(group.watch?.users);
  let count = group.watch?.count ?? 0;
  for (const error of errors) {
    count += 1;
    if (error.userId !== undefined && users.size < usersNeeded) {
      users.add(userDigest(error.userId));
    }
    const violated = firstViolated(invariants, error, { count, users: users.size, nextReleases });
    if (violated) {
      const was = group.status.toLowerCase();
      return {
        regression: {
          violated,
          cause: error,
          reason: `${reopenedBy(error)} It was ${was} until ${describeInvariant(violated)}.`,
        },
      };
    }
  }
  return { watch: { count, users: [...users] } };
}
