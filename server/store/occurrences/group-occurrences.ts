import { z } from 'zod';
import type { Session } from '../db/session.js';
import { allOf, integer, sql, type Sql } from '../db/sql.js';
import { firstPerGroup, groupCountRow } from '../groups/per-group.js';
import { isEmpty, occurrenceCondition, type OccurrenceFilter } from './occurrence-filter.js';
import { findOccurrences, type Occurrence, type OnRead } from './occurrences.js';
import { planSearches } from './search-plan.js';
import { countStored } from './stored-counts.js';
import { countByTerms, pagesOf, searchTerms, type PageRequest } from './term-search.js';

/** Each group's occurrences, latest first. A filter by terms needs current tallies. */
export async function listOccurrences(
  session: Session,
  groupIds: number[],
  request: PageRequest,
  onRead?: OnRead,
): Promise<Map<number, Occurrence[]>> {
  const { searches, isLeft } = await planSearches(session, groupIds, request.filter);
  const found = [
    await readKeys(session, sql`${ofGroups(session, groupIds)} AND ${isLeft}`, request),
  ];
  for (const search of searches) found.push(await searchTerms(session, search, request));
  const pages = pagesOf(found.flat(), request.take);
  const ids = [...pages.values()].flat().map(({ id }) => id);
  const byId = await findOccurrences(session, ids, {}, onRead);
  return new Map(
    [...pages].map(([groupId, page]) => [groupId, page.flatMap(({ id }) => byId.get(id) ?? [])]),
  );
}

function ofGroups(session: Session, groupIds: number[]): Sql {
  return sql`k."groupId" IN ${session.list(groupIds)}`;
}

/** It reads at most a page from the index of each key. */
async function readKeys(session: Session, isWanted: Sql, { filter, after, take }: PageRequest) {
  const { dialect } = session;
  const where = allOf([
    sql`o."keyId" = k.id`,
    occurrenceCondition(session, filter),
    after && sql`(o.timestamp, o.id) < (${new Date(after[0])}, ${after[1]})`,
  ]);
  const latestOfKey = sql`SELECT o.id FROM "Occurrence" o WHERE ${where}
    ORDER BY o.timestamp DESC, o.id DESC LIMIT ${take}`;
  const pages = await firstPerGroup(session, {
    rows: sql`SELECT k."groupId", latest.id, ${dialect.millisecondsOf(sql`latest.timestamp`)} AS time
      FROM "Key" k JOIN "Occurrence" latest ON latest.id ${dialect.among(latestOfKey)}
      WHERE ${isWanted}`,
    order: sql`time DESC, id DESC`,
    take,
    row: z.object({ groupId: integer, id: integer, time: integer }),
  });
  return [...pages.values()].flat();
}

/** How many stored occurrences of each group pass the filter. It needs current tallies. */
export async function countOccurrences(
  session: Session,
  groupIds: number[],
  filter: OccurrenceFilter,
): Promise<Map<number, number>> {
  if (isEmpty(filter)) return countStored(session, 'groupId', groupIds);
  const { searches, isLeft } = await planSearches(session, groupIds, filter);
  const ofKey = sql`SELECT count(*) FROM "Occurrence" o
    WHERE o."keyId" = k.id AND ${occurrenceCondition(session, filter)}`;
  const parts = await session.all(
    sql`SELECT k."groupId", CAST(sum((${ofKey})) AS BIGINT) AS count FROM "Key" k
      WHERE ${ofGroups(session, groupIds)} AND ${isLeft} GROUP BY k."groupId"`,
    groupCountRow,
  );
  for (const search of searches) parts.push(...(await countByTerms(session, search)));
  const counts = new Map<number, number>();
  for (const { groupId, count } of parts) counts.set(groupId, (counts.get(groupId) ?? 0) + count);
  return counts;
}
