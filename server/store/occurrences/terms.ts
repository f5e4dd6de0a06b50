// An occurrence's terms are what it can be looked up by: its release, its user, each tag, and those of
// its words that its key's heading lacks. The table holds those of the stored errors that are before
// their project's watermark.
import type { ProjectSession } from '../db/project-transaction.js';
import type { Session } from '../db/session.js';
import { join, literal, quoted, raw, sql, type Sql } from '../db/sql.js';
import { findHeadings, KEY_HEADING } from '../groups/search-text.js';
import { tagFacet } from '../tallies/facets.js';

/** A slice is 32,768 ids. Stored rows depend on this. */
export const SLICE_BITS = 15;

export const USER_TERM = 'userId';
export const WORD_TERM = 'word';

/** Its name is that of its facet, where it has one. */
export type Term = { name: string; value: string };

/** The errors of a bundle are at most so much earlier than its row. Stored rows depend on this. */
export const BUNDLE_MS = 2000;

/**
 * In a flood, many errors of a key have the same term at nearly the same time. They share a row, whose
 * `bundle` is a JSON object: for each, how much lower its id is, and how much earlier its time.
 */
export type TermRow = Term & { keyId: number; time: number; id: number; bundle: string | null };

/** Of the member `e` of the row `t`. */
export const MEMBER = {
  time: sql`(t.time - CAST(e.value AS BIGINT))`,
  id: sql`(t."occurrenceId" - CAST(e.key AS BIGINT))`,
};

/** A table of the members `e` of the row `t`. A row with no bundle has one. */
export function membersOf({ dialect }: Session): Sql {
  return sql`${dialect.membersOf(sql`coalesce(t.bundle, '{"0":0}')`)} AS e`;
}

const COLUMNS = ['projectId', 'slice', 'name', 'value', 'keyId', 'time', 'occurrenceId'].map(
  quoted,
);

/** It passes over the rows that are there already. */
export function insertTerms(session: ProjectSession, rows: TermRow[]): Promise<void> {
  return session.send(sql`INSERT INTO "Term" (${join(COLUMNS)}, bundle)
    SELECT ${literal(session.project.id)}, id >> ${literal(SLICE_BITS)}, name, value, "keyId", time, id, bundle
    FROM ${session.table(rows)} AS given WHERE TRUE ON CONFLICT DO NOTHING`);
}

/**
 * Selects the terms of the occurrences `o` that meet the condition. A heading may have changed since
 * they were added, so deleting takes `everyWord`.
 */
function selectTerms(
  { dialect }: Session,
  where: Sql,
  { table = 'Occurrence', everyWord = false },
): Sql {
  const select = (name: Sql, value: Sql) =>
    sql`SELECT o."projectId", o.slice, ${name}, ${value}, o."keyId", o.time, o.id FROM chosen o`;
  const column = (name: string) =>
    sql`${select(raw(`'${name}'`), quoted(name))} WHERE ${quoted(name)} IS NOT NULL`;
  const heading = sql`coalesce((SELECT ${KEY_HEADING} FROM "Key" k WHERE k.id = o."keyId"), '')`;
  return sql`WITH chosen AS MATERIALIZED (
      SELECT o.id, o.id >> ${literal(SLICE_BITS)} AS slice, o."projectId", o."keyId", o.release,
        o."userId", o.tags, o.words, ${dialect.millisecondsOf(sql`o.timestamp`)} AS time,
        ${everyWord ? sql`''` : heading} AS heading
      FROM ${quoted(table)} o WHERE ${where})
    ${column('release')} UNION ALL ${column(USER_TERM)}
    UNION ALL ${select(raw(`'${tagFacet('')}' || tag.key`), sql`tag.value`)}, ${dialect.membersOf(sql`o.tags`)} AS tag
    UNION ALL ${select(raw(`'${WORD_TERM}'`), sql`word.value`)}, ${dialect.itemsOf(sql`o.words`)} AS word
      WHERE word.value LIKE '%:%' OR NOT ${dialect.contains(sql`o.heading`, sql`word.value`)}`;
}

/** `where` is a condition on the occurrence `o`. */
export function addTerms(
  session: Session,
  where: Sql,
  tables = { occurrences: 'Occurrence', terms: 'Term' },
): Promise<void> {
  return session.send(sql`INSERT INTO ${quoted(tables.terms)} (${join(COLUMNS)})
    ${selectTerms(session, where, { table: tables.occurrences })}`);
}

/** For occurrences that have their other terms. */
export function addWordTerms(session: Session, ids: number[]): Promise<void> {
  return session.send(sql`INSERT INTO "Term" (${join(COLUMNS)})
    WITH terms(${join(COLUMNS)}) AS (${selectTerms(session, sql`o.id IN ${session.list(ids)}`, {})})
    SELECT * FROM terms WHERE name = ${WORD_TERM}`);
}

/** Call it before the occurrences change or go. */
export async function deleteTerms(session: Session, occurrenceIds: number[]): Promise<void> {
  const ids = session.list(occurrenceIds);
  const terms = selectTerms(session, sql`o.id IN ${ids}`, { everyWord: true });
  // First each member of their bundles gets a row of its own.
  await session.send(sql`INSERT INTO "Term" (${join(COLUMNS)})
    WITH terms(${join(COLUMNS)}) AS (${terms}), runs AS MATERIALIZED (
      SELECT "projectId", slice, name, value, "keyId", min(time) AS earliest, max(time) AS latest
      FROM terms GROUP BY 1, 2, 3, 4, 5)
    SELECT t."projectId", t.slice, t.name, t.value, t."keyId", ${MEMBER.time}, ${MEMBER.id}
    FROM runs r CROSS JOIN "Term" t CROSS JOIN ${membersOf(session)}
    WHERE ${join(
      ['projectId', 'slice', 'name', 'value', 'keyId']
        .map(quoted)
        .map((column) => session.dialect.isLookedUp(sql`t.${column}`, sql`r.${column}`)),
      ' AND ',
    )}
      AND t.time BETWEEN r.earliest AND r.latest + ${literal(BUNDLE_MS)} AND t.bundle IS NOT NULL
      AND EXISTS (SELECT 1 FROM ${membersOf(session)} WHERE ${MEMBER.id} IN ${ids})
    ON CONFLICT (${join(COLUMNS)}) DO UPDATE SET bundle = NULL`);
  await session.send(session.dialect.deleteSelected('Term', COLUMNS, terms));
}

/** Of a key's errors, the latest so many are kept findable when its heading changes. */
const REINDEXED = 1000;

/** Gives terms to the words that a key's former heading had, and its present one lacks. */
export async function indexLostWords(
  session: Session,
  keyId: number,
  former: string,
): Promise<void> {
  const { dialect } = session;
  const [[, heading] = []] = await findHeadings(session, [keyId]);
  if (heading === undefined || heading.includes(former)) return;
  const has = (text: string) => dialect.contains(sql`CAST(${text} AS TEXT)`, sql`word.value`);
  const ids = await session.ids(sql`SELECT id FROM (SELECT id, words FROM "Occurrence"
      WHERE "keyId" = ${keyId} ORDER BY timestamp DESC, id DESC LIMIT ${REINDEXED}) AS latest
    WHERE EXISTS (SELECT 1 FROM ${dialect.itemsOf(sql`latest.words`)} AS word WHERE ${has(former)} AND NOT ${has(heading)})`);
  if (ids.length === 0) return;
  await deleteTerms(session, ids);
  await addTerms(session, sql`o.id IN ${session.list(ids)}`);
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

/** Whether the row `t` is of this term, and in the slice `s`. */
export function isOfTerm(project: number | Sql, { name, value }: Term): Sql {
  return sql`t."projectId" = ${project} AND t.slice = s.slice AND t.name = ${name} AND t.value = ${value}`;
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
