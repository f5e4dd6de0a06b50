import { z } from 'zod';
import { uploadLabel } from '../../../../artifacts/artifact-kind.js';
import type { Services } from '../../../graphql/context.js';
import type { Route } from '../../route.js';
import { sentryCall, type Call } from './call.js';

const newRelease = z.object({
  version: uploadLabel,
  projects: z.array(z.string()).max(100).nullish(),
});
const newDeploy = z.object({ environment: z.string() });

const releaseNamed = (version: string | undefined) => ({
  version,
  dateCreated: new Date(),
  projects: [],
});

/**
 * What a build calls around its upload. Sheaf learns of a release from its errors, and keeps no
 * commits or deploys, so these check the token and the projects, and store nothing.
 */
export function sentryReleaseRoutes(services: Services): Route[] {
  async function create(call: Call) {
    const { version, projects } = await call.json(newRelease);
    for (const slug of [...call.parts.slice(1), ...(projects ?? [])]) await call.ownerFor(slug);
    return releaseNamed(version);
  }
  const echo = ({ parts }: Call) => releaseNamed(parts.at(-1));

  return [
    sentryCall(services, '', {
      GET: () => ({ auth: { scopes: ['project:releases', 'org:read'] }, user: null }),
    }),
    sentryCall(services, '/organizations/:org', {
      GET: ({ parts: [slug] }) => ({ id: '1', slug, name: slug }),
    }),
    sentryCall(services, '/organizations/:org/repos', { GET: () => [] }),
    ...['/organizations/:org', '/projects/:org/:project'].flatMap((owner) => [
      sentryCall(services, `${owner}/releases`, { POST: create }),
      sentryCall(services, `${owner}/releases/:version`, { GET: echo, PUT: echo }),
    ]),
    sentryCall(services, '/organizations/:org/releases/:version/deploys', {
      POST: (call) => call.json(newDeploy),
    }),
  ];
}
