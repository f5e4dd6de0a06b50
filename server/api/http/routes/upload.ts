import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import { labelsSchema } from '../../../artifacts/artifact-kind.js';
import { Refusal } from '../../../lib/refusal.js';
import { validate } from '../../../lib/validate.js';
import { noSuchProject } from '../../../store/projects/projects.js';
import { secretIn } from '../../access/credentials.js';
import { demand } from '../../access/principal.js';
import type { Services } from '../../graphql/context.js';
import { streamFile } from '../read-body.js';
import { sendJson, type Route } from '../route.js';

const PATH = /^\/projects\/([^/]+)\/artifacts\/([^/]+)\/?$/;

const parameters = labelsSchema.extend({
  /** In place of a body: the content that the project may have already. */
  sha256: z.hash('sha256').toLowerCase().optional(),
});

/** Takes one file of any kind. */
export function uploadRoute(services: Services): Route {
  const { artifacts } = services;
  return {
    path: PATH,
    async handle({ request, response, url }) {
      const [, slug = '', kindName = ''] = PATH.exec(url.pathname) ?? [];
      const uploader = await authorizeUpload(services, request, slug);
      const query = Object.fromEntries(url.searchParams);
      const { sha256, ...labels } = validate(parameters, query, 'The query');
      const upload = { ...uploader, labels, kind: artifacts.kindNamed(kindName) };
      const receipt = sha256
        ? await artifacts.reuse(upload, sha256)
        : await artifacts.store(upload, streamFile(request));
      sendJson(response, 200, receipt ?? { outcome: 'unknown', names: [] });
    },
  };
}

/** An ingest key is public, and whoever can upload can rewrite every stack. */
export async function authorizeUpload(
  { authenticator }: Services,
  request: IncomingMessage,
  slug: string,
  secret = secretIn(request.headers.authorization),
) {
  const principal = await authenticator.identify(secret);
  const projectId = await authenticator.projectIdOf(slug);
  demand(principal, 'triage', projectId ?? Number.NaN);
  if (projectId === undefined) throw noSuchProject(slug);
  if (request.method !== 'POST') throw new Refusal('BAD_INPUT', 'Send the file with POST.');
  return { projectId, uploadedBy: principal.name };
}
