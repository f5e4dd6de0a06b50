import { comparedEnvironment } from '../../engine/grouping/environment.js';
import type { Session } from '../../store/db/session.js';
import { findGroupStates } from '../../store/groups/group-states.js';
import type { Link } from '../../store/groups/proposals.js';

/** A plugin may name any number. Only a link within one project and environment stands. */
export async function keepWithinReach(session: Session, links: Link[]): Promise<Link[]> {
  if (links.length === 0) return [];
  const ids = new Set(links.flatMap(({ groupId, otherId }) => [groupId, otherId]));
  const groups = await findGroupStates(session, [...ids]);
  return links.flatMap((link) => {
    const [own, other] = [groups.get(link.groupId), groups.get(link.otherId)];
    if (
      !own ||
      other?.projectId !== own.projectId ||
      comparedEnvironment(other.environment ?? undefined) !==
        comparedEnvironment(own.environment ?? undefined)
    )
      return [];
    return other.rootId === own.rootId ? [] : { ...link, otherId: other.rootId };
  });
}
