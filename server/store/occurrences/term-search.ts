// Finds the errors of large keys through the index of terms. A run is the entries of one term and one
// key in one slice, which the index has in the order of their times.
import { z } from 'zod';
import { present, type Session } from '../db/session.js';
import { allOf, flag, integer, join, literal, ownJson, sql, type Sql } from '../db/sql.js';
import { groupCountRow } from '../groups/per-group.js';
import { tagFacet } from '../tallies/facets.js';
import { mayBeUntallied, talliedCount } from '../tallies/key-terms.js';
import { isEmpty, occurrenceCondition, type OccurrenceFilter } from './occurrence-filter.js';
import { STORED_COUNT } from './stored-counts.js';
import { fromEntries, slicesOf, USER_TERM, type Term } from './terms.js';

/** Reading this many errors costs about as much as a look into each slice of a long history. */
const SMALL_KEY = 256;

export interface Entry {
  groupId: number;
  time: number;
  id: number;
}

export interface PageRequest {
  filter: OccurrenceFilter;
  /** The timestamp and id of the occurrence before the page. */
  after?: [number, number];
  take: number;
}

/** A term of a filter, and the filter without it. */
interface Lead {
  term: Term;
  rest: OccurrenceFilter;
}

function leadsOf(filter: OccurrenceFilter): Lead[] {
  const tags = filter.tags ?? [];
  return [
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
  const leads = leadsOf(filter);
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

/** What the entry `t` must meet besides its term. It is undefined where that is nothing. */
function entryCondition(session: Session, { since, until, ...rest }: OccurrenceFilter) {
  const conditions = [
    since && sql`t.time >= ${since.getTime()}`,
    until && sql`t.time < ${until.getTime()}`,
    !isEmpty(rest) &&
      sql`(SELECT ${occurrenceCondition(session, rest)} FROM "Occurrence" o WHERE o.id = t."occurrenceId")`,
  ];
  return conditions.some(Boolean) ? allOf(conditions) : undefined;
}

/** The FROM clause of the runs: each key `k` with each slice `s`. */
function fromRuns(session: Session, { projectId, keys }: Search): Sql {
  const rows = keys.map(({ id, groupId }) => ({ keyId: id, groupId }));
  return sql`FROM ${slicesOf(projectId)} AS s CROSS JOIN ${session.table(rows)} AS k`;
}

const runRow = z.object({ groupId: integer, entries: ownJson<[time: number, id: number][]>() });

/** Entries of the large keys, in no order. Each group's page is among them. */
export async function searchTerms(
  session: Session,
  searches: Search[],
  { after, take }: PageRequest,
): Promise<Entry[]> {
  const found: Entry[] = [];
  for (const search of searches) {
    const where = allOf([
      entryCondition(session, search.rest),
      after && sql`(t.time, t."occurrenceId") < (${after[0]}, ${after[1]})`,
    ]);
    const latestFirst = (keyId: Sql) => sql`${fromEntries(search.projectId, search.term)}
      AND t."keyId" = ${keyId} AND ${where} ORDER BY t.time DESC, t."occurrenceId" DESC`;
    // A run has a part in the page only if its latest entry has.
    const runs = await session.all(
      sql`WITH runs AS MATERIALIZED (
          SELECT k."groupId", k."keyId", s.slice, (SELECT t.time ${latestFirst(sql`k."keyId"`)} LIMIT 1) AS latest
          ${fromRuns(session, search)}
        ), ranked AS (
          SELECT *, rank() OVER (PARTITION BY "groupId" ORDER BY latest DESC, slice DESC) AS place
          FROM runs WHERE latest IS NOT NULL)
        SELECT "groupId", (SELECT ${session.dialect.listOf(sql`time`, sql`"occurrenceId"`)} FROM (
            SELECT t.time, t."occurrenceId" ${latestFirst(sql`s."keyId"`)} LIMIT ${take}) AS page) AS entries
        FROM ranked s WHERE place <= ${take}`,
      runRow,
    );
    for (const { groupId, entries } of runs)
      for (const [time, id] of entries) found.push({ groupId, time, id });
  }
  return found;
}

/** The matches in the large keys. A group may be named more than once. */
export async function countByTerms(session: Session, searches: Search[]) {
  const counts: z.output<typeof groupCountRow>[] = [];
  for (const search of searches) {
    const condition = entryCondition(session, search.rest);
    const keys = search.keys.filter(({ count }) => condition || count === undefined);
    for (const { groupId, count } of condition ? [] : search.keys)
      if (count !== undefined) counts.push({ groupId, count });
    if (keys.length === 0) continue;
    const ofRun = sql`SELECT count(*) ${fromEntries(search.projectId, search.term)}
      AND t."keyId" = k."keyId" AND ${allOf([condition])}`;
    const rows = await session.all(
      sql`SELECT k."groupId", CAST(sum((${ofRun})) AS BIGINT) AS count
        ${fromRuns(session, { ...search, keys })} GROUP BY k."groupId"`,
      groupCountRow,
    );
    counts.push(...rows);
  }
  return counts;
}
