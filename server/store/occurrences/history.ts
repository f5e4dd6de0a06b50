import { z } from 'zod';
import type { ProjectSession } from '../db/project-transaction.js';
import type { Session } from '../db/session.js';
import { integer, sql, type Sql } from '../db/sql.js';

/** An id that no stored error is past. */
export async function lastOccurrenceId(session: Session): Promise<number> {
  const [lastId = 0] = await session.ids(sql`SELECT id FROM "Occurrence" ORDER BY id DESC LIMIT 1`);
  return lastId;
}

/** Call it on changing or deleting occurrences. A copy of a partition that is being made is then void. */
export function reviseHistory(session: ProjectSession): Promise<void> {
  return session.send(sql`UPDATE "Project" SET "historyRevision" = "historyRevision" + 1
    WHERE id = ${session.project.id}`);
}

/** Of the occurrence `o`. It is null for one of a deleted group, which has yet to be purged. */
export const GROUP_ID = sql`(SELECT k."groupId" FROM "Key" k WHERE k.id = o."keyId")`;
/** For the occurrences `o` of one project. */
export const LAST_TO_FIRST = sql`ORDER BY o."projectId" DESC, o.id DESC`;

/** Whether the occurrence `o` is of this project, and between these ids. Order by both columns. */
export function isOfProject(
  { dialect }: Session,
  project: number | Sql,
  {
    afterId = 0,
    beforeId = Number.MAX_SAFE_INTEGER,
  }: { afterId?: number | Sql; beforeId?: number } = {},
): Sql {
  // Given an equality, PostgreSQL may walk the rows of all projects in the hope of early matches.
  return dialect.name === 'sqlite'
    ? sql`o."projectId" = ${project} AND o.id > ${afterId} AND o.id < ${beforeId}`
    : sql`(o."projectId", o.id) > (${project}, ${afterId}) AND (o."projectId", o.id) < (${project}, ${beforeId})`;
}

/** The rest of a SELECT of the next occurrences `o` to arrive. With a join, PostgreSQL might sort all. */
export function fromArrivals(session: Session, projectId: number, afterId: number, take: number) {
  return sql`FROM "Occurrence" o
    WHERE ${isOfProject(session, projectId, { afterId })} AND ${GROUP_ID} IS NOT NULL
    ORDER BY o."projectId", o.id LIMIT ${take}`;
}

/** Selects the ids of a project's occurrences, the last to arrive first. */
export function selectLatest(session: Session, project: number | Sql): Sql {
  return sql`SELECT o.id FROM "Occurrence" o WHERE ${isOfProject(session, project)} ${LAST_TO_FIRST}`;
}

export function latestOfProject(
  session: Session,
  projectId: number,
  take: number,
): Promise<number[]> {
  return session.ids(sql`${selectLatest(session, projectId)} LIMIT ${take}`);
}

/** The id after which a project has only this many occurrences; 0 if it has no more in all. */
export async function startOfLatest(
  session: Session,
  projectId: number,
  count: number,
): Promise<number> {
  const [id = 0] = await session.ids(
    sql`${selectLatest(session, projectId)} LIMIT 1 OFFSET ${count}`,
  );
  return id;
}

/** The id of the latest occurrence of each of a project's keys, the last to arrive first. */
export function latestOfKeys(session: Session, projectId: number): Promise<number[]> {
  return oneOfEachKey(session, sql`k."projectId" = ${projectId}`, sql`DESC`);
}

export function firstOfKeys(session: Session, projectId: number): Promise<number[]> {
  return oneOfEachKey(session, sql`k."projectId" = ${projectId}`, sql`ASC`);
}

/** As `firstOfKeys`, for some keys. */
export function firstOfTheseKeys(session: Session, keyIds: number[]): Promise<number[]> {
  return oneOfEachKey(session, sql`k.id IN ${session.list(keyIds)}`, sql`ASC`);
}

/** By key, its first occurrence. One with none has that of the key that it was carried or derived from. */
export async function findFirstErrorIds(session: Session, keyIds: number[]) {
  const firstOf = (keyId: Sql) => selectSample(keyId, sql`ASC`);
  const rows = await session.all(
    sql`SELECT k.id, coalesce(${firstOf(sql`k.id`)}, ${firstOf(sql`k."formerKeyId"`)},
        ${firstOf(sql`k."parentKeyId"`)}) AS "errorId"
      FROM "Key" k WHERE k.id IN ${session.list(keyIds)}`,
    z.object({ id: integer, errorId: integer.nullable() }),
  );
  return new Map(rows.flatMap(({ id, errorId }) => (errorId === null ? [] : [[id, errorId]])));
}

/** The id of one of a key's two samples: its first occurrence with `ASC`, and its latest with `DESC`. */
export function selectSample(keyId: Sql, order: Sql): Sql {
  return sql`(SELECT s.id FROM "Occurrence" s WHERE s."keyId" = ${keyId}
    ORDER BY s.timestamp ${order}, s.id ${order} LIMIT 1)`;
}

function oneOfEachKey(session: Session, keys: Sql, order: Sql): Promise<number[]> {
  return session.ids(sql`SELECT id FROM (
      SELECT ${selectSample(sql`k.id`, order)} AS id
      FROM "Key" k WHERE ${keys}
    ) AS picked WHERE id IS NOT NULL ORDER BY id DESC`);
}
