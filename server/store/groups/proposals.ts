import { z } from 'zod';
import type { Proposal } from '../../engine/grouping/proposer.js';
import type { ProjectTransaction } from '../db/database.js';
import type { Session } from '../db/session.js';
import { flag, integer, sql, type Sql } from '../db/sql.js';

const MOST_READ = 5000;

/** A proposal, with the group that it was made for and the plugin that made it. */
const linkRow = z.object({
  groupId: integer,
  otherId: integer,
  plugin: z.string(),
  score: z.number(),
  reason: z.string(),
  isOnlySimilar: flag,
});

export type Link = z.output<typeof linkRow>;

export function linkOf(groupId: number, plugin: string, proposal: Proposal): Link {
  const { groupId: otherId, score, reason, isOnlySimilar = false } = proposal;
  return { groupId, otherId, plugin, score, reason, isOnlySimilar };
}

export function insertLinks(session: Session, projectId: number, links: Link[]): Promise<void> {
  return session.insert(
    'Proposal',
    links.map((link) => ({ projectId, ...link })),
  );
}

/** The latest first. Each end is the group that it is merged into now, and no link is within one. */
async function readLinks(session: Session, plugins: string[], where: Sql): Promise<Link[]> {
  if (plugins.length === 0) return [];
  return session.all(
    sql`SELECT a.id AS "groupId", b.id AS "otherId", p.plugin, p.score, p.reason, p."isOnlySimilar"
      FROM "Proposal" p
      JOIN "Group" a ON a.id = (SELECT coalesce("rootId", id) FROM "Group" WHERE id = p."groupId")
      JOIN "Group" b ON b.id = (SELECT coalesce("rootId", id) FROM "Group" WHERE id = p."otherId")
      WHERE ${where} AND p.plugin IN ${session.list(plugins)} AND a.id <> b.id AND a.count > 0 AND b.count > 0
      ORDER BY p."groupId" DESC LIMIT ${MOST_READ}`,
    linkRow,
  );
}

export function listLinks(session: Session, projectId: number, plugins: string[]) {
  return readLinks(session, plugins, sql`p."projectId" = ${projectId}`);
}

/** Those that have one of these groups at either end. */
export function findLinks(session: Session, groupIds: number[], plugins: string[]) {
  const ids = session.list(groupIds);
  const trees = sql`(SELECT id FROM "Group" WHERE id IN ${ids} OR "rootId" IN ${ids})`;
  return readLinks(session, plugins, sql`(p."groupId" IN ${trees} OR p."otherId" IN ${trees})`);
}

export async function clearLinks(transaction: ProjectTransaction): Promise<void> {
  await transaction.run(sql`DELETE FROM "Proposal" WHERE "projectId" = ${transaction.project.id}`);
}
