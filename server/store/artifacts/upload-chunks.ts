// Sentry's tools send a file in chunks before they say whose it is, and perhaps to several servers.
// So a chunk is stored as an artifact of no project, under its SHA-1.
import { z } from 'zod';
import type { Database } from '../db/database.js';
import { present, type Session } from '../db/session.js';
import { integer, sql } from '../db/sql.js';
import {
  deleteArtifact,
  NO_PROJECT,
  writeDraft,
  type Bytes,
  type Draft,
  type StoredFile,
} from './artifact-content.js';

/** Another build may be about to assemble the same chunks, so they outlive their use. */
const KEPT_MS = 3_600_000;

/** The project of the token that sent a chunk, or null for a token of all. No other finds it. */
export type Scope = number | null;

const kindOf = (scope: Scope) => `upload-chunk:${scope ?? 'all'}`;
const isOf = (scope: Scope) => sql`"projectId" = ${NO_PROJECT} AND kind = ${kindOf(scope)}`;

export function writeChunk(database: Database, scope: Scope, uploadedBy: string, content: Bytes) {
  return writeDraft(database, { projectId: NO_PROJECT, kind: kindOf(scope), uploadedBy }, content);
}

/** Gives false if there is such a chunk already. */
export async function publishChunk(
  session: Session,
  scope: Scope,
  { id, size, storedSize }: Draft,
  sha1: string,
): Promise<boolean> {
  if ((await findChunks(session, scope, [sha1])).size > 0) return false;
  await session.update('Artifact', [id], { hash: sha1, size, storedSize });
  return true;
}

export async function findChunks(
  session: Session,
  scope: Scope,
  sha1s: string[],
): Promise<Map<string, StoredFile>> {
  const rows = await session.all(
    sql`SELECT id, size, hash FROM "Artifact" WHERE ${isOf(scope)} AND hash IN ${session.list(sha1s)}`,
    z.object({ id: integer, size: integer, hash: z.string() }),
  );
  return new Map(rows.map(({ hash, ...file }) => [hash, file]));
}

/** A client that is told that a chunk is there will not send it, so it must stay. */
export async function renewChunks(session: Session, ids: number[]): Promise<void> {
  await session.update('Artifact', ids, { createdAt: new Date() });
}

export async function measureChunks(session: Session, scope: Scope) {
  const [row] = await session.all(
    sql`SELECT count(*) AS chunks, CAST(coalesce(sum("storedSize"), 0) AS BIGINT) AS bytes
      FROM "Artifact" WHERE ${isOf(scope)}`,
    z.object({ chunks: integer, bytes: integer }),
  );
  return present(row);
}

export function listChunkIds(session: Session, scope: Scope): Promise<number[]> {
  return session.ids(sql`SELECT id FROM "Artifact" WHERE ${isOf(scope)}`);
}

export async function sweepChunks(database: Database): Promise<void> {
  const ids = await database.ids(sql`SELECT id FROM "Artifact"
    WHERE "projectId" = ${NO_PROJECT} AND "createdAt" < ${new Date(Date.now() - KEPT_MS)} LIMIT 1000`);
  for (const id of ids) await deleteArtifact(database, id);
}
