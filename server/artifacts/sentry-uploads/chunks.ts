import { createHash } from 'node:crypto';
import { limitExceeded } from '../../lib/limits.js';
import { Refusal } from '../../lib/refusal.js';
import { deleteArtifact } from '../../store/artifacts/artifact-content.js';
import {
  findChunks,
  measureChunks,
  publishChunk,
  renewChunks,
  writeChunk,
  type Scope,
} from '../../store/artifacts/upload-chunks.js';
import type { Database } from '../../store/db/database.js';
import { JoinedFile } from './joined-file.js';

/** Older clients need a power of two. */
export const CHUNK_SIZE = 8 * 2 ** 20;
export const LARGEST_FILE = 2 ** 30;
/** For the tokens of one project. `bytes` is as stored. */
const MOST_WAITING = { chunks: 20_000, bytes: 2 ** 32 };

export interface Uploader {
  projectId: Scope;
  name: string;
}

const sha1Of = (bytes: Buffer) => createHash('sha1').update(bytes).digest('hex');

export async function storeChunk(
  database: Database,
  { projectId, name }: Uploader,
  stated: string,
  content: Buffer,
) {
  const sha1 = sha1Of(content);
  if (sha1 !== stated.toLowerCase())
    throw new Refusal('BAD_INPUT', `A chunk's file name must be its SHA-1, which is ${sha1}.`);
  const waiting = await measureChunks(database, projectId);
  for (const measure of ['chunks', 'bytes'] as const) {
    if (waiting[measure] >= MOST_WAITING[measure])
      throw limitExceeded(
        `upload ${measure}`,
        MOST_WAITING[measure],
        'Too much was uploaded in the last hour',
      );
  }
  const draft = await writeChunk(database, projectId, name, [content]);
  const isNew = await database
    .write((session) => publishChunk(session, projectId, draft, sha1))
    .catch(async (error: unknown) => {
      // Another server has stored it at the same moment.
      if ((await findChunks(database, projectId, [sha1])).size === 0) throw error;
      return false;
    });
  if (!isNew) await deleteArtifact(database, draft.id);
}

/** Gives the file that these chunks make, or the chunks that are still to be sent. */
export async function joinChunks(
  database: Database,
  scope: Scope,
  checksum: string,
  sha1s: string[],
): Promise<JoinedFile | { missing: string[] }> {
  const found = await findChunks(database, scope, sha1s);
  await database.write((session) =>
    renewChunks(
      session,
      [...found.values()].map(({ id }) => id),
    ),
  );
  const missing = [...new Set(sha1s)].filter((sha1) => !found.has(sha1));
  if (missing.length > 0) return { missing };
  const file = new JoinedFile(
    database,
    sha1s.flatMap((sha1) => found.get(sha1) ?? []),
  );
  if (file.size > LARGEST_FILE)
    throw limitExceeded('artifactBytes', LARGEST_FILE, 'The file is too large');
  const digest = createHash('sha1');
  for await (const piece of file.read()) digest.update(piece);
  if (digest.digest('hex') === checksum) return file;
  throw new Refusal('BAD_INPUT', 'The checksum is not the SHA-1 of these chunks.');
}
