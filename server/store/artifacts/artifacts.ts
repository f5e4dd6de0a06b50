import { z } from 'zod';
import type { ProjectTransaction } from '../db/database.js';
import { byId, type Paging } from '../db/paging.js';
import type { Session } from '../db/session.js';
import { allOf, integer, ownJson, sql, time, type Sql } from '../db/sql.js';
import type { Draft } from './artifact-content.js';
import { announceArrival } from './artifact-needs.js';

/** What a file says of itself. */
export interface Identity {
  debugId?: string;
  /** The built file that it describes. */
  file?: string;
  /** Tells apart the source maps of one build that name no file. */
  sourcesHash?: string;
  /** The id that R8 gave a mapping, and writes into frames. */
  mapId?: string;
}

export interface ArtifactName {
  name: string;
  /** Tells apart the files of one name. Empty where the name is enough. */
  path: string;
  debugId?: string | null;
}

const artifactRow = z.object({
  id: integer,
  projectId: integer,
  kind: z.string(),
  hash: z.string(),
  identity: ownJson<Identity>(),
  size: integer,
  storedSize: integer,
  uploadedBy: z.string(),
  createdAt: time,
});

const namedRow = z.object({
  id: integer,
  size: integer,
  name: z.string(),
  path: z.string(),
  debugId: z.string().nullable(),
});

export type Artifact = z.output<typeof artifactRow>;
/** An artifact under one of its names. */
export type NamedArtifact = z.output<typeof namedRow>;

/** The published artifacts that match, by default the latest. */
function selectArtifacts(
  session: Session,
  where: Sql,
  take = 1,
  direction = sql`DESC`,
): Promise<Artifact[]> {
  return session.all(
    sql`SELECT * FROM "Artifact" a WHERE hash IS NOT NULL AND ${where} ORDER BY id ${direction} LIMIT ${take}`,
    artifactRow,
  );
}

export async function findArtifact(session: Session, id: number): Promise<Artifact | undefined> {
  return (await selectArtifacts(session, sql`id = ${id}`)).at(0);
}

export interface ArtifactFilter {
  projectId: number;
  /** Only those with a name that holds this text. */
  search?: string | null;
}

function artifactCondition({ dialect }: Session, { projectId, search }: ArtifactFilter): Sql {
  return allOf([
    sql`a."projectId" = ${projectId}`,
    !!search &&
      sql`EXISTS (SELECT 1 FROM "ArtifactName" n
        WHERE n."artifactId" = a.id AND ${dialect.contains(sql`n.name`, search)})`,
  ]);
}

export function listArtifacts(
  session: Session,
  filter: ArtifactFilter,
  paging: Paging,
): Promise<Artifact[]> {
  const { isPast, direction } = byId(paging, sql`a.id`);
  return selectArtifacts(
    session,
    sql`${artifactCondition(session, filter)} AND ${isPast}`,
    paging.take,
    direction,
  );
}

export function countArtifacts(session: Session, filter: ArtifactFilter): Promise<number> {
  return session.count(
    sql`FROM "Artifact" a WHERE hash IS NOT NULL AND ${artifactCondition(session, filter)}`,
  );
}

export async function findByHash(session: Session, projectId: number, kind: string, hash: string) {
  const where = sql`"projectId" = ${projectId} AND kind = ${kind} AND hash = ${hash}`;
  return (await selectArtifacts(session, where)).at(0);
}

function selectNamed(session: Session, where: Sql): Promise<NamedArtifact[]> {
  return session.all(
    sql`SELECT a.id, a.size, n.name, n.path, n."debugId"
      FROM "ArtifactName" n JOIN "Artifact" a ON a.id = n."artifactId"
      WHERE a.hash IS NOT NULL AND ${where} ORDER BY n.name, n.path`,
    namedRow,
  );
}

export function listArtifactNames(session: Session, ids: number[]): Promise<NamedArtifact[]> {
  return selectNamed(session, sql`a.id IN ${session.list(ids)}`);
}

export async function kindsWithNames(
  session: Session,
  projectId: number,
  kinds: string[],
): Promise<string[]> {
  const rows = await session.all(
    sql`SELECT kind FROM ${session.table(kinds.map((kind) => ({ kind })))} AS asked WHERE EXISTS
      (SELECT 1 FROM "ArtifactName" n WHERE n."projectId" = ${projectId} AND n.kind = asked.kind)`,
    z.object({ kind: z.string() }),
  );
  return rows.map(({ kind }) => kind);
}

export function findByNames(session: Session, projectId: number, kind: string, names: string[]) {
  return selectNamed(
    session,
    sql`n."projectId" = ${projectId} AND n.kind = ${kind} AND n.name IN ${session.list(names)}`,
  );
}

/** Gives the id of the artifact with this content: the draft's, unless there already is one. */
export async function publishDraft(
  transaction: ProjectTransaction,
  kind: string,
  { id, ...columns }: Draft,
  identity: Identity,
): Promise<number> {
  const same = await findByHash(transaction, transaction.project.id, kind, columns.hash);
  if (same) return same.id;
  await transaction.update('Artifact', [id], { ...columns, identity: JSON.stringify(identity) });
  return id;
}

/** Points the names at the artifact, and wakes the errors that need them. */
export async function nameArtifact(
  transaction: ProjectTransaction,
  { id: artifactId, kind }: Pick<Artifact, 'id' | 'kind'>,
  names: ArtifactName[],
): Promise<{ isChanged: boolean }> {
  const projectId = transaction.project.id;
  const changed: string[] = [];
  for (const { name, path, debugId = null } of names) {
    const count = await transaction.run(sql`INSERT INTO "ArtifactName" AS n
        ("projectId", kind, name, path, "debugId", "artifactId")
      VALUES (${projectId}, ${kind}, ${name}, ${path}, ${debugId}, ${artifactId})
      ON CONFLICT ("projectId", kind, name, path) DO UPDATE
      SET "artifactId" = excluded."artifactId", "debugId" = excluded."debugId"
      WHERE n."artifactId" <> excluded."artifactId" OR n."debugId" IS DISTINCT FROM excluded."debugId"`);
    if (count > 0) changed.push(name);
  }
  // Retention goes by this time, and a new release may send an old file again.
  await transaction.update('Artifact', [artifactId], { createdAt: new Date() });
  if (changed.length > 0)
    await announceArrival(
      transaction,
      sql`"projectId" = ${projectId} AND kind = ${kind} AND name IN ${transaction.list(changed)}`,
    );
  return { isChanged: changed.length > 0 };
}
