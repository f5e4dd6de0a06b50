import { z } from 'zod';
import { uploadLabel } from '../../../../artifacts/artifact-kind.js';
import { storeBundle, storeDebugFile } from '../../../../artifacts/sentry-uploads/assemble.js';
import {
  CHUNK_SIZE,
  joinChunks,
  LARGEST_FILE,
  storeChunk,
} from '../../../../artifacts/sentry-uploads/chunks.js';
import type { JoinedFile } from '../../../../artifacts/sentry-uploads/joined-file.js';
import { LIMITS } from '../../../../lib/limits.js';
import { Refusal } from '../../../../lib/refusal.js';
import type { Services } from '../../../graphql/context.js';
import { decompress } from '../../decompress.js';
import { readMultipart } from '../../read-multipart.js';
import type { Route } from '../../route.js';
import { serverUrlOf } from '../../server-url.js';
import { sentryCall, type Call } from './call.js';

/** A chunk that does not compress grows a little, and the form adds to it. */
const LARGEST_REQUEST = CHUNK_SIZE + 2 ** 16;

const sha1 = z.hash('sha1').toLowerCase();
const chunks = z.array(sha1).max(LIMITS.bulkSize);
const bundleRequest = z.object({
  checksum: sha1,
  chunks,
  projects: z.array(z.string()).min(1).max(100),
  version: uploadLabel.nullish(),
});
const debugFilesRequest = z
  .record(sha1, z.object({ name: z.string(), chunks }))
  .refine(
    (files) => Object.keys(files).length <= LIMITS.bulkSize,
    `name up to ${LIMITS.bulkSize} files`,
  );

/** A client asks to assemble a file, sends the chunks that are missing, and asks again. */
export function sentryUploadRoutes(services: Services, publicUrl: string | undefined): Route[] {
  const { database, artifacts } = services;

  /** It answers once the file is stored, since the build then deletes it. */
  async function assemble(
    { principal }: Call,
    checksum: string,
    sha1s: string[],
    store: (file: JoinedFile) => Promise<void>,
  ) {
    try {
      const file = await joinChunks(database, principal.projectId, checksum, sha1s);
      if ('missing' in file) return { state: 'not_found', missingChunks: file.missing };
      await store(file);
      return { state: 'ok', missingChunks: [] };
    } catch (error) {
      if (!(error instanceof Refusal) || error.code === 'UNAVAILABLE') throw error;
      return { state: 'error', missingChunks: [], detail: error.message };
    }
  }

  return [
    sentryCall(services, '/organizations/:org/chunk-upload', {
      GET: ({ request, url }) => ({
        url: serverUrlOf(request, publicUrl) + url.pathname,
        chunkSize: CHUNK_SIZE,
        chunksPerRequest: 1,
        maxRequestSize: CHUNK_SIZE,
        maxFileSize: LARGEST_FILE,
        concurrency: 1,
        hashAlgorithm: 'sha1',
        compression: ['gzip'],
        accept: [
          'artifact_bundles',
          'artifact_bundles_v2',
          'release_files',
          'debug_files',
          'proguard',
        ],
      }),
      async POST({ request, principal }) {
        const parts = await readMultipart(request, LARGEST_REQUEST, (name) =>
          /^file(?:_gzip)?$/.test(name),
        );
        if (parts.length === 0)
          throw new Refusal('BAD_INPUT', 'The form has no file or file_gzip part.');
        for (const { name, filename = '', bytes } of parts) {
          const content =
            name === 'file' ? bytes : await decompress(bytes, 'gzip', CHUNK_SIZE, request);
          await storeChunk(database, principal, filename, content);
        }
        return {};
      },
    }),

    sentryCall(services, '/organizations/:org/artifactbundle/assemble', {
      async POST(call) {
        const body = await call.json(bundleRequest);
        const owners = await Promise.all(
          [...new Set(body.projects)].map((slug) => call.ownerFor(slug)),
        );
        return assemble(call, body.checksum, body.chunks, (file) =>
          storeBundle(artifacts, owners, file, body.version ?? undefined),
        );
      },
    }),

    sentryCall(services, '/projects/:org/:project/files/difs/assemble', {
      async POST(call) {
        const owner = await call.ownerFor(call.parts[1] ?? '');
        const states: Record<string, unknown> = {};
        for (const [checksum, { name, chunks: sha1s }] of Object.entries(
          await call.json(debugFilesRequest),
        ))
          states[checksum] = await assemble(call, checksum, sha1s, (file) =>
            storeDebugFile(artifacts, owner, file, name),
          );
        return states;
      },
    }),
  ];
}
