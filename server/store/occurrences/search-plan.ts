import { z } from 'zod';
import { present, type Session } from '../db/session.js';
import { flag, integer, join, literal, sql, type Sql } from '../db/sql.js';
import { tagFacet } from '../tallies/facets.js';
import { mayBeUntallied, talliedCount } from '../tallies/key-terms.js';
import type { OccurrenceFilter } from './occurrence-filter.js';
import { STORED_COUNT } from './stored-counts.js';
import { USER_TERM, WORD_TERM, type Term } from './terms.js';

/** Reading this many errors costs about as much as a look into each slice of a long history. */
const SMALL_KEY = 256;

/** A term of a filter, and the filter without it. */
interface Lead {
  term: Term;
  rest: OccurrenceFilter;
}

/** Those that are likely to be rare come first. */
export function leadsOf(filter: OccurrenceFilter): Lead[] {
  const { words = [] } = filter;
  const tags = filter.tags ?? [];
  return [
    ...words.map((value, at) => ({
      term: { name: WORD_TERM, value },
      rest: { ...filter, words: words.toSpliced(at, 1) },
    })),
    ...([USER_TERM, 'release'] as const).flatMap((name) => {
      const value = filter[name];
      if (typeof value !== 'string') return [];
      return { term: { name, value }, rest: { ...filter, [name]: null } };
    }),
    ...tags.map(({ name, value }, at) => ({
      term: { name: tagFacet(name), value },
      rest: { ...filter, tags: tags.toSpliced(at, 1) },
    })),
  ];
}

export interface Search extends Lead {
  projectId: number;
  /** `count` is that of its stored errors with the term, where the tallies know it. */
  keys: { id: number; groupId: number; count: number | undefined }[];
}

export interface SearchPlan {
  searches: Search[];
  /** Whether the key `k` is left to the caller, to read its errors directly. */
  isLeft: Sql;
}

const tallyRow = z.object({
  id: integer,
  groupId: integer,
  projectId: integer,
  isPruned: flag,
  lead: integer,
  count: integer,
  isPartial: flag,
});

/** For each project, the large keys that may have matches, and the term that fewest of their errors have. */
export async function planSearches(
  session: Session,
  groupIds: number[],
  filter: OccurrenceFilter,
): Promise<SearchPlan> {
  // The tallies know nothing of words.
  const leads = leadsOf(filter).filter(({ term }) => term.name !== WORD_TERM);
  const ofLeads = leads.map(
    ({ term }, at) => sql`SELECT id, "groupId", "projectId", ${literal(at)} AS lead,
        coalesce("prunedCount", 0) > 0 AS "isPruned", coalesce(${talliedCount(term)}, 0) AS count,
        ${mayBeUntallied(term)} AS "isPartial"
      FROM "Key" k WHERE "groupId" IN ${session.list(groupIds)} AND ${STORED_COUNT} > ${SMALL_KEY}`,
  );
  const tallies = leads.length > 0 ? await session.all(join(ofLeads, ' UNION ALL '), tallyRow) : [];
  if (tallies.length === 0) return { searches: [], isLeft: sql`TRUE` };

  const lacking = new Set(tallies.filter((one) => one.count === 0 && !one.isPartial).map(idOf));
  const possible = tallies.filter(({ id }) => !lacking.has(id));
  const searches = [...new Set(possible.map((one) => one.projectId))].map((projectId) => {
    const choices = leads.map((lead, at) => {
      const own = possible.filter((one) => one.projectId === projectId && one.lead === at);
      return { lead, own, size: own.reduce((sum, { count }) => sum + count, 0) };
    });
    const { lead, own } = present(choices.toSorted((a, b) => a.size - b.size)[0]);
    const keys = own.map(({ id, groupId, count, isPruned, isPartial }) => {
      return { id, groupId, count: isPruned || isPartial ? undefined : count };
    });
    return { ...lead, projectId, keys };
  });
  return { searches, isLeft: sql`k.id NOT IN ${session.list([...new Set(tallies.map(idOf))])}` };
}

function idOf({ id }: { id: number }): number {
  return id;
}
