import { useState } from 'react';

/**
 * While `isHeld`, rows keep their places and only their figures change. Groups that have come since
 * wait, and those that have left stay. Another `view` starts afresh.
 */
export function useHeldRows<Row extends { id: string }>(
  latest: Row[],
  isHeld: boolean,
  view: string,
) {
  const fresh = { view, latest, rows: latest, handled: new Set<string>() };
  const [held, setHeld] = useState(fresh);
  const listed = new Map(latest.map((group) => [group.id, group]));
  // A row that leaves by the user's own doing goes at once. Its place is kept for an undo.
  const rows = held.rows.filter(({ id }) => listed.has(id) || !held.handled.has(id));

  if (held.view !== view || (held.rows !== latest && (!isHeld || rows.length === 0))) {
    setHeld(fresh);
  } else if (held.latest !== latest) {
    // Those that sort below all the rows, as when the next page moves up, displace none.
    const known = new Set(held.rows.map(({ id }) => id));
    const below = latest.slice(latest.findLastIndex(({ id }) => known.has(id)) + 1);
    const kept = held.rows.map((row) => listed.get(row.id) ?? row);
    // After a flood, none of the rows may be on the page, and then all its groups wait.
    setHeld({ ...held, latest, rows: below.length < latest.length ? [...kept, ...below] : kept });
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
