import { resolve } from 'node:path';
import { Command } from 'commander';
import type { Config } from '../config.js';
import { OWN_COMMAND, shellWord } from '../lib/own-command.js';
import { readOldestProject, type Project } from '../store/projects/projects.js';
import {
  ALL_OPTIONS,
  loadConfigAndPlugins,
  withConfigFlags,
  type ConfigFlags,
} from './load-config.js';
import { createLog } from './log.js';
import { spareMemory } from './spare-memory.js';
import { print } from './terminal.js';

export function serveCommand(): Command {
  return withConfigFlags(new Command('serve'), ALL_OPTIONS)
    .description('start the server')
    .action(serve);
}

async function serve(flags: ConfigFlags): Promise<void> {
  spareMemory();
  const { config, plugins } = await loadConfigAndPlugins(flags, ALL_OPTIONS);
  const log = createLog(config);
  const stopped = new Promise((stop) => {
    // These stay on while it drains, because npm passes a Ctrl-C on a second time.
    process.on('SIGTERM', stop).on('SIGINT', stop);
  });
  // The other commands start faster without the server's modules.
  const { startServer } = await import('../start-server.js');
  const server = await startServer(config, plugins, log);
  const project = await readOldestProject(server.services.database);
  await print(
    greeting(config.publicUrl ?? server.url, server.firstToken, project, tokenCommand(config)),
  );
  log.info({ url: server.url }, 'Listening');
  await stopped;
  log.info('Draining');
  await server.close();
}

/** A database's URL may hold a password, so it is not printed. */
function tokenCommand({ dataDir, databaseUrl }: Config): string {
  if (!databaseUrl) return `${OWN_COMMAND} token --data-dir ${shellWord(resolve(dataDir))}`;
  const isInVariable = databaseUrl === process.env['DATABASE_URL']?.trim();
  return `${OWN_COMMAND} token ${isInVariable ? '# with the same DATABASE_URL' : '--database-url URL'}`;
}

function greeting(
  url: string,
  token: string | undefined,
  { slug, ingestKey }: Project,
  newToken: string,
): string {
  const errors = '[{type: "TypeError", message: "Hello from curl"}]';
  const query = `mutation { reportErrors(project: "${slug}", errors: ${errors}) { groupId } }`;
  return [
    `Sheaf is running at ${url}`,
    `GraphiQL: ${url}/graphql`,
    '',
    ...(token
      ? [
          `Admin token: ${token}`,
          `Sign in: ${url}/#token=${token}`,
          'The token is shown only this once.',
          '',
        ]
      : []),
    'Issue another token:',
    newToken,
    '',
    'Fill it with sample errors:',
    `${OWN_COMMAND} demo --url ${url} --project ${slug} --token ${ingestKey}`,
    '',
    'Report an error:',
    `curl ${url}/graphql -H 'Authorization: Bearer ${ingestKey}' -H 'Content-Type: application/json' -d '${JSON.stringify({ query })}'`,
    '',
  ].join('\n');
}
