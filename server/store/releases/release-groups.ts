// A group is new in the earliest release that it was seen in, unless it is older than that release.
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, ownJson, sql, type Sql } from '../db/sql.js';
import { listReleases, MOST_RELEASES, type Release } from './releases.js';

const OF_RELEASES = sql`FROM "Key" k CROSS JOIN "KeyFacet" f WHERE f."keyId" = k.id AND f.name = 'release'`;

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

export interface ReleaseShare {
  name: string;
  groupId: number;
  count: number;
}

/** How many errors each of a project's groups has in each of these releases. A key gives one share. */
export async function countInReleases(
  session: Session,
  releases: Release[],
): Promise<ReleaseShare[]> {
  const [first] = releases;
  if (!first) return [];
  const earliest = new Date(Math.min(...releases.map(({ firstSeen }) => firstSeen.getTime())));
  const names = releases.map(({ name }) => name);
  const [row] = await session.all(
    sql`SELECT ${session.dialect.listOf(sql`f.value`, sql`k."groupId"`, sql`f.count`)} AS shares ${OF_RELEASES}
      AND k."projectId" = ${first.projectId} AND k."lastSeen" >= ${earliest}
      AND f.value ${session.dialect.among(sql`SELECT value FROM ${session.list(names)} AS named`)}`,
    z.object({ shares: ownJson<[string, number, number][]>().nullable() }),
  );
  return (row?.shares ?? []).map(([name, groupId, count]) => ({ name, groupId, count }));
}
