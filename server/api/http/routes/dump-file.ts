import { pipeline } from 'node:stream/promises';
import { Refusal } from '../../../lib/refusal.js';
import { readArtifact } from '../../../store/artifacts/artifact-content.js';
import { filesOfDumps, findDump } from '../../../store/queues/dumps.js';
import { demand } from '../../access/principal.js';
import type { Services } from '../../graphql/context.js';
import type { Route } from '../route.js';

const PATH = /^\/dumps\/([\da-f-]{36})\/files\/(\d+)$/;

/** A dump holds the memory of a process, and anyone with the ingest key can attach any file. */
export function dumpFileRoute({ database, authenticator }: Services): Route {
  return {
    path: PATH,
    async handle({ request, response, url }) {
      const [, uuid = '', fileId] = PATH.exec(url.pathname) ?? [];
      const principal = await authenticator.identifyAny(authenticator.credentials.read(request));
      const dump = await findDump(database, uuid);
      demand(principal, 'administer', dump?.projectId ?? 'any');
      const files = dump ? await filesOfDumps(database, [dump.id]) : [];
      const file = files.find(({ id }) => id === Number(fileId));
      if (!file) throw new Refusal('NOT_FOUND', 'There is no such file.');
      response.writeHead(200, {
        'content-type': 'application/octet-stream',
        'content-length': file.size,
        'content-disposition': `attachment; filename="${file.name.replace(/[^\w.-]/g, '_')}"`,
        'cache-control': 'no-store',
      });
      // The client may go away, and after the headers there is no way to tell it of a fault.
      await pipeline(readArtifact(database, file), response).catch(() => undefined);
    },
  };
}
