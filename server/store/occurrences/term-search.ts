// Finds the errors of large keys through the index of terms. A run is the rows of one term and one
// key in one slice, which the index has in the order of their times.
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { allOf, integer, ownJson, sql, type Sql } from '../db/sql.js';
import { groupCountRow } from '../groups/per-group.js';
import { isEmpty, occurrenceCondition, type OccurrenceFilter } from './occurrence-filter.js';
import type { Search } from './search-plan.js';
import { BUNDLE_MS, isOfTerm, MEMBER, membersOf, slicesOf } from './terms.js';

const ROW = { time: sql`t.time`, id: sql`t."occurrenceId"` };
const LATEST_ROW_FIRST = sql`ORDER BY t.time DESC, t."occurrenceId" DESC`;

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

/** Each group's first entries, latest first. */
export function pagesOf(entries: Entry[], take: number): Map<number, Entry[]> {
  const pages = new Map<number, Entry[]>();
  for (const entry of entries.toSorted((a, b) => b.time - a.time || b.id - a.id)) {
    const page = pages.get(entry.groupId) ?? [];
    if (page.length < take) page.push(entry);
    pages.set(entry.groupId, page);
  }
  return pages;
}

/** Whether the row `t` is of the run of `k` and `s`, and may have a member within the filter's times. */
function isInRun({ projectId, term, rest: { since, until } }: Search): Sql {
  return allOf([
    isOfTerm(projectId, term),
    sql`t."keyId" = k."keyId"`,
    since && sql`t.time >= ${since.getTime()}`,
    until && sql`t.time < ${until.getTime() + BUNDLE_MS}`,
  ]);
}

/** What an error must meet besides its term. */
function passes(session: Session, search: Search, { time, id }: typeof ROW): Sql {
  const { since, until, ...rest } = search.rest;
  return allOf([
    since && sql`${time} >= ${since.getTime()}`,
    until && sql`${time} < ${until.getTime()}`,
    !isEmpty(rest) &&
      sql`(SELECT ${occurrenceCondition(session, rest)} FROM "Occurrence" o WHERE o.id = ${id})`,
  ]);
}

/** The FROM clause of the runs: each key `k` with each slice `s`. */
function fromRuns(session: Session, { projectId }: Search, keys: Record<string, number>[]): Sql {
  return sql`FROM ${slicesOf(projectId)} AS s CROSS JOIN ${session.table(keys)} AS k`;
}

function rowsOf(keys: Search['keys']) {
  return keys.map(({ id, groupId }) => ({ keyId: id, groupId }));
}

const runRow = z.object({
  groupId: integer,
  entries: ownJson<[time: number, id: number][]>().nullable(),
});

function entriesIn(runs: z.output<typeof runRow>[]): Entry[] {
  return runs.flatMap(
    ({ groupId, entries }) => entries?.map(([time, id]) => ({ groupId, time, id })) ?? [],
  );
}

/** Entries of the large keys, in no order. Each group's page is among them. */
export async function searchTerms(
  session: Session,
  search: Search,
  { after, take }: PageRequest,
): Promise<Entry[]> {
  const matches = sql`FROM "Term" t CROSS JOIN ${membersOf(session)} WHERE ${allOf([
    isInRun(search),
    passes(session, search, MEMBER),
    after && sql`t.time <= ${after[0] + BUNDLE_MS}`,
    after && sql`(${MEMBER.time}, ${MEMBER.id}) < (${after[0]}, ${after[1]})`,
  ])}`;
  const pageOfRun = (rest: Sql) => sql`(SELECT ${session.dialect.listOf(sql`time`, sql`id`)} FROM (
    SELECT ${MEMBER.time} AS time, ${MEMBER.id} AS id ${matches} ${rest} LIMIT ${take}) AS page)`;

  // The first matches of the latest runs are nearly the page.
  const firsts = await session.all(
    sql`WITH runs AS MATERIALIZED (
        SELECT k."groupId", k."keyId", s.slice, (SELECT ${MEMBER.time} ${matches} ${LATEST_ROW_FIRST} LIMIT 1) AS latest
        ${fromRuns(session, search, rowsOf(search.keys))}
      ), ranked AS (
        SELECT *, row_number() OVER (PARTITION BY "groupId" ORDER BY latest DESC, slice DESC) AS place
        FROM runs WHERE latest IS NOT NULL)
      SELECT k."groupId", (SELECT ${pageOfRun(LATEST_ROW_FIRST)} FROM (SELECT k.slice) AS s) AS entries
      FROM ranked k WHERE place <= ${take}`,
    runRow,
  );
  const pages = pagesOf(entriesIn(firsts), take);

  // Bundles overlap in time, so a full page may lack some that belong before its end.
  const unsure = rowsOf(search.keys).flatMap((key) => {
    const end = pages.get(key.groupId)?.[take - 1];
    return end ? { endTime: end.time, endId: end.id, ...key } : [];
  });
  const certain = [...pages.values()].filter((page) => page.length < take).flat();
  if (unsure.length === 0) return certain;
  const upToEnd = sql`AND (t.time, t."occurrenceId") >= (k."endTime", k."endId") ORDER BY 1 DESC, 2 DESC`;
  const all = await session.all(
    sql`WITH runs AS MATERIALIZED (
        SELECT k."groupId", ${pageOfRun(upToEnd)} AS entries ${fromRuns(session, search, unsure)})
      SELECT * FROM runs WHERE entries <> '[]'`,
    runRow,
  );
  return [...certain, ...entriesIn(all)];
}

/** The matches in the large keys. A group may be named more than once. */
export async function countByTerms(session: Session, search: Search) {
  const known = search.keys.flatMap(({ groupId, count }) =>
    count !== undefined && isEmpty(search.rest) ? { groupId, count } : [],
  );
  const keys = search.keys.filter(({ count }) => count === undefined || !isEmpty(search.rest));
  if (keys.length === 0) return known;
  const ofRun = sql`SELECT coalesce(sum(CASE
      WHEN t.bundle IS NOT NULL THEN (SELECT count(*) FROM ${membersOf(session)} WHERE ${passes(session, search, MEMBER)})
      WHEN ${passes(session, search, ROW)} THEN 1 END), 0)
    FROM "Term" t WHERE ${isInRun(search)}`;
  const counted = await session.all(
    sql`SELECT k."groupId", CAST(sum((${ofRun})) AS BIGINT) AS count
      ${fromRuns(session, search, rowsOf(keys))} GROUP BY k."groupId"`,
    groupCountRow,
  );
  return [...known, ...counted];
}
