// An occurrence's terms are what it can be looked up by: its release, its user and each tag. The
// table holds those of exactly the stored errors that are before their project's watermark.
import type { Circumstances } from '../../engine/event/error-event.js';
import type { Session } from '../db/session.js';
import { join, literal, quoted, raw, sql, type Sql } from '../db/sql.js';
import { tagFacet } from '../tallies/facets.js';

/** A slice is 32,768 ids. Stored rows depend on this. */
export const SLICE_BITS = 15;

export const USER_TERM = 'userId';

/** Its name is that of its facet, where it has one. */
export interface Term {
  name: string;
  value: string;
}

const COLUMNS = ['projectId', 'slice', 'name', 'value', 'keyId', 'time', 'occurrenceId'].map(
  quoted,
);

export function countTerms({ release, userId, tags }: Circumstances): number {
  return Number(release !== undefined) + Number(userId !== undefined) + Object.keys(tags).length;
}

/** Selects the terms of the occurrences `o` that meet the condition. */
function selectTerms({ dialect }: Session, where: Sql, table = 'Occurrence'): Sql {
  const select = (name: Sql, value: Sql) =>
    sql`SELECT o."projectId", o.slice, ${name}, ${value}, o."keyId", o.time, o.id FROM chosen o`;
  const column = (name: string) =>
    sql`${select(raw(`'${name}'`), quoted(name))} WHERE ${quoted(name)} IS NOT NULL`;
  return sql`WITH chosen AS MATERIALIZED (
      SELECT o.id, o.id >> ${literal(SLICE_BITS)} AS slice, o."projectId", o."keyId", o.release,
        o."userId", o.tags, ${dialect.millisecondsOf(sql`o.timestamp`)} AS time
      FROM ${quoted(table)} o WHERE ${where})
    ${column('release')} UNION ALL ${column(USER_TERM)}
    UNION ALL ${select(raw(`'${tagFacet('')}' || tag.key`), sql`tag.value`)}, ${dialect.membersOf(sql`o.tags`)} AS tag`;
}

/** `where` is a condition on the occurrence `o`. */
export function addTerms(
  session: Session,
  where: Sql,
  tables = { occurrences: 'Occurrence', terms: 'Term' },
): Promise<void> {
  return session.send(sql`INSERT INTO ${quoted(tables.terms)} (${join(COLUMNS)})
    ${selectTerms(session, where, tables.occurrences)}`);
}

/** Call it before the occurrences change or go. */
export function deleteTerms(session: Session, occurrenceIds: number[]): Promise<void> {
  const terms = selectTerms(session, sql`o.id IN ${session.list(occurrenceIds)}`);
  return session.send(session.dialect.deleteSelected('Term', COLUMNS, terms));
}

/**
 * A table of the `slice`s that a project has terms in, the latest first. It steps from each to the
 * next, as a partition's ids start far beyond those of the one before.
 */
export function slicesOf(project: number | Sql): Sql {
  const latest = (where: Sql) =>
    sql`(SELECT slice FROM "Term" WHERE "projectId" = ${project} AND ${where} ORDER BY slice DESC LIMIT 1)`;
  return sql`(WITH RECURSIVE steps(at) AS (
      SELECT ${latest(sql`TRUE`)} UNION ALL SELECT ${latest(sql`slice < at`)} FROM steps WHERE at IS NOT NULL)
    SELECT at AS slice FROM steps WHERE at IS NOT NULL)`;
}

/** The rest of a SELECT of the entries `t` of one term in the slice `s`. */
export function fromEntries(project: number | Sql, { name, value }: Term): Sql {
  return sql`FROM "Term" t WHERE t."projectId" = ${project} AND t.slice = s.slice
    AND t.name = ${name} AND t.value = ${value}`;
}

/** Selects the key of each of a project's errors that has the term. */
export function selectKeysOf(
  { dialect }: Session,
  project: number | Sql,
  { name, value }: Term,
): Sql {
  return sql`SELECT t."keyId" FROM "Term" t WHERE t."projectId" = ${project}
    AND t.slice ${dialect.among(sql`SELECT slice FROM ${slicesOf(project)} AS s`)}
    AND t.name = ${name} AND t.value = ${value}`;
}
