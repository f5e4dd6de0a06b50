// Freezes the current format, on both databases: npx tsx test/formats/freeze.ts
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { pino } from 'pino';
import { builtInPlugins } from '../../plugins/index.js';
import { configSchema } from '../../server/config.js';
import { PACKAGE_ROOT } from '../../server/lib/package-root.js';
import { startServer } from '../../server/start-server.js';
import { ADMIN_TOKEN, clientOf } from '../support/client.js';
import { findProgram } from '../support/outside.js';
import { startCluster } from '../support/postgresql-cluster.js';
import { fill } from './fill.js';
import { FROZEN, PUBLIC_URL } from './frozen.js';
import { fillHistories } from './histories.js';
import { answersOf } from './questions.js';
import { BEHIND_PROXY, fillTeam } from './team.js';

async function withServer(location, work) {
  const options = { port: 0, adminToken: ADMIN_TOKEN, allowPrivateWebhooks: true, ...BEHIND_PROXY };
  const config = configSchema.parse({ ...options, publicUrl: PUBLIC_URL, ...location });
  const server = await startServer(config, builtInPlugins(), pino({ level: 'warn' }));
  return work(clientOf(server.url)).finally(() => server.close());
}

async function install(location) {
  const receiver = createServer((_, response) => response.end()).listen(0, '127.0.0.1');
  await once(receiver, 'listening');
  const memory = await withServer(location, async (sheaf) => {
    const webhookUrl = `http://127.0.0.1:${receiver.address().port}/hook`;
    const filled = await fill(sheaf, webhookUrl);
    const histories = await fillHistories(sheaf, webhookUrl);
    return { ...filled, histories, team: await fillTeam(sheaf, webhookUrl) };
  }).finally(() => receiver.close());
  // A second server answers, so that nothing comes from the first one's memory.
  const answers = await withServer(location, answersOf);
  return JSON.stringify({ frozenAt: new Date(), ...memory, answers }, null, 1);
}

/** As plain statements, without the commands that only psql knows. */
function dump(url) {
  const flags = ['--inserts', '--no-owner', '--no-privileges'];
  const script = execFileSync(findProgram('pg_dump'), [...flags, url], { encoding: 'utf8' });
  return script.replace(
    /^(?:\\(?:un)?restrict .*|SET transaction_timeout .*|-- Dumped .*)\n/gm,
    '',
  );
}

const format = readdirSync(join(PACKAGE_ROOT, 'prisma/migrations/sqlite')).length;
const dataDir = mkdtempSync(join(tmpdir(), 'sheaf-freeze-'));
const cluster = await startCluster();
try {
  const databaseUrl = `${cluster.url}/postgres`;
  const files = {
    'sqlite.json': await install({ dataDir }),
    'sqlite.db': readFileSync(join(dataDir, 'sheaf.db')),
    'postgresql.json': await install({ dataDir, databaseUrl }),
    'postgresql.sql': dump(databaseUrl),
  };
  for (const [name, content] of Object.entries(files)) {
    if (content.includes(PACKAGE_ROOT)) throw new Error(`${name} names the checkout's folder.`);
    const file = join(FROZEN, String(format), `${name}.gz`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, gzipSync(content, { level: 9 }));
    console.log(`Wrote ${file}`);
  }
} finally {
  cluster.stop();
  rmSync(dataDir, { recursive: true });
}
