import { z } from 'zod';
import type { Explanation } from '../../engine/grouping/key.js';
import type { Session } from '../db/session.js';
import { flag, integer, ownJson, sql } from '../db/sql.js';

const linkRow = z.object({
  id: integer,
  hash: z.string(),
  homeId: integer,
  groupId: integer,
  parentKeyId: integer.nullable(),
  viaGroupId: integer.nullable(),
  formerKeyId: integer.nullable(),
});

export type KeyLink = z.output<typeof linkRow>;

/** A key with those that it is derived from, starting at the one that a plugin computed. */
export interface Lineage {
  base: KeyLink;
  derived: KeyLink[];
  own: KeyLink;
}

const KEYS_PER_READ = 5000;

export async function findLineages(
  session: Session,
  keyIds: Iterable<number>,
): Promise<Map<number, Lineage>> {
  const asked = [...new Set(keyIds)];
  const links = new Map<number, KeyLink>();
  for (const wanted = [...asked]; wanted.length > 0;) {
    const rows = await session.all(
      sql`SELECT id, hash, "homeId", "groupId", "parentKeyId", "viaGroupId", "formerKeyId" FROM "Key"
        WHERE id IN ${session.list(wanted.splice(0, KEYS_PER_READ))}`,
      linkRow,
    );
    for (const row of rows) links.set(row.id, row);
    wanted.push(
      ...new Set(
        rows.flatMap(({ parentKeyId }) =>
          parentKeyId === null || links.has(parentKeyId) ? [] : parentKeyId,
        ),
      ),
    );
  }
  const lineages = new Map<number, Lineage>();
  for (const own of asked.flatMap((id) => links.get(id) ?? [])) {
    const derived: KeyLink[] = [];
    let base = own;
    for (let parent; (parent = links.get(base.parentKeyId ?? 0)); base = parent)
      derived.unshift(base);
    lineages.set(own.id, { base, derived, own });
  }
  return lineages;
}

const baseRow = z.object({
  id: integer,
  hash: z.string(),
  explanation: ownJson<Explanation>(),
  isMatchable: flag,
  prunedCount: integer.nullable(),
});

/** A project's keys that are derived from no other, oldest first. */
export function listBaseKeys(session: Session, projectId: number, afterId: number, take: number) {
  return session.all(
    sql`SELECT id, hash, explanation, "isMatchable", "prunedCount" FROM "Key"
      WHERE "projectId" = ${projectId} AND id > ${afterId} AND "parentKeyId" IS NULL
      ORDER BY id LIMIT ${take}`,
    baseRow,
  );
}

/** A project's derived keys that are in none of these groups. */
export function findDerivedKeyIdsOutside(
  session: Session,
  projectId: number,
  groupIds: number[],
): Promise<number[]> {
  return session.ids(sql`SELECT id FROM "Key"
    WHERE "projectId" = ${projectId} AND "parentKeyId" IS NOT NULL
      AND NOT ("groupId" IN ${session.list(groupIds)})`);
}

/** All of a project's derived keys if a person has moved one, and otherwise none. */
export function findDerivedKeyIdsIfMoved(session: Session, projectId: number): Promise<number[]> {
  const derived = sql`FROM "Key" WHERE "projectId" = ${projectId} AND "parentKeyId" IS NOT NULL`;
  return session.ids(
    sql`SELECT id ${derived} AND EXISTS (SELECT 1 ${derived} AND "homeId" <> "viaGroupId")`,
  );
}

/** Of each of a project's branches and successors, the oldest key with errors that was derived for it. */
export function findFirstDerivedKeyIds(session: Session, projectId: number): Promise<number[]> {
  return session.ids(sql`SELECT min(id) AS id FROM "Key"
    WHERE "projectId" = ${projectId} AND "homeId" = "viaGroupId" AND count > 0 GROUP BY "homeId"`);
}

/** The keys that were derived for these branches, and that no person has moved since. */
export function findKeyIdsSentTo(
  session: Session,
  branches: { id: number; rootId: number }[],
): Promise<number[]> {
  const [ids, rootIds] = [branches.map(({ id }) => id), branches.map(({ rootId }) => rootId)];
  return session.ids(sql`SELECT id FROM "Key"
    WHERE "groupId" IN ${session.list(rootIds)} AND "homeId" IN ${session.list(ids)} AND "homeId" = "viaGroupId"`);
}
