// A lead is one condition of a filter that an index serves. Only the errors that it gives are read.
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { allOf, integer, join, literal, sql, type Sql } from '../db/sql.js';
import { occurrenceCondition, type OccurrenceFilter } from '../occurrences/occurrence-filter.js';
import { leadsOf } from '../occurrences/search-plan.js';
import { findSentIds } from '../occurrences/sender-ids.js';
import { STORED_COUNT } from '../occurrences/stored-counts.js';
import { BUNDLE_MS, MEMBER, USER_TERM, WORD_TERM, type Term } from '../occurrences/terms.js';
import { inHalves } from './in-halves.js';
import { readingsOf, spellingsOfId } from './pieces.js';
import { Titles } from './titles.js';

/** So few errors are read sooner than a better lead is found. */
export const FEW_ERRORS = 2000;
export const MANY_ERRORS = 20_000;
/** A term's size is estimated from so many of its rows. */
const ROWS_PROBED = FEW_ERRORS;
const PIECES_TRIED = 3;

export interface Scope {
  projectId: number;
  filter: OccurrenceFilter;
}

export interface LeadTerm extends Term {
  /** About how many errors have it. */
  size: number;
  /** Set where only the errors of these keys are wanted. */
  keyIds?: number[];
}

/** Every error that meets the filter has one of its terms or ids, or is of one of its keys. */
export interface Lead {
  terms: LeadTerm[];
  /** Occurrences that were found by their senders' ids. */
  sentIds: number[];
  /** A condition on the key `k`. */
  wholeKeys?: Sql;
  /** What such an error must meet besides. */
  rest: OccurrenceFilter;
  size: number;
  /** The terms of the leads that were passed over for it. */
  others: LeadTerm[];
}

/** The lead that gives the fewest errors, if the filter has any. */
export async function chooseLead(
  session: Session,
  scope: Scope,
  known?: Titles,
): Promise<Lead | undefined> {
  const { filter } = scope;
  if (typeof filter.senderId === 'string') {
    const sentIds = await findSentIds(session, scope.projectId, spellingsOfId(filter.senderId));
    return { terms: [], sentIds, rest: filter, size: sentIds.length, others: [] };
  }
  const titles = known ?? (await Titles.of(session, scope.projectId, filter.pieces));
  const longest = (filter.pieces ?? []).toSorted((a, b) => b.length - a.length);
  const ways = [
    ...leadsOf(filter).map(({ term, rest }) => async () => ({
      ...(await probe(session, scope, [term])),
      sentIds: [],
      rest,
    })),
    ...longest
      .slice(0, PIECES_TRIED)
      .map((piece) => () => leadOfPiece(session, scope, piece, titles)),
  ];
  const found: Omit<Lead, 'others'>[] = [];
  for (const find of ways) {
    const lead = await find();
    found.push(lead);
    if (lead.size < FEW_ERRORS) break;
  }
  const [best, ...others] = found.toSorted((a, b) => a.size - b.size);
  return best && { ...best, others: others.flatMap(({ terms }) => terms) };
}

async function leadOfPiece(
  session: Session,
  scope: Scope,
  piece: string,
  titles: Titles,
): Promise<Omit<Lead, 'others'>> {
  const { filter, projectId } = scope;
  const { words, named, senderIds } = readingsOf(piece);
  // A word that no title has is a term of every error that has it.
  const [sure] = words
    .filter((word) => !titles.with([word]))
    .toSorted((a, b) => b.length - a.length);
  const whole = titles.with(words);
  const { terms, size } = await probe(session, scope, [
    ...[...named, ...(sure ? [sure] : words)].map((value) => ({
      name: WORD_TERM,
      value,
    })),
    { name: USER_TERM, value: piece },
  ]);
  const others = filter.pieces?.filter((other) => other !== piece);
  return {
    terms,
    sentIds: await findSentIds(session, projectId, senderIds),
    wholeKeys: whole?.keys,
    rest: words.length > 1 ? filter : { ...filter, pieces: others },
    size: (whole?.errors ?? 0) + size,
  };
}

/** Whether the slice `s` may have errors within the filter's times. */
function isSliceInScope({ projectId, filter: { since, until } }: Scope): Sql {
  return allOf([
    sql`s."projectId" = ${projectId}`,
    since && sql`s.latest >= ${since.getTime()}`,
    until && sql`s.earliest < ${until.getTime()}`,
  ]);
}

export function listSlices(session: Session, scope: Scope) {
  return session.tuples<[slice: number, earliest: number, latest: number]>(
    [sql`slice`, sql`earliest`, sql`latest`],
    sql`FROM "Slice" s WHERE ${isSliceInScope(scope)}`,
  );
}

/** Whether the row `t` is of the term, and may have a member within the filter's times. */
function isRowOf(
  session: Session,
  scope: Scope,
  term: Omit<LeadTerm, 'size'>,
  slices?: number[],
): Sql {
  const { name, value, keyIds } = term;
  const { since, until } = scope.filter;
  const wanted = slices
    ? sql`SELECT value FROM ${session.list(slices)} AS wanted`
    : sql`SELECT slice FROM "Slice" s WHERE ${isSliceInScope(scope)}`;
  return allOf([
    sql`t."projectId" = ${scope.projectId} AND t.slice ${session.dialect.among(wanted)}
      AND t.name = ${name} AND t.value = ${value}`,
    keyIds &&
      sql`t."keyId" ${session.dialect.among(sql`SELECT value FROM ${session.list([0, ...keyIds])} AS chosen`)}`,
    since && sql`t.time >= ${since.getTime()}`,
    until && sql`t.time < ${until.getTime() + BUNDLE_MS}`,
  ]);
}

/** Gives those of the terms that any error has, and about how many errors do. */
async function probe(session: Session, scope: Scope, terms: Term[]) {
  const ofTerms = terms.map(
    (term, at) => sql`SELECT ${literal(at)} AS id,
        (count(*) + coalesce(sum(length(bundle) - length(replace(bundle, ',', ''))), 0))
          * CASE WHEN count(*) < ${literal(ROWS_PROBED)} THEN 1
            ELSE (SELECT count(*) FROM "Slice" s WHERE ${isSliceInScope(scope)}) / count(DISTINCT slice) END AS size
      FROM (SELECT t.slice, t.bundle FROM "Term" t WHERE ${isRowOf(session, scope, term)} LIMIT ${literal(ROWS_PROBED)}) AS found`,
  );
  // A value that nobody has looked for may cost a read of the disk for each slice.
  const rows = await inHalves(
    ofTerms,
    (some) => session.all(join(some, ' UNION ALL '), z.object({ id: integer, size: integer })),
    2,
  );
  return {
    terms: rows.flatMap(({ id, size }) => (size > 0 && terms[id] ? { ...terms[id], size } : [])),
    size: rows.reduce((sum, { size }) => sum + size, 0),
  };
}

/** A table `m` of the `keyId`, `time` and `id` of the errors with a lead's terms or ids, within the filter's times. */
export function errorsOfLead(
  session: Session,
  scope: Scope,
  lead: Pick<Lead, 'terms' | 'sentIds'>,
  slices?: number[],
): Sql {
  const { since, until } = scope.filter;
  const parts = lead.terms.map(
    (
      term,
    ) => sql`SELECT t."keyId", coalesce(${MEMBER.time}, t.time) AS time, coalesce(${MEMBER.id}, t."occurrenceId") AS id
      FROM "Term" t LEFT JOIN ${session.dialect.membersIfAny(sql`t.bundle`)} AS e ON TRUE
      WHERE ${isRowOf(session, scope, term, slices)}`,
  );
  const byTerms = lead.terms.length > 0 && sql`SELECT * FROM (${join(parts, ' UNION ')}) AS terms`;
  const sent = sql`SELECT o."keyId", ${session.dialect.millisecondsOf(sql`o.timestamp`)} AS time, o.id
    FROM "Occurrence" o WHERE o.id ${session.dialect.among(sql`SELECT value FROM ${session.list([0, ...lead.sentIds])} AS sent`)}`;
  const all = byTerms ? (lead.sentIds.length > 0 ? sql`${byTerms} UNION ${sent}` : byTerms) : sent;
  return sql`(SELECT * FROM (${all}) AS found WHERE ${allOf([
    since && sql`time >= ${since.getTime()}`,
    until && sql`time < ${until.getTime()}`,
  ])}) AS m`;
}

/** Whether the error `m` still has a key `k`, and meets the filter. */
export function meets(session: Session, filter: OccurrenceFilter): Sql {
  return sql`(SELECT ${occurrenceCondition(session, filter)} FROM "Occurrence" o CROSS JOIN "Key" k
    WHERE o.id = m.id AND k.id = o."keyId")`;
}

/** What the keys `k` that meet a condition hold. */
export async function measureKeys(session: Session, keys: Sql) {
  const ms = (time: Sql) => sql`coalesce(${session.dialect.millisecondsOf(time)}, 0)`;
  const [row] = await session.all(
    sql`SELECT count(*) AS keys, CAST(coalesce(sum(${STORED_COUNT}), 0) AS BIGINT) AS errors,
        ${ms(sql`min(k."firstSeen")`)} AS earliest, ${ms(sql`max(k."lastSeen")`)} AS latest
      FROM "Key" k WHERE ${keys}`,
    z.object({ keys: integer, errors: integer, earliest: integer, latest: integer }),
  );
  return row ?? { keys: 0, errors: 0, earliest: 0, latest: 0 };
}
