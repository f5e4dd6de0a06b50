import { useState } from 'react';
import type { ListedGroup } from './use-live-groups';

/**
 * While `isHeld`, rows keep their places and only their figures change. Groups that have come since
 * wait, and those that have left stay. Another `view` starts afresh.
 */
export function useHeldRows(latest: ListedGroup[], isHeld: boolean, view: string) {
  const fresh = { view, latest, rows: latest, handled: new Set<string>() };
  const [held, setHeld] = useState(fresh);
  const listed = new Map(latest.map((group) => [group.id, group]));
  // A row that leaves by the user's own doing goes at once. Its place is kept for an undo.
  const rows = held.rows.filter(({ id }) => listed.has(id) || !held.handled.has(id));

  if (held.view !== view || (held.rows !== latest && (!isHeld || rows.length === 0))) {
    setHeld(fresh);
  } else if (held.latest !== latest) {
    setHeld({ ...held, latest, rows: held.rows.map((row) => listed.get(row.id) ?? row) });
  }

  const shown = new Set(rows.map(({ id }) => id));
  return {
    rows,
    waitingCount: latest.filter(({ id }) => !shown.has(id)).length,
    hasLeft: (id: string) => !listed.has(id),
    showLatest: () => setHeld(fresh),
    markHandled: (ids: string[]) =>
      setHeld((now) => ({ ...now, handled: new Set([...now.handled, ...ids]) })),
  };
}
