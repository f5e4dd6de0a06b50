import { setImmediate } from 'node:timers/promises';
import { parseError } from '../../../engine/stacks/parse-error.js';
import { branchTitle, splitValueOf } from '../../../groups/routing/split-value.js';
import { removeGroups } from '../../../groups/triage/delete.js';
import type { ProjectTransaction } from '../../../store/db/database.js';
import type { Session } from '../../../store/db/session.js';
import { replaceBranchReason } from '../../../store/groups/activity.js';
import { findGroupStates, findSplitStates } from '../../../store/groups/group-states.js';
import { findSplits, setKeptValue } from '../../../store/groups/splits.js';
import { updateGroups } from '../../../store/groups/update-groups.js';
import { findLeadingKey } from '../../../store/keys/homes.js';
import { keyPages } from '../../../store/keys/key-pages.js';
import { listKeyTitles } from '../../../store/keys/key-texts.js';
import { listOccurrences } from '../../../store/occurrences/group-occurrences.js';
import { OVERFLOW } from '../../../store/tallies/facets.js';
import { DELETED_TEXT } from './rewrite-keys.js';

const ERRORS_PER_SPLIT = 100;

/** Those of these titles and culprits that no key has any more, nor, if asked, the group of any. */
export async function lostTexts(
  session: Session,
  projectId: number,
  texts: (string | null)[],
  among: 'keys' | 'keys and groups',
): Promise<Set<string>> {
  const lost = new Set(texts.filter((text) => text !== null));
  if (lost.size === 0) return lost;
  for await (const keys of keyPages(session, projectId)) {
    for (const { title, culprit, homeTitle } of await listKeyTitles(session, keys))
      for (const text of [title, culprit ?? title, among === 'keys' ? title : homeTitle])
        lost.delete(text);
  }
  return lost;
}

/**
 * Retitles the homes that are left with no key, and those in `tainted`, after their oldest key with
 * errors. A branch with no key loses its value too, and so does the activity that began it.
 */
export async function retitleHomes(
  transaction: ProjectTransaction,
  homeIds: number[],
  tainted: Set<number>,
): Promise<void> {
  for (const { id, rootId, branchOfSplitId } of (
    await findGroupStates(transaction, homeIds)
  ).values()) {
    const key = await findLeadingKey(transaction, { id, rootId });
    const isInhabited = key?.homeId === id;
    if (isInhabited && !tainted.has(id)) continue;
    const part = isInhabited && branchOfSplitId !== null && key.explanation.parts.at(-1);
    const title = key?.title ?? DELETED_TEXT;
    await updateGroups(transaction, [id], {
      title: part ? branchTitle(title, part) : title,
      culprit: key?.culprit ?? null,
      ...(!isInhabited && { branchOfSplitId: null, branchValue: null }),
    });
    if (!isInhabited && branchOfSplitId !== null)
      await replaceBranchReason(transaction, id, `${DELETED_TEXT}.`);
    transaction.changes.push(['groupUpdated', rootId, 'rearranged']);
  }
}

/** Deletes those of these groups that have no errors left. */
export async function removeEmptied(transaction: ProjectTransaction, groupIds: number[]) {
  const states = await findGroupStates(transaction, groupIds);
  const ids = [...states.values()]
    .filter(({ id, rootId, count }) => id === rootId && count === 0)
    .map(({ id }) => id);
  if (ids.length > 0) await removeGroups(transaction, ids);
}

/** The splits whose kept value none of their groups' latest errors has any more. */
export async function findUnheldSplits(session: Session, projectId: number, splitIds: number[]) {
  const splits = await findSplits(session, splitIds);
  if (splits.length === 0) return [];
  const homes = await findSplitStates(session, projectId);
  const unheld = [];
  for (const split of splits) {
    await setImmediate();
    const ids = [...homes.values()].flatMap((home) =>
      home.splitIds.includes(split.id) ? home.rootId : [],
    );
    const latest = await listOccurrences(session, ids, { filter: {}, take: ERRORS_PER_SPLIT });
    const values = [...latest.values()]
      .flat()
      .map(({ error }) => splitValueOf(parseError(error), error, split.field));
    if (!values.includes(split.keptValue)) unheld.push(split);
  }
  return unheld;
}

/** From now on every value of these splits gets a branch. */
export function forgetKeptValues(session: Session, splitIds: number[]): Promise<void> {
  return setKeptValue(session, splitIds, OVERFLOW);
}
