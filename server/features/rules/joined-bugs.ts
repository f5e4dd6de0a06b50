import type { Cascade } from '../../engine/grouping/cascade.js';
import { isLeft } from '../../groups/carry-over/left-keys.js';
import { OCCURRENCES_PER_READ, rekey, rekeyByIds } from '../../groups/regroup/history.js';
import { keepOpen } from '../../groups/triage/keep-open.js';
import type { Database } from '../../store/db/database.js';
import { findGroupStates } from '../../store/groups/group-states.js';
import { countGroups } from '../../store/groups/group-list.js';
import { findPlacements } from '../../store/keys/placements.js';
import { latestOfKeys } from '../../store/occurrences/history.js';

/** Those that had errors last. */
const MOST_KEYS = 10_000;

/**
 * With no regrouping, new rules may still send an open bug's next errors to a group that would not
 * reopen for them. This opens that group.
 */
export async function openJoinedGroups(
  database: Database,
  projectId: number,
  cascades: { before: Cascade; after: Cascade },
  actor: string,
): Promise<void> {
  if ((await countGroups(database, projectId, { status: ['RESOLVED', 'MUTED', 'ARCHIVED'] })) === 0)
    return;
  const sampleIds = (await latestOfKeys(database, projectId)).slice(0, MOST_KEYS);
  const joinedIds = new Set<number>();
  while (sampleIds.length > 0) {
    const some = await rekeyByIds(
      database,
      cascades.after,
      sampleIds.splice(0, OCCURRENCES_PER_READ),
    );
    const places = await findPlacements(
      database,
      projectId,
      some.map(({ key }) => key.hash),
    );
    const moves = some.flatMap(({ occurrence, key }) => {
      const place = places.get(key.hash);
      // A key that its errors had left takes them back to a group of their own.
      const toId = place ? !isLeft(place.carried) && place.groupId : key.targetGroupId;
      return toId && !key.isDropped && toId !== occurrence.groupId ? { occurrence, key, toId } : [];
    });
    const groups = await findGroupStates(
      database,
      moves.flatMap(({ occurrence, toId }) => [occurrence.groupId, toId]),
    );
    const live = moves.filter(
      ({ occurrence }) => groups.get(occurrence.groupId)?.status === 'OPEN',
    );
    const former = await rekey(
      cascades.before,
      live.map(({ occurrence }) => occurrence),
    );
    for (const [at, { key, toId }] of live.entries())
      if (former[at]?.key.hash !== key.hash && groups.has(toId)) joinedIds.add(toId);
  }
  if (joinedIds.size > 0)
    await database.writeProject(projectId, (transaction) =>
      keepOpen(transaction, [...joinedIds], 'a change of rules', { actor }),
    );
}
