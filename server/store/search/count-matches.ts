import type { Session } from '../db/session.js';
import { allOf, sql, type Sql } from '../db/sql.js';
import { isEmpty, occurrenceCondition } from '../occurrences/occurrence-filter.js';
import { isPrunedIn } from '../occurrences/stored-counts.js';
import { withinRelease } from '../releases/releases.js';
import { chooseLead, errorsOfLead, FEW_ERRORS, measureKeys, meets, type Scope } from './leads.js';
import { isKeyInScope, mayKeyMatch } from './possible-keys.js';
import { planTallies, readTallies, type Match } from './tallied-matches.js';
import { Titles } from './titles.js';

export type { Match };

interface Counting {
  groupIds?: number[];
  /** Leaves out the errors that retention has pruned. */
  isStoredOnly?: boolean;
  /** Only whether a count is above 0 matters. */
  isRough?: boolean;
}

/** By group, the errors that meet all of a filter. One with none may be absent. It needs current tallies. */
export async function countMatches(
  session: Session,
  scope: Scope,
  { groupIds, isStoredOnly, isRough }: Counting = {},
): Promise<Map<number, Match>> {
  const narrow = await withinRelease(session, scope);
  const keys = isKeyInScope(narrow, groupIds && sql`k."groupId" IN ${session.list(groupIds)}`);
  const titles = await Titles.of(session, scope.projectId, scope.filter.pieces);
  const plan = planTallies(session, scope.filter, { span: narrow.filter, titles, isRough });
  const isAnswered = allOf([
    !plan && sql`FALSE`,
    plan?.isAnswered,
    isStoredOnly && sql`NOT (${isPrunedIn({})})`,
  ]);
  const parts = plan ? await readTallies(session, sql`${keys} AND ${isAnswered}`, plan) : [];
  if (!plan || plan.isAnswered || isStoredOnly) {
    const others = sql`${keys} AND NOT (${isAnswered})`;
    // Where the tallies may have answered all, a common term is not read for nothing.
    const hasOthers =
      !plan || !!scope.filter.pieces?.length || (await measureKeys(session, others)).keys > 0;
    const stored = hasOthers ? await countStoredMatches(session, narrow, others, titles) : [];
    const doubted =
      hasOthers && !isStoredOnly
        ? await session.ids(sql`SELECT DISTINCT k."groupId" AS id FROM "Key" k
            WHERE ${isPrunedIn(narrow.filter)} AND ${others} AND ${mayKeyMatch(scope)}`)
        : [];
    for (const [id, count] of stored) parts.push([id, { count, isExact: true }]);
    for (const id of doubted) parts.push([id, { count: 0, isExact: false }]);
  }
  const matches = new Map<number, Match>();
  for (const [id, { count, isExact }] of parts) {
    const sum = matches.get(id) ?? { count: 0, isExact: true };
    matches.set(id, { count: sum.count + count, isExact: sum.isExact && isExact });
  }
  return matches;
}

/** In the keys `k` that meet a condition. A group may be named more than once. */
async function countStoredMatches(session: Session, scope: Scope, keys: Sql, titles: Titles) {
  const countsFrom = (count: Sql, from: Sql) =>
    session.tuples<[groupId: number, count: number]>([sql`k."groupId"`, count], from);
  const readKeys = (some: Sql) =>
    countsFrom(
      sql`(SELECT count(*) FROM "Occurrence" o
        WHERE o."keyId" = k.id AND ${occurrenceCondition(session, scope.filter)})`,
      sql`FROM "Key" k WHERE ${some} AND ${mayKeyMatch(scope)}`,
    );

  const lead = await chooseLead(session, scope, titles);
  if (!lead) return readKeys(keys);
  if (
    !lead.wholeKeys &&
    lead.size >= FEW_ERRORS &&
    (await measureKeys(session, keys)).errors < lead.size
  )
    return readKeys(keys);
  const rest = { ...lead.rest, since: null, until: null, groupId: undefined };
  const byKey = sql`SELECT "keyId", count(*) AS count FROM ${errorsOfLead(session, scope, lead)}
    WHERE ${isEmpty(rest) ? sql`TRUE` : meets(session, rest)} GROUP BY 1`;
  const isLeft = lead.wholeKeys ? sql`NOT (${lead.wholeKeys})` : sql`TRUE`;
  return [
    ...(await countsFrom(
      sql`found.count`,
      sql`FROM (${byKey}) AS found CROSS JOIN "Key" k WHERE k.id = found."keyId" AND ${keys} AND ${isLeft}`,
    )),
    ...(lead.wholeKeys ? await readKeys(sql`${lead.wholeKeys} AND ${keys}`) : []),
  ];
}
