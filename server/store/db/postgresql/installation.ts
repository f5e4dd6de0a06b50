// What Sheaf checks of a database before it uses it, and which schema its tables are in.
import pg from 'pg';
import { z } from 'zod';
import { Refusal } from '../../../lib/refusal.js';
import { codesOf } from '../outage.js';

export const CONNECT_MS = 10_000;
const POOLER =
  'it is behind a pooler in transaction or statement mode, which loses the settings of a session. Use session mode, or connect directly';
const CERTIFICATE = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/;
const ABOUT_CERTIFICATES =
  "Sheaf checks the server's certificate even under sslmode=require. Name its authority with sslrootcert=/path/to/ca.pem in the URL, or use sslmode=no-verify to encrypt without checking";

/** Releases before `?schema=` had a meaning put their tables in `public`, whatever it said. */
const SELECT_FACTS = `SELECT current_setting('server_encoding') AS encoding, current_schema() AS "current",
  ARRAY(SELECT nspname::text FROM pg_namespace n JOIN pg_class c ON c.relnamespace = n.oid
    WHERE c.relname = 'KeyFacet' AND has_table_privilege(c.oid, 'SELECT')) AS installed,
  current_schemas(false)::text[] AS path, EXISTS (SELECT FROM pg_namespace WHERE nspname = $1) AS "isThere"`;

const factsRow = z.object({
  encoding: z.string(),
  current: z.string().nullable(),
  installed: z.array(z.string()),
  path: z.array(z.string()),
  isThere: z.boolean(),
});

export interface Installation {
  /** Its `schema` parameter is the schema in use. */
  url: string;
  schema: string;
  /** Set where the URL names a schema, and the installation is in another. */
  warning?: string;
}

function refusal(problem: string): Refusal {
  return new Refusal('UNAVAILABLE', `Cannot use the PostgreSQL database: ${problem}.`);
}

/** A URL for a socket may have no host, and is then no URL to Node. */
export function schemaIn(url: string): string | undefined {
  return new URLSearchParams(url.split('?')[1]).get('schema') || undefined;
}

/** An installation in another encoding can still be read, so that it can be moved. */
export async function findInstallation(
  given: string,
  use: 'read' | 'write',
): Promise<Installation> {
  const named = schemaIn(given);
  const client = await connect(given);
  try {
    await refuseLostSessions(client, given);
    const facts = factsRow.parse((await client.query(SELECT_FACTS, [named])).rows[0]);
    if (use === 'write' && facts.encoding !== 'UTF8')
      throw refusal(`its encoding is ${facts.encoding}. Create it with ENCODING 'UTF8'`);
    const found = [named, ...facts.path, 'public'].find((name) =>
      facts.installed.includes(name ?? ''),
    );
    const schema = found ?? named ?? facts.current;
    if (!schema)
      throw refusal("no schema in the role's search_path exists. Create one, or add ?schema=NAME");
    if (use === 'write' && schema === named && !facts.isThere)
      await client
        .query(`CREATE SCHEMA IF NOT EXISTS ${pg.escapeIdentifier(schema)}`)
        .catch(unlessMade);
    const [base, query] = given.split('?');
    const others = query?.split('&').filter((part) => !part.startsWith('schema=')) ?? [];
    const url = `${base}?${[...others, `schema=${encodeURIComponent(schema)}`].join('&')}`;
    if (!named || named === schema) return { url, schema };
    const warning = `The schema ${named} has no installation, so the one in ${schema} is used`;
    return { url, schema, warning };
  } finally {
    await client.end();
  }
}

/** Another server may start at the same moment. */
function unlessMade(error: unknown): void {
  if (!codesOf(error).includes('23505')) throw error;
}

async function connect(url: string): Promise<pg.Client> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: CONNECT_MS });
  // The next query fails too, and that one is reported.
  client.on('error', () => undefined);
  try {
    await client.connect();
    return client;
  } catch (error) {
    if (!(error instanceof Error) || !codesOf(error).some((code) => CERTIFICATE.test(code)))
      throw error;
    throw refusal(`its certificate was refused (${error.message}). ${ABOUT_CERTIFICATES}`);
  }
}

/**
 * While one client is in a transaction, such a pooler must give the other another connection than
 * the one that both could have had before. A pooler in statement mode refuses the transaction.
 */
async function refuseLostSessions(client: pg.Client, url: string): Promise<void> {
  const processOf = async (one: pg.Client) =>
    (await one.query<{ id: number }>('SELECT pg_backend_pid() AS id')).rows[0]?.id;
  const own = await processOf(client);
  // A pooler makes up the process id that it greets a client with.
  if (own === Reflect.get(client, 'processID')) return;
  const other = await connect(url);
  try {
    await other.query('BEGIN').catch((error: unknown) => {
      throw /statement pooling/.test(String(error)) ? refusal(POOLER) : error;
    });
    if ((await processOf(other)) === own || (await processOf(client)) !== own)
      throw refusal(POOLER);
  } finally {
    await other.end();
  }
}
