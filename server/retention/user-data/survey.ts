import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import type { ErrorEvent } from '../../event/error-event.js';
import { parseError } from '../../stacks/parse-error.js';
import { findGroupStates } from '../../store/group-states.js';
import { keyPages } from '../../store/key-pages.js';
import { findLineages } from '../../store/lineage.js';
import { findOccurrences } from '../../store/occurrences.js';
import type { Session } from '../../store/session.js';
import { integer, sql } from '../../store/sql.js';
import { OCCURRENCES_PER_READ } from '../../triage/regroup/history.js';
import { splitValueOf } from '../../triage/router.js';
import { findHits, storedIdsOf, type Hit } from './find.js';
import { quoteIn, searchTextOf } from '../../store/search-text.js';

const suspectRow = z.object({
  id: integer,
  homeId: integer,
  title: z.string(),
  culprit: z.string().nullable(),
});

/** Where text of the user's errors may have been copied to. It must be known before those errors go. */
export const leads = z.object({
  /** Keys that may have been made from one of their errors, as they were. */
  suspects: z.array(suspectRow),
  /** The groups that they had errors in. */
  groupIds: z.array(z.number()),
  groupTitles: z.array(z.string()),
  /** The splits that keep a value which they had. */
  splitIds: z.array(z.number()),
});

export type Leads = z.output<typeof leads>;
export type Suspect = Leads['suspects'][number];

export interface Survey extends Leads {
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

  const splits = await session.prisma.split.findMany({ where: { projectId } });
  const splitIds = new Set(splits.flatMap((split) => (split.keptValue === userId ? split.id : [])));
  const quotes = new Set<string>();
  for await (const event of eventsOf(session, occurrenceIds)) {
    quotes.add(quoteIn({ searchText: searchTextOf({ title: '' }, event) }));
    for (const { id, field, keptValue } of splits)
      if (keptValue !== '' && splitValueOf(event, field) === keptValue) splitIds.add(id);
  }

  const groupIds = [...new Set(hits.map(({ groupId }) => groupId))];
  const clues = { quotes, pruned, groupIds: new Set(groupIds) };
  const suspects = hits.length > 0 ? await findSuspects(session, projectId, clues) : [];
  const homes = await findGroupStates(session, [...groupIds, ...suspects.map((key) => key.homeId)]);
  const groupTitles = [...homes.values()].map(({ title }) => title);
  return { occurrenceIds, pruned, suspects, groupIds, groupTitles, splitIds: [...splitIds] };
}

async function* eventsOf(session: Session, ids: number[]): AsyncGenerator<ErrorEvent> {
  for (let start = 0; start < ids.length; start += OCCURRENCES_PER_READ) {
    await setImmediate();
    const found = await findOccurrences(session, ids.slice(start, start + OCCURRENCES_PER_READ));
    for (const { error } of found.values()) yield parseError(error);
  }
}

/** A message that more keys quote, in groups that the user is not in, is a common one: "Script error." */
const MOST_KEYS_ELSEWHERE = 20;

const keyRow = suspectRow.extend({
  groupId: integer,
  parentKeyId: integer.nullable(),
  formerKeyId: integer.nullable(),
  count: integer,
  searchText: z.string(),
});

/**
 * A key quotes the error that it was made from, even once a regrouping has emptied it. A pruned error
 * cannot be compared, so its key is suspect, and so are those that it may have had before.
 */
async function findSuspects(
  session: Session,
  projectId: number,
  { quotes, pruned, groupIds }: { quotes: Set<string>; pruned: Hit[]; groupIds: Set<number> },
): Promise<Suspect[]> {
  const lineages = await findLineages(
    session,
    pruned.map(({ keyId }) => keyId),
  );
  const links = [...lineages.values()].flatMap(({ base, derived }) => [base, ...derived]);
  const unknownIds = new Set(links.map(({ id }) => id));
  const unknownGroupIds = new Set(links.map(({ groupId }) => groupId));
  const suspects: Suspect[] = [];
  const elsewhere = new Map([...quotes].map((quote) => [quote, [] as Suspect[]]));
  for await (const keys of keyPages(session, projectId)) {
    const page = await session.all(
      sql`SELECT id, "homeId", "groupId", "parentKeyId", "formerKeyId", title, culprit, count, "searchText"
        FROM "Key" k WHERE ${keys} ORDER BY id`,
      keyRow,
    );
    for (const key of page) {
      const quote = quoteIn(key);
      const isUnknown =
        [key.id, key.parentKeyId, key.formerKeyId].some((id) => unknownIds.has(id ?? 0)) ||
        // The key of a fingerprint that a person gave in a merge quotes nothing.
        (key.count === 0 && unknownGroupIds.has(key.groupId) && quote.trim() !== '');
      if (isUnknown) unknownIds.add(key.id);
      if (isUnknown || (quotes.has(quote) && groupIds.has(key.groupId)))
        suspects.push(suspectRow.parse(key));
      else elsewhere.get(quote)?.push(suspectRow.parse(key));
    }
  }
  return [
    ...suspects,
    ...[...elsewhere.values()].filter(({ length }) => length <= MOST_KEYS_ELSEWHERE).flat(),
  ];
}

export function joinLeads(a: Leads, b: Leads): Leads {
  const suspects = new Map([...b.suspects, ...a.suspects].map((key) => [key.id, key]));
  return {
    suspects: [...suspects.values()],
    groupIds: [...new Set([...a.groupIds, ...b.groupIds])],
    groupTitles: [...new Set([...a.groupTitles, ...b.groupTitles])],
    splitIds: [...new Set([...a.splitIds, ...b.splitIds])],
  };
}
