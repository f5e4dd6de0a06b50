import { z } from 'zod';
import { isPast, sortedBy, type Paging } from '../db/paging.js';
import type { Session } from '../db/session.js';
import { allOf, integer, raw, sql, type Sql } from '../db/sql.js';
import { narrowed } from '../groups/group-filter.js';
import { isEmpty, occurrenceCondition } from '../occurrences/occurrence-filter.js';
import { withinRelease } from '../releases/releases.js';
import {
  chooseLead,
  errorsOfLead,
  FEW_ERRORS,
  listSlices,
  MANY_ERRORS,
  measureKeys,
  meets,
  type Lead,
  type Scope,
} from './leads.js';
import { isKeyInScope, mayKeyMatch } from './possible-keys.js';

/** A page from each of so many keys is still quick to read. */
const FEW_KEYS = 100;

const entryRow = z.object({ time: integer, id: integer });
type Entry = z.output<typeof entryRow>;

/** The ids of a page of errors, in the order of their timestamps. It needs current tallies. */
export async function findErrorIds(session: Session, scopes: Scope[], paging: Paging) {
  let page: Entry[] = [];
  for (const scope of scopes) {
    const narrow = pastCursor(await withinRelease(session, scope), paging);
    page = firstOf([...page, ...(await findInProject(session, narrow, paging))], paging);
  }
  return page.map(({ id }) => id);
}

function firstOf(entries: Entry[], paging: Paging): Entry[] {
  const distinct = new Map(entries.map((entry) => [entry.id, entry]));
  return sortedBy([...distinct.values()], ({ time }) => time, paging).slice(0, paging.take);
}

/** So that whole keys and slices are left out. */
function pastCursor(scope: Scope, { after, direction }: Paging): Scope {
  if (!after) return scope;
  return narrowed(scope, direction === 'DESC' ? { to: after[0] + 1 } : { from: after[0] });
}

async function findInProject(session: Session, scope: Scope, paging: Paging): Promise<Entry[]> {
  if (isEmpty({ ...scope.filter, since: null, until: null })) return walk(session, scope, paging);
  const keys = (some?: Sql) => sql`${isKeyInScope(scope, some)} AND ${mayKeyMatch(scope)}`;
  const lead = await chooseLead(session, scope);
  if (!lead) return findInKeys(session, scope, keys(), paging);
  return [
    ...(await findByLead(session, scope, lead, paging)),
    ...(lead.wholeKeys ? await findInKeys(session, scope, keys(lead.wholeKeys), paging) : []),
  ];
}

/** It reads the slices from the page's end of time on, until no other can change the page. */
async function findByLead(session: Session, scope: Scope, lead: Lead, paging: Paging) {
  const order = raw(paging.direction);
  const read = (slices?: number[]) =>
    session.all(
      // The inner limit has the errors sorted first, so that few are looked at.
      sql`SELECT time, id FROM (SELECT * FROM ${errorsOfLead(session, scope, lead, slices)}
          WHERE ${isPast(paging, sql`time`, sql`id`)} ORDER BY time ${order}, id ${order} LIMIT 1000000000) AS m
        WHERE ${meets(session, scope.filter)} LIMIT ${paging.take}`,
      entryRow,
    );
  if (lead.size < FEW_ERRORS) return read();
  const sign = paging.direction === 'DESC' ? 1 : -1;
  const slices = (await listSlices(session, scope))
    .map(([slice, earliest, latest]) => ({ slice, reach: sign > 0 ? latest : -earliest }))
    .toSorted((a, b) => b.reach - a.reach);
  let page: Entry[] = [];
  for (let size = 1; slices.length > 0; size *= 3) {
    const end = page[paging.take - 1];
    if (end && sign * end.time > (slices[0]?.reach ?? 0)) break;
    page = firstOf(
      [...page, ...(await read(slices.splice(0, size).map(({ slice }) => slice)))],
      paging,
    );
  }
  return page;
}

async function findInKeys(session: Session, scope: Scope, keys: Sql, paging: Paging) {
  const size = await measureKeys(session, keys);
  if (size.errors === 0) return [];
  if (size.keys > FEW_KEYS && size.errors > MANY_ERRORS)
    return walk(session, narrowed(scope, { from: size.earliest, to: size.latest + 1 }), paging);
  const { dialect } = session;
  const order = raw(paging.direction);
  const pageOfKey = sql`SELECT o.id FROM "Occurrence" o
    WHERE o."keyId" = k.id AND ${isOnPage(session, scope, paging)}
    ORDER BY o.timestamp ${order}, o.id ${order} LIMIT ${paging.take}`;
  return session.all(
    sql`SELECT ${dialect.millisecondsOf(sql`found.timestamp`)} AS time, found.id
      FROM "Key" k CROSS JOIN "Occurrence" found WHERE ${keys} AND found.id ${dialect.among(pageOfKey)}
      ORDER BY 1 ${order}, 2 ${order} LIMIT ${paging.take}`,
    entryRow,
  );
}

function isOnPage(session: Session, { filter }: Scope, paging: Paging): Sql {
  return allOf([
    occurrenceCondition(session, filter),
    isPast(paging, sql`o.timestamp`, sql`o.id`, 'time'),
  ]);
}

/** For a filter that many errors meet. It goes through the project's errors by time. */
function walk(session: Session, scope: Scope, paging: Paging): Promise<Entry[]> {
  const order = raw(paging.direction);
  const { groupId, ...filter } = scope.filter;
  return session.all(
    sql`SELECT ${session.dialect.millisecondsOf(sql`o.timestamp`)} AS time, o.id FROM "Occurrence" o
      WHERE o."projectId" = ${scope.projectId} AND ${isOnPage(session, { ...scope, filter }, paging)}
        AND (SELECT ${occurrenceCondition(session, { groupId })} FROM "Key" k WHERE k.id = o."keyId")
      ORDER BY o.timestamp ${order}, o.id ${order} LIMIT ${paging.take}`,
    entryRow,
  );
}
