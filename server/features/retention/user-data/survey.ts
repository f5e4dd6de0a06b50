import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import { parseError } from '../../../engine/stacks/parse-error.js';
import { OCCURRENCES_PER_READ } from '../../../groups/regroup/history.js';
import { splitValueOf } from '../../../groups/routing/split-value.js';
import type { Session } from '../../../store/db/session.js';
import { findBranchStates, findGroupStates } from '../../../store/groups/group-states.js';
import { quoteIn, searchTextOf } from '../../../store/groups/search-text.js';
import { listSplits } from '../../../store/groups/splits.js';
import type { StoredError } from '../../../store/occurrences/occurrence-codec.js';
import { findOccurrences } from '../../../store/occurrences/occurrences.js';
import { findHits, storedIdsOf, type Hit } from '../../../store/occurrences/user-errors.js';
import { findSuspects, suspectRow } from './suspects.js';

/** Where text of the user's errors may have been copied to. It must be known before those errors go. */
export const leads = z.object({
  /** Keys that may have been made from one of their errors, as they were. */
  suspects: z.array(suspectRow),
  /** The groups that they had errors in. */
  groupIds: z.array(z.number()),
  groupTitles: z.array(z.string()),
  /** The homes that have the title of one of their errors. */
  titledHomes: z.array(z.object({ homeId: z.number(), title: z.string() })).default([]),
  /** The splits that keep a value which they had. */
  splitIds: z.array(z.number()),
  /** The branches for such values. One whose split was undone has no key that would lead to it. */
  branchIds: z.array(z.number()).default([]),
});

export type Leads = z.output<typeof leads>;

export interface Survey extends Omit<Leads, 'titledHomes'> {
  occurrenceIds: number[];
  /** Their errors that retention has deleted, but that keys still count as theirs. */
  pruned: Pick<Hit, 'keyId' | 'count'>[];
}

/** Finds all that the user has. It only reads, outside the project's lock. */
export async function survey(session: Session, projectId: number, userId: string): Promise<Survey> {
  const hits = await findHits(session, projectId, userId);
  const occurrenceIds: number[] = [];
  const pruned: Hit[] = [];
  for (const hit of hits) {
    const ids = await storedIdsOf(session, hit, userId);
    for (const id of ids) occurrenceIds.push(id);
    if (hit.isPruned && ids.length < hit.count)
      pruned.push({ ...hit, count: hit.count - ids.length });
  }

  const splits = await listSplits(session, projectId);
  const quotes = new Set<string>();
  // The user's values of each field. Of a pruned error, only the id is known.
  const values = new Map(splits.map(({ field }) => [field, new Set<string>()]));
  values.get('userId')?.add(userId);
  for await (const error of errorsOf(session, occurrenceIds)) {
    const event = parseError(error);
    quotes.add(quoteIn({ searchText: searchTextOf({ title: '' }, event) }));
    for (const [field, seen] of values) seen.add(splitValueOf(event, error, field));
  }
  const splitIds: number[] = [];
  const branchIds = new Set<number>();
  for (const { id, field, keptValue } of splits) {
    const isTheirs = (value: string | null) => !!value && values.get(field)?.has(value);
    if (isTheirs(keptValue)) splitIds.push(id);
    const branches = await findBranchStates(session, [id]);
    for (const branch of branches.values())
      if (isTheirs(branch.branchValue)) branchIds.add(branch.id);
  }

  const groupIds = [...new Set(hits.map(({ groupId }) => groupId))];
  const clues = { hits, pruned, quotes, branchIds };
  const suspects = hits.length > 0 ? await findSuspects(session, projectId, clues) : [];
  const homes = await findGroupStates(session, [
    ...groupIds,
    ...branchIds,
    ...suspects.map((key) => key.homeId),
  ]);
  const groupTitles = [...homes.values()].map(({ title }) => title);
  return {
    occurrenceIds,
    pruned,
    suspects,
    groupIds,
    groupTitles,
    splitIds,
    branchIds: [...branchIds],
  };
}

async function* errorsOf(session: Session, ids: number[]): AsyncGenerator<StoredError> {
  for (let start = 0; start < ids.length; start += OCCURRENCES_PER_READ) {
    await setImmediate();
    const found = await findOccurrences(session, ids.slice(start, start + OCCURRENCES_PER_READ));
    for (const { error } of found.values()) yield error;
  }
}

export function joinLeads(a: Leads, b: Leads): Leads {
  const suspects = new Map([...b.suspects, ...a.suspects].map((key) => [key.id, key]));
  const titled = new Map([...b.titledHomes, ...a.titledHomes].map((home) => [home.homeId, home]));
  return {
    suspects: [...suspects.values()],
    titledHomes: [...titled.values()],
    groupIds: [...new Set([...a.groupIds, ...b.groupIds])],
    groupTitles: [...new Set([...a.groupTitles, ...b.groupTitles])],
    splitIds: [...new Set([...a.splitIds, ...b.splitIds])],
    branchIds: [...new Set([...a.branchIds, ...b.branchIds])],
  };
}
