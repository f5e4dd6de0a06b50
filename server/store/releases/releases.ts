import { z } from 'zod';
import type { ProjectSession } from '../db/project-transaction.js';
import type { Session } from '../db/session.js';
import { integer, sql, time, type Sql } from '../db/sql.js';
import type { CommonFilter } from '../groups/group-filter.js';
import { orderReleases, type Ordered } from './release-order.js';

/** The last to come are listed and ordered. Any others count as earlier than all of those. */
export const MOST_RELEASES = 2000;

const releaseRow = z.object({
  id: integer,
  projectId: integer,
  name: z.string(),
  firstSeen: time,
  lastSeen: time,
  createdAt: time,
});

export type Release = z.output<typeof releaseRow>;

function selectReleases(session: Session, where: Sql): Promise<Release[]> {
  return session.all(sql`SELECT * FROM "Release" WHERE ${where}`, releaseRow);
}

/** Earliest first. */
export async function listReleases(
  session: Session,
  projectId: number,
): Promise<Ordered<Release>[]> {
  return orderReleases(
    await selectReleases(
      session,
      sql`"projectId" = ${projectId} ORDER BY id DESC LIMIT ${MOST_RELEASES}`,
    ),
  );
}

export async function findReleases(session: Session, ids: number[]): Promise<Map<number, Release>> {
  const releases = await selectReleases(session, sql`id IN ${session.list(ids)}`);
  return new Map(releases.map((release) => [release.id, release]));
}

export function findNamedReleases(session: Session, projectId: number, names: string[]) {
  return selectReleases(
    session,
    sql`"projectId" = ${projectId} AND name IN ${session.list(names)}`,
  );
}

/** The name that a filter's `release:latest` stands for. No error has an empty one. */
export async function withLatestRelease<Filter extends CommonFilter>(
  session: Session,
  projectId: number,
  filter: Filter,
): Promise<Filter> {
  if (!filter.isLatestRelease) return filter;
  const release = (await listReleases(session, projectId)).at(-1)?.name ?? '';
  return { ...filter, release, isLatestRelease: null };
}

/** Narrows a filter's times to those of its release. The same errors meet it. */
export async function withinRelease<Scope extends { projectId: number; filter: CommonFilter }>(
  session: Session,
  scope: Scope,
): Promise<Scope> {
  const { release: name, since, until } = scope.filter;
  if (typeof name !== 'string') return scope;
  const [release] = await findNamedReleases(session, scope.projectId, [name]);
  const span = {
    since: new Date(Math.max(release?.firstSeen.getTime() ?? 0, since?.getTime() ?? 0)),
    until: new Date(
      Math.min((release?.lastSeen.getTime() ?? -1) + 1, until?.getTime() ?? Infinity),
    ),
  };
  return { ...scope, filter: { ...scope.filter, ...span } };
}

/** The names of the releases that these groups were seen in. */
export async function findReleaseNames(session: Session, groupIds: number[]): Promise<string[]> {
  const rows = await session.all(
    sql`SELECT DISTINCT f.value FROM "Key" k CROSS JOIN "KeyFacet" f
      WHERE k."groupId" IN ${session.list(groupIds)} AND f."keyId" = k.id AND f.name = 'release'`,
    z.object({ value: z.string() }),
  );
  return rows.map(({ value }) => value);
}

/** Those that no error is counted in any more, of these or of all. */
export async function deleteUnusedReleases(
  session: ProjectSession,
  names?: string[],
): Promise<void> {
  const { id } = session.project;
  const counted = sql`FROM "Key" k CROSS JOIN "KeyFacet" f
    WHERE k."projectId" = ${id} AND f."keyId" = k.id AND f.name = 'release'`;
  const isUnused = names
    ? sql`r.name IN ${session.list(names)} AND NOT EXISTS (SELECT 1 ${counted} AND f.value = r.name LIMIT 1 OFFSET 0)`
    : sql`r.name NOT IN (SELECT DISTINCT f.value ${counted})`;
  await session.run(sql`DELETE FROM "Release" AS r WHERE r."projectId" = ${id} AND ${isUnused}`);
}
