// A group is new in the earliest release that it was seen in, unless it is older than that release.
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, ownJson, sql, type Sql } from '../db/sql.js';
import { listReleases, MOST_RELEASES, OF_RELEASES, type Release } from './releases.js';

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

/** By release, how many errors each group has in it. A key gives one share. */
export async function countInReleases(session: Session, releases: Release[]) {
  const shares = new Map<number, { groupId: number; count: number }[]>();
  for (const projectId of new Set(releases.map((release) => release.projectId))) {
    const own = releases.filter((release) => release.projectId === projectId);
    const earliest = new Date(Math.min(...own.map(({ firstSeen }) => firstSeen.getTime())));
    const names = session.list(own.map(({ name }) => name));
    const found = await session.tuples<[name: string, groupId: number, count: number]>(
      [sql`f.value`, sql`k."groupId"`, sql`f.count`],
      sql`${OF_RELEASES} AND k."projectId" = ${projectId} AND k."lastSeen" >= ${earliest}
        AND f.value ${session.dialect.among(sql`SELECT value FROM ${names} AS named`)}`,
    );
    const byName = new Map<string, { groupId: number; count: number }[]>(
      own.map(({ name }) => [name, []]),
    );
    for (const [name, groupId, count] of found) byName.get(name)?.push({ groupId, count });
    for (const { id, name } of own) shares.set(id, byName.get(name) ?? []);
  }
  return shares;
}
