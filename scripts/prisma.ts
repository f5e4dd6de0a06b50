// Runs the Prisma CLI for both databases from the one schema.
//   generate        writes the two clients
//   migrate NAME    writes the SQL that takes each database from the last migration to the schema
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const DIALECTS = ['sqlite', 'postgresql'];
const SCHEMA = 'prisma/schema.prisma';
/** The schema as the last migration left it. Diffing against it needs no database. */
const MIGRATED_SCHEMA = 'prisma/migrated.prisma';
const DERIVED = 'prisma/derived';

function prisma(...args: string[]): string {
  const cli = createRequire(import.meta.url).resolve('prisma/build/index.js');
  return execFileSync(process.execPath, [cli, ...args], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, CHECKPOINT_DISABLE: '1' },
  });
}

function schemaFor(dialect: string, source: string): string {
  if (dialect === 'sqlite') return source;
  const derived = `${DERIVED}/${source.split('/').at(-1)}`;
  const schema = readFileSync(source, 'utf8')
    .replace('provider = "sqlite"', `provider = "${dialect}"`)
    .replace('"../server/store/generated/sqlite"', `"../../server/store/generated/${dialect}"`)
    .replace(/generator pothos \{[^}]*\}/, '');
  writeFileSync(derived, schema);
  return derived;
}

/** What Prisma's schema language cannot say. */
function tuneForSqlite(sql: string): string {
  return (
    sql
      // Only this spelling makes the id the row's own number, which is 64 bits wide too.
      .replaceAll(
        '"id" BIGINT NOT NULL PRIMARY KEY',
        '"id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT',
      )
      // A tally or a look-up table is little more than its key, which would otherwise be stored twice.
      .replace(
        /("(?:count|occurrenceId)" BIGINT NOT NULL,\s+PRIMARY KEY \([^)]+\)\n\));/g,
        '$1 WITHOUT ROWID;',
      )
  );
}

function writeMigration(dialect: string, name: string): void {
  const folder = `prisma/migrations/${dialect}`;
  mkdirSync(folder, { recursive: true });
  const earlier = readdirSync(folder).length;
  const from = earlier ? ['--from-schema', schemaFor(dialect, MIGRATED_SCHEMA)] : ['--from-empty'];
  // Without a URL the CLI prints nothing, though it never connects.
  const config = `${DERIVED}/${dialect}.config.js`;
  const url = dialect === 'sqlite' ? 'file:unused.db' : 'postgresql://localhost/unused';
  writeFileSync(config, `export default { datasource: { url: '${url}' } };\n`);
  const to = ['--to-schema', schemaFor(dialect, SCHEMA)];
  const sql = prisma('migrate', 'diff', '--config', config, ...from, ...to, '--script');
  const file = `${folder}/${String(earlier + 1).padStart(4, '0')}-${name}.sql`;
  // PostgreSQL's public schema is there already, and making it would need more rights.
  const script =
    dialect === 'sqlite' ? tuneForSqlite(sql) : sql.replace(/^-- CreateSchema\n.*/, '');
  writeFileSync(file, `${script.trim()}\n`);
  console.log(`Wrote ${file}`);
}

const [command, name] = process.argv.slice(2);
if (!existsSync(DERIVED)) mkdirSync(DERIVED);
if (command === 'generate') {
  for (const dialect of DIALECTS) prisma('generate', '--schema', schemaFor(dialect, SCHEMA));
} else if (command === 'migrate' && name) {
  for (const dialect of DIALECTS) writeMigration(dialect, name);
  writeFileSync(MIGRATED_SCHEMA, readFileSync(SCHEMA));
} else {
  console.error('Usage: npm run prisma -- generate | migrate NAME');
  process.exitCode = 2;
}
