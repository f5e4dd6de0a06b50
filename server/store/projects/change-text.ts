// SQLite's thread loads this file, so it imports nothing.
export const CHANGE_KINDS = [
  'groupCreated',
  'groupUpdated',
  'groupRegressed',
  'groupRemoved',
  'occurrenceAdded',
  'jobUpdated',
] as const;

export type ChangeKind = (typeof CHANGE_KINDS)[number];

/**
 * `rearranged` is for a group that was made or changed from known errors, as by a split. It calls
 * for no alert, and leaves the status alone. A status is the one that the group had until it was
 * triaged, regressed or was removed. What new errors do to a group has no mark.
 */
export const CHANGE_MARKS = ['rearranged', 'OPEN', 'RESOLVED', 'MUTED', 'ARCHIVED'] as const;

/** What happened, and the id of the group, occurrence or job that it happened to. */
export type Change = [kind: ChangeKind, id: number, mark?: (typeof CHANGE_MARKS)[number]];

/** One id, or the first and last of some that count up. */
type Span = number | [first: number, last: number];

export const endsOf = (ids: Span) => (typeof ids === 'number' ? ([ids, ids] as const) : ids);

/** The text of a row of the feed. It keeps the order, because cursors count places in it. */
export function encodeChanges(changes: readonly Change[]): string {
  const runs: [ChangeKind, Span[], Change[2]?][] = [];
  for (const [kind, id, mark] of changes) {
    const latest = runs.at(-1);
    if (latest?.[0] !== kind || latest[2] !== mark) {
      runs.push(mark ? [kind, [id], mark] : [kind, [id]]);
      continue;
    }
    const spans = latest[1];
    const [first, last] = endsOf(spans.at(-1) ?? id);
    if (id === last + 1) spans[spans.length - 1] = [first, id];
    else spans.push(id);
  }
  return JSON.stringify(runs);
}
