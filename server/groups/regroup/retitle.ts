import type { ProjectTransaction } from '../../store/db/database.js';
import { present, type Session } from '../../store/db/session.js';
import { findGroupStates } from '../../store/groups/group-states.js';
import { findFirstDerivedKeyIds, findLineages } from '../../store/groups/lineage.js';
import { updateGroups } from '../../store/groups/update-groups.js';
import { findKeys } from '../../store/keys/keys.js';
import { branchTitle } from '../routing/split-value.js';
import type { Plan } from './plan.js';

export interface Heading {
  homeId: number;
  title: string;
  culprit: string | null;
}

/** What new plugin versions call the groups, including those whose keys a plan leaves as they are. */
export function newHeadings({ clusters, frozenKeyIds, lineages, groups }: Plan): Heading[] {
  const flows = new Map<number, { title: string; culprit?: string }>();
  for (const { flow } of clusters.flatMap(({ members }) => members))
    for (const keyId of flow.sources.keys()) {
      const { base } = present(lineages.get(keyId));
      if (frozenKeyIds.has(keyId) && base.parentKeyId === null) flows.set(base.homeId, flow);
    }
  for (const { homeId, isGuest, title, members } of clusters)
    if (homeId !== undefined && !isGuest) flows.set(homeId, { ...present(members[0]).flow, title });
  return [...flows].flatMap(([homeId, { title, culprit = null }]) => {
    const home = groups.get(homeId);
    const isChanged = home && (home.title !== title || home.culprit !== culprit);
    return isChanged ? { homeId, title, culprit } : [];
  });
}

/** The same for branches and successors, after their oldest keys. Their errors must have moved by now. */
export async function newBranchHeadings(session: Session, projectId: number): Promise<Heading[]> {
  const keyIds = await findFirstDerivedKeyIds(session, projectId);
  const [keys, lineages] = [await findKeys(session, keyIds), await findLineages(session, keyIds)];
  const groups = await findGroupStates(
    session,
    [...lineages.values()].flatMap(({ base, derived }) => [
      base.groupId,
      ...derived.flatMap(({ viaGroupId }) => viaGroupId ?? []),
    ]),
  );
  return [...keys.values()].flatMap(({ id, homeId, title, culprit, explanation }) => {
    const lineage = lineages.get(id);
    // A branch may be named after the title that a person gave its origin.
    if (!lineage || groups.get(lineage.base.groupId)?.pinnedTitle) return [];
    const parts = explanation.parts
      .slice(-lineage.derived.length)
      .filter((_part, at) => groups.get(lineage.derived[at]?.viaGroupId ?? 0)?.branchOfSplitId);
    return { homeId, title: parts.reduce(branchTitle, title), culprit };
  });
}

export async function retitle(transaction: ProjectTransaction, headings: Heading[]): Promise<void> {
  for (const { homeId, title, culprit } of headings)
    await updateGroups(transaction, [homeId], { title, culprit });
  const groups = await findGroupStates(
    transaction,
    headings.map(({ homeId }) => homeId),
  );
  for (const { rootId } of groups.values())
    transaction.changes.push(['groupUpdated', rootId, 'rearranged']);
}
