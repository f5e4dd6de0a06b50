// A group is new in the earliest release that it was seen in, unless it is older than that release.
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, ownJson, sql, type Sql } from '../db/sql.js';
import { isKeyOfProject } from '../search/possible-keys.js';
import {
  listReleases,
  MOST_RELEASES,
  OF_RELEASES,
  talliesOfRelease,
  type Release,
} from './releases.js';

/** The condition that the group `g` is new in a release. */
export async function isNewIn(session: Session, projectId: number, name: string): Promise<Sql> {
  const releases = await listReleases(session, projectId);
  const at = releases.findIndex((release) => release.name === name);
  const release = releases[at];
  if (!release) return sql`FALSE`;
  const seen = (condition: Sql) =>
    sql`EXISTS (SELECT 1 ${OF_RELEASES} AND k."groupId" = g.id AND ${condition} LIMIT 1 OFFSET 0)`;
  const notEarlier = session.list(releases.slice(at).map((later) => later.name));
  // For the first release that is nothing, and looking for it would read all of each group's releases.
  const mayBeEarlier = at > 0 || releases.length === MOST_RELEASES;
  return sql`g."firstSeen" >= ${release.since} AND ${seen(sql`f.value = ${name}`)}
    AND NOT ${mayBeEarlier ? seen(sql`f.value NOT IN ${notEarlier}`) : sql`FALSE`}`;
}

/** The condition that an error of this release reopened the group `g`, or one that is merged into it. */
export function hasRegressedIn(projectId: number, name: string): Sql {
  return sql`g.id IN (SELECT coalesce(was."rootId", was.id) FROM "Activity" a CROSS JOIN "Group" was
    WHERE a."projectId" = ${projectId} AND a.release = ${name} AND was.id = a."groupId")`;
}

/** By group, the release that it is new in. */
export async function findFirstReleases(
  session: Session,
  groups: { id: number; projectId: number; firstSeen: Date }[],
): Promise<Map<number, Release>> {
  const rows = await session.all(
    sql`SELECT k."groupId" AS id, ${session.dialect.listOf(sql`f.value`)} AS names ${OF_RELEASES}
      AND k."groupId" IN ${session.list(groups.map(({ id }) => id))} GROUP BY 1`,
    z.object({ id: integer, names: ownJson<string[]>() }),
  );
  const namesOf = new Map(rows.map(({ id, names }) => [id, names]));
  const firsts = new Map<number, Release>();
  for (const projectId of new Set(groups.map((group) => group.projectId))) {
    const releases = await listReleases(session, projectId);
    const places = new Map(releases.map(({ name }, at) => [name, at]));
    for (const { id, firstSeen } of groups.filter((group) => group.projectId === projectId)) {
      const place = (namesOf.get(id) ?? []).reduce(
        (least, name) => Math.min(least, places.get(name) ?? -1),
        Infinity,
      );
      const first = releases[place];
      if (first && firstSeen >= first.since) firsts.set(id, first);
    }
  }
  return firsts;
}

/** Selects the `id` of each group of a release, and its `count` of errors there. */
export function sizesInRelease(projectId: number, name: string): Sql {
  return sql`SELECT k."groupId" AS id, CAST(sum(share.count) AS BIGINT) AS count
    FROM (SELECT f."keyId", f.count ${talliesOfRelease(projectId, name)}) AS share
    CROSS JOIN "Key" k WHERE k.id = share."keyId" GROUP BY 1`;
}

/** One value of the tallies `f` for each release, in their order. */
async function ofEach<Value>(
  session: Session,
  releases: Release[],
  value: Sql,
  type: z.ZodType<Value>,
) {
  if (releases.length === 0) return [];
  const given = releases.map(({ projectId, name }, place) => ({ place, projectId, name }));
  const rows = await session.all(
    sql`SELECT (SELECT ${value} ${talliesOfRelease(sql`given."projectId"`, sql`given.name`)}) AS value
      FROM ${session.table(given)} AS given ORDER BY place`,
    z.object({ value: type }),
  );
  return rows.map((row) => row.value);
}

export function countErrorsOfReleases(session: Session, releases: Release[]): Promise<number[]> {
  return ofEach(session, releases, sql`CAST(coalesce(sum(f.count), 0) AS BIGINT)`, integer);
}

/** For each release, the groups that were seen in it. */
export async function findGroupsOfReleases(session: Session, releases: Release[]) {
  const listOfKeys = session.dialect.listOf(sql`f."keyId"`);
  const keyIds = await ofEach(session, releases, listOfKeys, ownJson<number[]>().nullable());
  const groupOf = new Map<number, number>();
  for (const projectId of new Set(releases.map((release) => release.projectId))) {
    const keys = await session.tuples<[keyId: number, groupId: number]>(
      [sql`k.id`, sql`k."groupId"`],
      sql`FROM "Key" k WHERE ${isKeyOfProject(projectId)}`,
    );
    for (const [keyId, groupId] of keys) groupOf.set(keyId, groupId);
  }
  return keyIds.map((ids) => new Set(ids?.map((id) => groupOf.get(id) ?? 0)));
}
