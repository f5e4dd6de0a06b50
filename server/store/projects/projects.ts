import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { groupingSettings, type GroupingSettings } from '../../engine/grouping/settings.js';
import { Refusal } from '../../lib/refusal.js';
import type { Database, ProjectTransaction } from '../db/database.js';
import { ProjectGone } from '../db/live-projects.js';
import type { Session } from '../db/session.js';
import { integer, sql } from '../db/sql.js';
import type { Prisma, Project } from '../generated/sqlite/client.js';

export type { Project };

type ProjectQuery = Pick<Prisma.ProjectFindManyArgs, 'include'>;

/** A project's own rate limit and retention. Null leaves one to the server. */
export type ProjectLimits = Pick<
  Project,
  | 'errorsPerMinute'
  | 'errorBurst'
  | 'keepDays'
  | 'keepPerGroup'
  | 'keepDumpDays'
  | 'keepUploadDays'
  | 'keepFeedDays'
>;

export const DEFAULT_PROJECT = 'default';

const LIVE = { deletedAt: null };

export const projectSlug = z
  .string()
  .regex(
    /^[a-z\d][\w.-]{0,63}$/i,
    'use up to 64 letters, digits, dots, dashes and underscores, and start with a letter or digit',
  );

/** 32 hex digits, as in a Sentry DSN. */
function newIngestKey(): string {
  return randomBytes(16).toString('hex');
}

/** People take slugs that differ only in case for one, so such a twin is refused. */
async function refuseTwin(session: Session, slug: string, ownId = 0): Promise<void> {
  // No index forbids twins, so those who make and rename projects take turns.
  await takeTurnAtStart(session);
  const [twin] = await session.all(
    sql`SELECT slug FROM "Project" WHERE lower(slug) = ${slug.toLowerCase()} AND id <> ${ownId} LIMIT 1`,
    z.object({ slug: z.string() }),
  );
  if (twin) throw new Refusal('CONFLICT', `The project ${twin.slug} exists already.`);
}

export async function createProject(session: Session, slug: string, name = slug): Promise<Project> {
  await refuseTwin(session, slug);
  await insertProject(session, slug, name);
  return session.prisma.project.findUniqueOrThrow({ where: { slug } });
}

export async function renameProject(
  transaction: ProjectTransaction,
  names: Partial<Pick<Project, 'slug' | 'name'>>,
): Promise<Project> {
  const { id } = transaction.project;
  if (names.slug !== undefined) await refuseTwin(transaction, names.slug, id);
  return transaction.prisma.project.update({ where: { id }, data: names });
}

/** Servers that start together wait here for each other's commits, on rows that all databases have. */
export async function takeTurnAtStart(session: Session): Promise<void> {
  await session.run(sql`UPDATE "Migration" SET version = version WHERE version = 1`);
}

export async function ensureDefaultProject(session: Session): Promise<void> {
  await takeTurnAtStart(session);
  if ((await session.prisma.project.count()) === 0) {
    await insertProject(session, DEFAULT_PROJECT, 'Default');
  }
}

async function insertProject(session: Session, slug: string, name: string): Promise<void> {
  const isNewInstallation = sql`coalesce((SELECT "hasDefaultBudget" FROM "Project" ORDER BY id LIMIT 1), TRUE)`;
  await session.run(sql`
    INSERT INTO "Project" (slug, name, "ingestKey", "createdAt", "hasDefaultBudget")
    VALUES (${slug}, ${name}, ${newIngestKey()}, ${new Date()}, ${isNewInstallation}) ON CONFLICT (slug) DO NOTHING`);
}

export async function findProject(session: Session, slug: string): Promise<Project | null> {
  if (!projectSlug.safeParse(slug).success) return null;
  return session.prisma.project.findUnique({ where: { slug } });
}

/** Each request that names a project asks this, at most once a second. */
export async function findIdBySlug(session: Session, slug: string): Promise<number | undefined> {
  if (!projectSlug.safeParse(slug).success) return undefined;
  return (await session.ids(sql`SELECT id FROM "Project" WHERE slug = ${slug}`))[0];
}

export function findProjectById(session: Session, id: number): Promise<Project | null> {
  return session.prisma.project.findUnique({ where: { id, ...LIVE } });
}

const rateLimitRow = z.object({
  errorsPerMinute: integer.nullable(),
  errorBurst: integer.nullable(),
});

/** Intake asks this and the next each second for each project, so they do without Prisma. */
export async function findIdByIngestKey(
  session: Session,
  ingestKey: string,
): Promise<number | undefined> {
  return (await session.ids(sql`SELECT id FROM "Project" WHERE "ingestKey" = ${ingestKey}`))[0];
}

export async function findRateLimit(
  session: Session,
  id: number,
): Promise<z.output<typeof rateLimitRow> | undefined> {
  const select = sql`SELECT "errorsPerMinute", "errorBurst" FROM "Project" WHERE id = ${id}`;
  return (await session.all(select, rateLimitRow))[0];
}

/** `query` is what a GraphQL field wants read along with it. */
export async function readProject(
  session: Session,
  id: number,
  query: ProjectQuery = {},
): Promise<Project> {
  const project = await session.prisma.project.findUnique({ ...query, where: { id, ...LIVE } });
  if (!project) throw new ProjectGone();
  return project;
}

export function readOldestProject(session: Session): Promise<Project> {
  return session.prisma.project.findFirstOrThrow({ where: LIVE, orderBy: { id: 'asc' } });
}

/** In no order: Prisma refuses to sort where a list is too long for one statement. */
export function findProjects(session: Session, ids: number[]): Promise<Project[]> {
  return session.prisma.project.findMany({ where: { id: { in: ids } } });
}

/** These, or for null all. Oldest first. */
export function listProjects(
  session: Session,
  ids: number[] | null,
  query: ProjectQuery,
): Promise<Project[]> {
  const where = ids ? { ...LIVE, id: { in: ids } } : LIVE;
  return session.prisma.project.findMany({ ...query, where, orderBy: { id: 'asc' } });
}

export async function listProjectIds(session: Session): Promise<number[]> {
  const projects = await session.prisma.project.findMany({
    where: LIVE,
    select: { id: true },
    orderBy: { id: 'asc' },
  });
  return projects.map(({ id }) => id);
}

export function noSuchProject(slug: string): Refusal {
  return new Refusal('NOT_FOUND', `There is no project ${JSON.stringify(slug.slice(0, 64))}.`);
}

export function rotateIngestKey(database: Database, id: number): Promise<Project> {
  return database.writeProject(id, ({ prisma }) =>
    prisma.project.update({ where: { id }, data: { ingestKey: newIngestKey() } }),
  );
}

export function saveLimits(
  { prisma, project }: ProjectTransaction,
  limits: Partial<ProjectLimits>,
): Promise<Project> {
  return prisma.project.update({ where: { id: project.id }, data: limits });
}

export function noteThinned({ prisma, project }: ProjectTransaction): Promise<Project> {
  return prisma.project.update({ where: { id: project.id }, data: { thinnedAt: new Date() } });
}

export function groupingOf(project: Project): GroupingSettings {
  return groupingSettings.parse(JSON.parse(project.grouping));
}

export function saveGrouping(
  { prisma, project }: ProjectTransaction,
  settings: GroupingSettings,
): Promise<Project> {
  return prisma.project.update({
    where: { id: project.id },
    data: { grouping: JSON.stringify(settings), cascadeRevision: { increment: 1 } },
  });
}

/** Makes every server build the project's cascade and match indexes anew. */
export async function outdateCascades({ prisma, project }: ProjectTransaction): Promise<void> {
  const data = { cascadeRevision: { increment: 1 } };
  await prisma.project.updateMany({ where: { id: project.id }, data });
}
