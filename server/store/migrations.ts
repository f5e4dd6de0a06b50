import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../package-root.js';
import { Refusal } from '../refusal.js';
import type { Dialect } from './dialect.js';

export const CREATE_MIGRATION_TABLE =
  'CREATE TABLE IF NOT EXISTS "Migration" ("version" INTEGER NOT NULL PRIMARY KEY)';

export const SELECT_FORMAT_VERSION = 'SELECT coalesce(max(version), 0) AS version FROM "Migration"';

/** The SQL scripts that bring a database of this format version up to date, in order. */
export function pendingMigrations(dialect: Dialect['name'], version: number): string[] {
  const folder = join(PACKAGE_ROOT, 'prisma', 'migrations', dialect);
  const files = readdirSync(folder).toSorted();
  if (version > files.length) {
    throw new Refusal(
      'CONFLICT',
      `The database has format version ${version}, from a newer Sheaf. This one reads up to ` +
        `version ${files.length}: upgrade it.`,
    );
  }
  return files.slice(version).map((file, index) => {
    const script = readFileSync(join(folder, file), 'utf8');
    return `${script}\nINSERT INTO "Migration" VALUES (${version + index + 1});`;
  });
}
