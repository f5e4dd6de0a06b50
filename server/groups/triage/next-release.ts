import type { ErrorEvent } from '../../engine/event/error-event.js';
import { mapPaced } from '../../lib/pace.js';
import type { Session } from '../../store/db/session.js';
import { orderReleases } from '../../store/releases/release-order.js';
import { findNamedReleases, listReleases } from '../../store/releases/releases.js';

/** Those of the errors' releases that are later than all which the project had at a time. */
export async function findNextReleases(
  session: Session,
  projectId: number,
  errors: ErrorEvent[],
  time: Date,
): Promise<Set<string>> {
  const seen = new Map<string, Date>();
  const note = (name: string, at: Date) => at < (seen.get(name) ?? Infinity) && seen.set(name, at);
  for (const { release, timestamp } of errors) if (release) note(release, timestamp);
  for (const { name, firstSeen, createdAt } of await findNamedReleases(session, projectId, [
    ...seen.keys(),
  ])) {
    if (createdAt <= time) seen.delete(name);
    else note(name, firstSeen);
  }
  if (seen.size === 0) return new Set();
  const had = (await listReleases(session, projectId)).filter(({ createdAt }) => createdAt <= time);
  const id = Number.MAX_SAFE_INTEGER;
  const later = await mapPaced([...seen], ([name, firstSeen]) =>
    orderReleases([...had, { name, firstSeen, id }]).at(-1)?.id === id ? name : [],
  );
  return new Set(later.flat());
}
