import { z } from 'zod';
import type { ProjectSession } from '../db/project-transaction.js';
import type { Session } from '../db/session.js';
import { integer, sql, time, type Sql } from '../db/sql.js';
import { narrowed, type CommonFilter } from '../groups/group-filter.js';
import { orderReleases, type Ordered } from './release-order.js';

/** The last to come are listed and ordered. Any others count as earlier than all of those. */
export const MOST_RELEASES = 2000;

/** Each key `k` with its tally `f` of each release. */
export const OF_RELEASES = sql`FROM "Key" k CROSS JOIN "KeyFacet" f WHERE f."keyId" = k.id AND f.name = 'release'`;

/** The tallies `f` of one release, from their index. */
export function talliesOfRelease(projectId: number | Sql, name: string | Sql): Sql {
  return sql`FROM "KeyFacet" f WHERE f.name = 'release' AND f."projectId" = ${projectId} AND f.value = ${name}`;
}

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
  const { release: name } = scope.filter;
  if (typeof name !== 'string') return scope;
  const [release] = await findNamedReleases(session, scope.projectId, [name]);
  return narrowed(scope, {
    from: release?.firstSeen.getTime() ?? 0,
    to: (release?.lastSeen.getTime() ?? -1) + 1,
  });
}

/** The names of the releases that these groups were seen in. */
export async function findReleaseNames(session: Session, groupIds: number[]): Promise<string[]> {
  const rows = await session.all(
    sql`SELECT DISTINCT f.value ${OF_RELEASES} AND k."groupId" IN ${session.list(groupIds)}`,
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
  const counted = sql`${OF_RELEASES} AND k."projectId" = ${id}`;
  const isUnused = names
    ? sql`r.name IN ${session.list(names)} AND NOT EXISTS (SELECT 1 ${counted} AND f.value = r.name LIMIT 1 OFFSET 0)`
    : sql`r.name NOT IN (SELECT DISTINCT f.value ${counted})`;
  await session.run(sql`DELETE FROM "Release" AS r WHERE r."projectId" = ${id} AND ${isUnused}`);
}
