import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { deflateRaw, inflateRaw } from 'node:zlib';
import { Refusal } from '../../lib/refusal.js';
import type { Database } from '../db/database.js';
import { keepProject } from '../db/live-projects.js';
import { tryOnce } from '../db/outage.js';
import type { Session } from '../db/session.js';
import { sql } from '../db/sql.js';

/** As the `projectId` of a file that is not yet any project's. */
export const NO_PROJECT = 0;
export const CHUNK_BYTES = 2 ** 20;
const CHUNKS_PER_DELETE = 16;
/** No request lasts this long, so its server must have died. */
const ABANDONED_AFTER_MS = 3_600_000;

const compress = promisify(deflateRaw);
const decompress = promisify(inflateRaw);

export type Bytes = AsyncIterable<Buffer> | Iterable<Buffer>;

export interface StoredFile {
  id: number;
  size: number;
}

/** Content that is stored, and that nothing finds until it is published. */
export interface Draft {
  id: number;
  hash: string;
  size: number;
  storedSize: number;
}

/** Each chunk is its own commit, outside the project's lock, so intake goes on meanwhile. */
export async function writeDraft(
  database: Database,
  owner: { projectId: number; kind: string; uploadedBy: string },
  content: Bytes,
  outlast = tryOnce,
): Promise<Draft> {
  const write = <Result>(work: (session: Session) => Promise<Result>) =>
    outlast(() =>
      database.write(async (session) => {
        if (owner.projectId !== NO_PROJECT) await keepProject(session, owner.projectId);
        return work(session);
      }),
    );
  const { id } = await write(({ prisma }) =>
    prisma.artifact.create({ data: { ...owner, createdAt: new Date() } }),
  );
  const digest = createHash('sha256');
  const totals = { size: 0, storedSize: 0 };
  try {
    for await (const chunk of inChunks(content)) {
      const data = await compress(chunk, { level: 3 });
      const number = totals.size / CHUNK_BYTES;
      const row = { artifactId: id, number, projectId: owner.projectId, data };
      await write(async (session) => {
        // An attempt that seemed to fail may have been committed.
        await session.run(
          sql`DELETE FROM "ArtifactChunk" WHERE "artifactId" = ${id} AND number = ${number}`,
        );
        await session.prisma.artifactChunk.createMany({ data: [row] });
      });
      digest.update(chunk);
      totals.size += chunk.length;
      totals.storedSize += data.length;
    }
  } catch (error) {
    // What an outage leaves behind is swept up later.
    await deleteArtifact(database, id).catch(() => undefined);
    throw error;
  }
  return { id, hash: digest.digest('hex'), ...totals };
}

async function* inChunks(content: Bytes): AsyncGenerator<Buffer> {
  let chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  let filled = 0;
  for await (const piece of content) {
    for (let taken = 0; taken < piece.length;) {
      const copied = piece.copy(chunk, filled, taken);
      taken += copied;
      filled += copied;
      if (filled < CHUNK_BYTES) continue;
      yield chunk;
      [chunk, filled] = [Buffer.allocUnsafe(CHUNK_BYTES), 0];
    }
  }
  if (filled > 0) yield chunk.subarray(0, filled);
}

/** Streams an artifact's bytes from `start`, holding one chunk at a time. */
export async function* readArtifact(
  { prisma }: Session,
  { id, size }: StoredFile,
  start = 0,
): AsyncGenerator<Buffer> {
  for (let number = Math.floor(start / CHUNK_BYTES); number * CHUNK_BYTES < size; number += 1) {
    const where = { artifactId_number: { artifactId: id, number } };
    const chunk = await prisma.artifactChunk.findUnique({ where });
    if (!chunk) throw new Refusal('NOT_FOUND', 'The artifact has been deleted.');
    yield (await decompress(chunk.data)).subarray(Math.max(start - number * CHUNK_BYTES, 0));
  }
}

/** In a buffer of its own, which can be moved to a thread. */
export async function readWhole(
  session: Session,
  file: StoredFile,
): Promise<Uint8Array<ArrayBuffer>> {
  const content = new Uint8Array(file.size);
  let filled = 0;
  for await (const chunk of readArtifact(session, file)) {
    content.set(chunk, filled);
    filled += chunk.length;
  }
  return content;
}

/** Hides it at once, then frees its space in short commits. */
export async function deleteArtifact(database: Database, id: number): Promise<void> {
  await database.write(async (session) => {
    await session.update('Artifact', [id], { hash: null });
    await session.run(sql`DELETE FROM "ArtifactName" WHERE "artifactId" = ${id}`);
  });
  const some = sql`DELETE FROM "ArtifactChunk" WHERE "artifactId" = ${id} AND number IN
    (SELECT number FROM "ArtifactChunk" WHERE "artifactId" = ${id} LIMIT ${CHUNKS_PER_DELETE})`;
  while ((await database.write((session) => session.run(some))) > 0);
  await database.write((session) => session.run(sql`DELETE FROM "Artifact" WHERE id = ${id}`));
}

export async function deleteAbandonedDrafts(database: Database, projectId: number, kind: string) {
  const ids = await database.ids(sql`SELECT id FROM "Artifact"
    WHERE "projectId" = ${projectId} AND kind = ${kind} AND hash IS NULL
      AND "createdAt" < ${new Date(Date.now() - ABANDONED_AFTER_MS)}`);
  for (const id of ids) await deleteArtifact(database, id);
}
