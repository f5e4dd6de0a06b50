import { Command } from 'commander';
import { z } from 'zod';
import { wholeNumber } from '../config.js';
import { displayName, validate } from '../lib/validate.js';
import { findIdBySlug, noSuchProject } from '../store/projects/projects.js';
import { issueToken, TOKEN_ROLES } from '../store/projects/tokens.js';
import { DAY_MS } from '../store/tallies/hours.js';
import { DATABASE_OPTIONS, loadConfig, withConfigFlags, type ConfigFlags } from './load-config.js';
import { withLocalDatabase } from './local-database.js';
import { print } from './terminal.js';

interface Flags extends ConfigFlags {
  role: string;
  name: string;
  project?: string;
  days?: string;
}

export function tokenCommand(): Command {
  return withConfigFlags(new Command('token'), DATABASE_OPTIONS)
    .description('issue a token and print it; the server need not be running')
    .option('--role <role>', 'read, write or admin', 'admin')
    .option('--project <slug>', 'the one project that it covers (default: all)')
    .option('--name <name>', 'who or what it is for', 'Command line')
    .option('--days <days>', 'after how many days it expires (default: never)')
    .action(issue);
}

async function issue(flags: Flags): Promise<void> {
  const { config } = loadConfig(flags, DATABASE_OPTIONS);
  const role = validate(
    z.enum(TOKEN_ROLES, 'use read, write or admin'),
    flags.role.toUpperCase(),
    '--role',
  );
  const name = validate(displayName, flags.name, '--name');
  const days = validate(wholeNumber(1, 36_500).optional(), flags.days, '--days');
  const expiresAt = days === undefined ? null : new Date(Date.now() + days * DAY_MS);
  const slug = flags.project;
  const { secret } = await withLocalDatabase(config, async (database) => {
    const projectId = slug === undefined ? undefined : await findIdBySlug(database, slug);
    if (slug !== undefined && projectId === undefined) throw noSuchProject(slug);
    return database.write((session) =>
      issueToken(session, { name, role, projectId: projectId ?? null, expiresAt }),
    );
  });
  await print(secret);
}
