import { z } from 'zod';
import { rankOf } from '../../engine/event/level.js';
import type { Session } from '../db/session.js';
import { allOf, integer, quoted, sql, time, type Sql } from '../db/sql.js';
import type { CommonFilter } from '../groups/group-filter.js';
import { countPerGroup, firstPerGroup } from '../groups/per-group.js';
import { COLUMN_FACETS } from '../tallies/facets.js';
import { circumstanceColumns } from './circumstances.js';
import { fromArrivals } from './history.js';
import { decodeError, type StoredError } from './occurrence-codec.js';
import { occurrenceHasCaller } from './stored-marks.js';
import { occurrenceHasTag } from './tag-filter.js';

export interface Occurrence {
  id: number;
  projectId: number;
  keyId: number;
  groupId: number;
  receivedAt: Date;
  error: StoredError;
}

export interface OccurrenceFilter extends CommonFilter {
  userId?: string | null;
  caller?: string | null;
  groupId?: number;
}

const occurrenceRow = circumstanceColumns
  .extend({
    projectId: integer,
    receivedAt: time,
    senderId: z.string().nullable(),
    trace: z.string().nullable(),
  })
  .transform(({ id, projectId, keyId, groupId, receivedAt, trace, ...columns }): Occurrence => {
    return { id, projectId, keyId, groupId, receivedAt, error: decodeError(columns, trace) };
  });

function selectOccurrences(session: Session, whereAndOrder: Sql): Promise<Occurrence[]> {
  // CROSS JOIN keeps SQLite from starting at the keys, and then sorting all that they have.
  return session.all(
    sql`SELECT o.*, k."groupId", t.content AS trace
      FROM "Occurrence" o CROSS JOIN "Key" k LEFT JOIN "Trace" t ON t.id = o."traceId"
      WHERE k.id = o."keyId" AND ${whereAndOrder}`,
    occurrenceRow,
  );
}

/** A project's occurrences in the order of their arrival. */
export function scanProject(session: Session, projectId: number, afterId: number, take: number) {
  const ids = sql`SELECT o.id ${fromArrivals(session, projectId, afterId, take)}`;
  return selectOccurrences(session, sql`o.id ${session.dialect.among(ids)} ORDER BY o.id`);
}

/** A trace's occurrences in the order of their arrival. */
export function scanTrace(
  session: Session,
  traceId: number,
  range: { afterId: number; lastId: number },
  take: number,
) {
  return selectOccurrences(
    session,
    sql`o."traceId" = ${traceId} AND o.id > ${range.afterId} AND o.id <= ${range.lastId} ORDER BY o.id LIMIT ${take}`,
  );
}

/** A key's occurrences after a timestamp and id. */
export function scanKey(
  session: Session,
  keyId: number,
  [since, id]: [number, number],
  take: number,
) {
  return selectOccurrences(
    session,
    sql`o."keyId" = ${keyId} AND (o.timestamp, o.id) > (${new Date(since)}, ${id}) ORDER BY o.timestamp, o.id LIMIT ${take}`,
  );
}

/** Gives those of the occurrences that exist and pass the filter, by id. */
export async function findOccurrences(
  session: Session,
  ids: readonly number[],
  filter: OccurrenceFilter = {},
): Promise<Map<number, Occurrence>> {
  const where = sql`o.id IN ${session.list(ids)} AND ${occurrenceCondition(session, filter)}`;
  const occurrences = await selectOccurrences(session, where);
  return new Map(occurrences.map((occurrence) => [occurrence.id, occurrence]));
}

export interface OccurrencePageRequest {
  filter: OccurrenceFilter;
  /** The timestamp and id of the occurrence before the page. */
  after?: [number, number];
  take: number;
}

/** Each group's occurrences, latest first. It reads at most a page from the index of each key. */
export async function listOccurrences(
  session: Session,
  groupIds: number[],
  { filter, after, take }: OccurrencePageRequest,
): Promise<Map<number, Occurrence[]>> {
  const where = allOf([
    sql`o."keyId" = k.id`,
    occurrenceCondition(session, filter),
    after && sql`(o.timestamp, o.id) < (${new Date(after[0])}, ${after[1]})`,
  ]);
  const latestOfKey = sql`SELECT o.id FROM "Occurrence" o WHERE ${where}
    ORDER BY o.timestamp DESC, o.id DESC LIMIT ${take}`;
  const pages = await firstPerGroup(session, {
    rows: sql`SELECT k."groupId", latest.id, latest.timestamp
      FROM "Key" k JOIN "Occurrence" latest ON latest.id ${session.dialect.among(latestOfKey)}
      WHERE k."groupId" IN ${session.list(groupIds)}`,
    order: sql`timestamp DESC, id DESC`,
    take,
    row: z.object({ groupId: integer, id: integer }),
  });
  const ids = [...pages.values()].flat().map(({ id }) => id);
  const byId = await findOccurrences(session, ids);
  return new Map(
    [...pages].map(([groupId, page]) => [groupId, page.flatMap(({ id }) => byId.get(id) ?? [])]),
  );
}

export function countOccurrences(session: Session, groupIds: number[], filter: OccurrenceFilter) {
  return countPerGroup(
    session,
    sql`FROM "Key" k JOIN "Occurrence" o ON o."keyId" = k.id
      WHERE k."groupId" IN ${session.list(groupIds)} AND ${occurrenceCondition(session, filter)}`,
  );
}

function occurrenceCondition(session: Session, filter: OccurrenceFilter): Sql {
  const { groupId, level, caller, tags, since, until } = filter;
  return allOf([
    groupId !== undefined &&
      sql`k."groupId" = (SELECT coalesce("rootId", id) FROM "Group" WHERE id = ${groupId})`,
    !!level?.length && sql`o.level IN ${session.list(level.map(rankOf))}`,
    ...[...COLUMN_FACETS, 'userId' as const].map((column) => {
      const value = filter[column];
      return typeof value === 'string' && sql`o.${quoted(column)} = ${value}`;
    }),
    typeof caller === 'string' && occurrenceHasCaller(caller),
    ...(tags ?? []).map((tag) => occurrenceHasTag(session, tag)),
    since && sql`o.timestamp >= ${since}`,
    until && sql`o.timestamp < ${until}`,
  ]);
}
