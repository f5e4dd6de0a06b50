import { z } from 'zod';
import type { Explanation } from '../../engine/grouping/key.js';
import { byId, type Paging } from '../db/paging.js';
import type { Session } from '../db/session.js';
import { flag, integer, ownJson, sql, time } from '../db/sql.js';
import { countPerGroup, firstPerGroup } from '../groups/per-group.js';
import { decodeFeatures, type FeaturesColumn } from './features-column.js';

const BYTES_PER_READ = 250_000;

const comparableFields = z.object({
  id: integer,
  hash: z.string(),
  environment: z
    .string()
    .nullable()
    .transform((name) => name ?? undefined),
  features: ownJson<FeaturesColumn>(),
  isMatchable: flag,
  matchedKeyId: integer.nullable(),
});

const comparableRow = comparableFields.transform(decodeFeatures);

const keyFields = comparableFields.extend({
  projectId: integer,
  groupId: integer,
  homeId: integer,
  title: z.string(),
  culprit: z.string().nullable(),
  searchText: z.string(),
  explanation: ownJson<Explanation>(),
  count: integer,
  firstSeen: time,
  lastSeen: time,
});

/** A match that a person has undone no longer explains anything. */
const keyRow = keyFields
  .transform(decodeFeatures)
  .transform((key) =>
    key.matchedKeyId === null
      ? { ...key, explanation: { ...key.explanation, match: undefined } }
      : key,
  );

export type StoredKey = z.output<typeof keyRow>;

export async function findKeys(
  session: Session,
  ids: readonly number[],
): Promise<Map<number, StoredKey>> {
  if (ids.length === 0) return new Map();
  const keys = await session.all(sql`SELECT * FROM "Key" WHERE id IN ${session.list(ids)}`, keyRow);
  return new Map(keys.map((key) => [key.id, key]));
}

export async function findKeyByHash(session: Session, projectId: number, hash: string) {
  const statement = sql`SELECT * FROM "Key" WHERE "projectId" = ${projectId} AND hash = ${hash}`;
  return (await session.all(statement, keyRow)).at(0);
}

export function listKeys(session: Session, groupIds: number[], paging: Paging) {
  const { isPast, direction } = byId(paging, sql`id`);
  return firstPerGroup(session, {
    rows: sql`SELECT * FROM "Key" WHERE "groupId" IN ${session.list(groupIds)} AND ${isPast}`,
    order: sql`id ${direction}`,
    take: paging.take,
    row: keyRow,
  });
}

/** Each group's oldest keys, but first those that matchers use, which an outdated one is not. */
export function listKeysToCompare(session: Session, groupIds: number[], take: number) {
  return firstPerGroup(session, {
    rows: sql`SELECT * FROM "Key" WHERE "groupId" IN ${session.list(groupIds)}`,
    order: sql`"isMatchable" DESC, id`,
    take,
    row: keyRow,
  });
}

/** Oldest first. */
export function listKeyIdsWithErrors(session: Session, groupId: number): Promise<number[]> {
  return session.ids(
    sql`SELECT id FROM "Key" WHERE "groupId" = ${groupId} AND count > 0 ORDER BY id`,
  );
}

/** How many of these keys are still stored. */
export function countExistingKeys(session: Session, ids: number[]): Promise<number> {
  return session.count(sql`FROM "Key" WHERE id IN ${session.list(ids)}`);
}

export function countKeys(session: Session, groupIds: readonly number[]) {
  return countPerGroup(session, sql`FROM "Key" k WHERE k."groupId" IN ${session.list(groupIds)}`);
}

/** Oldest first. Where they are large, it gives fewer. */
export function listComparableKeys(
  session: Session,
  projectId: number,
  afterId: number,
  take: number,
) {
  return session.all(
    sql`SELECT k.id, hash, environment, features, "isMatchable", "matchedKeyId"
      FROM (SELECT id, sum(bytes) OVER (ORDER BY id) - bytes AS before FROM (
        SELECT id, octet_length(features) AS bytes FROM "Key"
        WHERE "projectId" = ${projectId} AND id > ${afterId} ORDER BY id LIMIT ${take}) AS next) AS sized
      CROSS JOIN "Key" k WHERE k.id = sized.id AND sized.before < ${BYTES_PER_READ} ORDER BY k.id`,
    comparableRow,
  );
}

/** Whether a key with errors names this plugin in its explanation, or else, if asked, is matchable. */
export async function hasKeyOfPlugin(
  session: Session,
  projectId: number,
  name: string,
  { orMatchable }: { orMatchable: boolean },
): Promise<boolean> {
  const wasAsked = session.dialect.contains(sql`explanation`, `{"plugin":${JSON.stringify(name)},`);
  const wasUsed = orMatchable ? sql`("isMatchable" OR ${wasAsked})` : wasAsked;
  const ids = await session.ids(
    sql`SELECT id FROM "Key" WHERE "projectId" = ${projectId} AND count > 0 AND ${wasUsed} LIMIT 1`,
  );
  return ids.length > 0;
}
