// What the feed tells of a group's past, for when it is not known whether a client has that group.
import { LEVELS, rankOf } from '../../../engine/event/level.js';
import type { GroupFilter, GroupStatus } from '../../../store/groups/group-filter.js';
import type { FeedEntry } from '../feed-commit.js';

/** What happened to one group in a window of the feed. */
export interface History {
  id: number;
  firstCommit: number;
  formerStatuses: GroupStatus[];
  isCreated: boolean;
  /** It got new errors. */
  hasGrown: boolean;
  /** It may have gained or lost known errors, or keys. */
  isRearranged: boolean;
  /** An earlier version of Sheaf wrote a change, and did not say what it was. */
  isUnexplained: boolean;
}

/** New errors can make a group meet these conditions, but never fail them. */
const LASTING = [
  'environment',
  'release',
  'app',
  'groupedUrl',
  'userId',
  'tags',
  'since',
  'until',
  'text',
  'senderId',
  'words',
  'pieces',
  'together',
  'regressedIn',
] as const satisfies (keyof GroupFilter)[];

export function emptyHistory({ id, next }: FeedEntry): History {
  return {
    id,
    firstCommit: next.commit,
    formerStatuses: [],
    isCreated: false,
    hasGrown: false,
    isRearranged: false,
    isUnexplained: false,
  };
}

export function addToHistory(history: History, { kind, mark, isOfIntake }: FeedEntry): void {
  if (kind === 'groupCreated') history.isCreated = true;
  else if (mark === 'rearranged') history.isRearranged = true;
  else if (mark) {
    if (!history.formerStatuses.includes(mark)) history.formerStatuses.push(mark);
    if (kind === 'groupRemoved') history.isRearranged = true;
  } else if (kind === 'groupUpdated' && isOfIntake) history.hasGrown = true;
  else history.isUnexplained = true;
}

/** For a group that passes the filter now: whether there may have been a time when it did not. */
export function mayHaveEntered(history: History, filter: GroupFilter): boolean {
  return (
    history.isCreated ||
    history.isUnexplained ||
    history.formerStatuses.some((status) => !allows(filter, status)) ||
    (goesByErrors(filter) && (history.hasGrown || history.isRearranged))
  );
}

/**
 * For a group that fails the filter now: whether there may have been a time when it passed.
 * `now` is missing if the group is gone, and `isNear` says that it passes `loosened(filter)`.
 */
export function mayHaveLeft(
  history: History,
  filter: GroupFilter,
  now: { status: GroupStatus; isNear: boolean } | undefined,
): boolean {
  // Whatever its status: a change of that in an earlier window may have gone untold for this.
  if (history.isUnexplained || (history.isRearranged && goesByErrors(filter))) return true;
  const statuses = now ? [...history.formerStatuses, now.status] : history.formerStatuses;
  return statuses.some((status) => allows(filter, status)) && (now?.isNear ?? true);
}

/** What a group that once passed the filter still passes, after any triage and any new errors. */
export function loosened(filter: GroupFilter): GroupFilter {
  // A group's level only rises.
  const lowest = Math.min(...(filter.level ?? []).map(rankOf));
  return {
    ...Object.fromEntries(LASTING.map((name) => [name, filter[name]])),
    level: LEVELS.filter((level) => rankOf(level) >= lowest),
  };
}

function allows({ status: allowed }: GroupFilter, status: GroupStatus): boolean {
  return !allowed?.length || allowed.includes(status);
}

/** Whether it has any condition besides the status. */
function goesByErrors({ status: _status, ...others }: GroupFilter): boolean {
  return Object.values<unknown>(others).some((value) =>
    Array.isArray(value) ? value.length > 0 : value !== null && value !== undefined,
  );
}
