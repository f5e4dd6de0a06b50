// A lead is one condition of a filter that an index serves. Only the errors that it gives are read.
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { allOf, anyOf, integer, join, literal, ownJson, sql, type Sql } from '../db/sql.js';
import { occurrenceCondition, type OccurrenceFilter } from '../occurrences/occurrence-filter.js';
import { leadsOf } from '../occurrences/search-plan.js';
import { STORED_COUNT } from '../occurrences/stored-counts.js';
import {
  BUNDLE_MS,
  MEMBER,
  membersOf,
  USER_TERM,
  WORD_TERM,
  type Term,
} from '../occurrences/terms.js';
import { headingHas, readingsOf, spellingsOfId } from './pieces.js';

/** So few errors are read sooner than a better lead is found. */
export const FEW_ERRORS = 2000;
/** A lead's size is counted up to this. */
export const MANY_ERRORS = 20_000;
const PIECES_TRIED = 3;

export interface Scope {
  projectId: number;
  filter: OccurrenceFilter;
}

/** Every error that meets the filter has one of its terms or ids, or is of one of its keys. */
export interface Lead {
  terms: Term[];
  senderIds: string[];
  /** A condition on the key `k`. */
  wholeKeys?: Sql;
  /** What such an error must meet besides. */
  rest: OccurrenceFilter;
  size: number;
}

/** The lead that gives the fewest errors, if the filter has any. */
export async function chooseLead(session: Session, scope: Scope): Promise<Lead | undefined> {
  const { filter } = scope;
  if (typeof filter.senderId === 'string')
    return { terms: [], senderIds: spellingsOfId(filter.senderId), rest: filter, size: 1 };
  const longest = (filter.pieces ?? []).toSorted((a, b) => b.length - a.length);
  const ways = [
    ...leadsOf(filter).map(({ term, rest }) => async () => ({
      terms: [term],
      senderIds: [],
      rest,
      size: await probe(session, scope, [term]),
    })),
    ...longest.slice(0, PIECES_TRIED).map((piece) => () => leadOfPiece(session, scope, piece)),
  ];
  let best: Lead | undefined;
  for (const find of ways) {
    const lead = await find();
    if (!best || lead.size < best.size) best = lead;
    if (best.size < FEW_ERRORS) break;
  }
  return best;
}

async function leadOfPiece(session: Session, scope: Scope, piece: string): Promise<Lead> {
  const { words, named, senderIds } = readingsOf(piece);
  const sumWhere = (some: string[]) =>
    sql`coalesce(sum(CASE WHEN ${headingHas(session, some)} THEN ${STORED_COUNT} END), 0)`;
  const [row] = await session.all(
    sql`SELECT ${join([words, ...words.map((word) => [word])].map(sumWhere), " || ',' || ")} || '' AS sizes
      FROM "Key" k WHERE k."projectId" = ${scope.projectId}
        AND ${anyOf(words.map((word) => headingHas(session, [word])))}`,
    z.object({ sizes: z.string() }),
  );
  const [inWholeKeys = 0, ...inHeadings] = row?.sizes.split(',').map(Number) ?? [];
  // A word that no heading has is a term of every error that has it.
  const [sure] = words
    .filter((_word, at) => !inHeadings[at])
    .toSorted((a, b) => b.length - a.length);
  const terms = [
    ...[...named, ...(sure ? [sure] : words)].map((value) => ({ name: WORD_TERM, value })),
    { name: USER_TERM, value: piece },
  ];
  return {
    terms,
    senderIds,
    wholeKeys: inWholeKeys > 0 ? headingHas(session, words) : undefined,
    rest: scope.filter,
    size: inWholeKeys + (await probe(session, scope, terms)),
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

export async function listSlices(session: Session, scope: Scope) {
  const [row] = await session.all(
    sql`SELECT ${session.dialect.listOf(sql`slice`, sql`earliest`, sql`latest`)} AS slices
      FROM "Slice" s WHERE ${isSliceInScope(scope)}`,
    z.object({ slices: ownJson<[number, number, number][]>().nullable() }),
  );
  return (row?.slices ?? []).map(([slice, earliest, latest]) => ({ slice, earliest, latest }));
}

/** Whether the row `t` is of the term, and may have a member within the filter's times. */
function isRowOf(session: Session, scope: Scope, { name, value }: Term, slices?: number[]): Sql {
  const { since, until } = scope.filter;
  const wanted = slices
    ? sql`SELECT value FROM ${session.list(slices)} AS wanted`
    : sql`SELECT slice FROM "Slice" s WHERE ${isSliceInScope(scope)}`;
  return allOf([
    sql`t."projectId" = ${scope.projectId} AND t.slice ${session.dialect.among(wanted)}
      AND t.name = ${name} AND t.value = ${value}`,
    since && sql`t.time >= ${since.getTime()}`,
    until && sql`t.time < ${until.getTime() + BUNDLE_MS}`,
  ]);
}

/** About how many errors have one of the terms. */
async function probe(session: Session, scope: Scope, terms: Term[]): Promise<number> {
  const rows = terms.map(
    (term) => sql`SELECT t.bundle FROM "Term" t WHERE ${isRowOf(session, scope, term)}`,
  );
  const [row] = await session.all(
    sql`SELECT count(*) + coalesce(sum(length(bundle) - length(replace(bundle, ',', ''))), 0) AS size
      FROM (${join(rows, ' UNION ALL ')} LIMIT ${literal(MANY_ERRORS)}) AS found`,
    z.object({ size: integer }),
  );
  return row?.size ?? 0;
}

/** A table `m` of the `keyId`, `time` and `id` of the errors with a lead's terms or ids, within the filter's times. */
export function errorsOfLead(session: Session, scope: Scope, lead: Lead, slices?: number[]): Sql {
  const { since, until } = scope.filter;
  const parts = lead.terms.flatMap((term) => {
    const isWanted = isRowOf(session, scope, term, slices);
    // Most rows have no bundle, and are read several times faster for not being given one.
    return [
      sql`SELECT t."keyId", t.time, t."occurrenceId" AS id FROM "Term" t WHERE ${isWanted} AND t.bundle IS NULL`,
      sql`SELECT t."keyId", ${MEMBER.time} AS time, ${MEMBER.id} AS id FROM "Term" t CROSS JOIN ${membersOf(session)}
        WHERE ${isWanted} AND t.bundle IS NOT NULL`,
    ];
  });
  for (const senderId of lead.senderIds)
    parts.push(sql`SELECT o."keyId", ${session.dialect.millisecondsOf(sql`o.timestamp`)} AS time, o.id
      FROM "Occurrence" o WHERE o.id = (SELECT "occurrenceId" FROM "SenderId"
        WHERE "projectId" = ${scope.projectId} AND "senderId" = ${senderId})`);
  const all = join(parts, lead.terms.length > 1 ? ' UNION ' : ' UNION ALL ');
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
