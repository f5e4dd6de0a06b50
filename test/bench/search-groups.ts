// SHEAF_BENCH_GROUPS lowers the number of keys.
import { mkdtempSync, rmSync } from 'node:fs';
import { hash } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { pino } from 'pino';
import { builtInPlugins } from '../../dist/plugins/index.js';
import { configSchema } from '../../dist/server/config.js';
import { searchGroups } from '../../dist/server/features/semantic/search.js';
import { Space } from '../../dist/server/features/semantic/space.js';
import { ProjectWords } from '../../dist/server/features/semantic/words/project-words.js';
import { termsOf, wordsOf } from '../../dist/server/features/semantic/words/terms.js';
import { startServer } from '../../dist/server/start-server.js';
import { percentile, REPORT, TOKEN } from './harness.js';
import { embedded } from './resident.js';
import { distinctMessages } from './distinct-messages.js';
import { timed } from './vector-index.js';

const KEYS = Number(process.env.SHEAF_BENCH_GROUPS ?? 100_000);
const [QUERIES, BATCH, NEAREST, PROJECT_ID] = [100, 500, 10, 1];

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** usearch's memory is not V8's, and shows only in the resident size. */
async function megabytes() {
  collectGarbage();
  await sleep(500);
  collectGarbage();
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  return { held: (heapUsed + arrayBuffers) / 1e6, resident: rss / 1e6 };
}

async function build(index, memory) {
  const before = await megabytes();
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  const { ms } = await timed(() => index.catchUp(new AbortController().signal));
  delays.disable();
  const after = await megabytes();
  const grown = `${Math.round(after[memory] - before[memory])} MB ${memory}`;
  const delay = `p99 event-loop delay ${Math.round(delays.percentile(99) / 1e6)} ms`;
  return `${index.size} keys, ${(ms / 1000).toFixed(1)} s, ${grown}, ${delay}`;
}

async function speedOf(queries, search) {
  const times = [];
  for (const query of queries) times.push((await timed(() => search(query))).ms);
  return `median ${percentile(times, 0.5)} ms, p99 ${percentile(times, 0.99)} ms`;
}

/** Each message has an id of its own, as the first message of a key often has. */
async function fill(url, messages) {
  async function graphql(query, variables) {
    const headers = { authorization: TOKEN, 'content-type': 'application/json' };
    const body = JSON.stringify({ query, variables });
    const { data, errors } = await (
      await fetch(`${url}/graphql`, { method: 'POST', headers, body })
    ).json();
    if (errors) throw new Error(errors[0].message);
    return data;
  }
  const errors = messages.map((message) => {
    const id = hash('sha1', message).slice(0, 16);
    return { message: `${message} ${id}`, fingerprint: [id] };
  });
  while (errors.length > 0) await graphql(REPORT, { errors: errors.splice(0, BATCH) });
  await embedded({ graphql });
}

export async function run() {
  const dataDir = mkdtempSync(join(tmpdir(), 'sheaf-bench-'));
  const config = configSchema.parse({ port: 0, dataDir, adminToken: TOKEN });
  const server = await startServer(config, builtInPlugins(), pino({ level: 'warn' }));
  try {
    const { database, embeddings, cascades } = server.services;
    const messages = distinctMessages(KEYS + QUERIES);
    const texts = messages.splice(KEYS);
    await fill(server.url, messages);
    const embedding = await embeddings.proven(PROJECT_ID);
    const { cascade } = await cascades.current(PROJECT_ID);
    const words = new ProjectWords(database, PROJECT_ID);
    const space = new Space(database, embedding.space.scope);
    const searchable = { ...embedding, space, words: words.index };
    return {
      'building the word index': await build(words, 'held'),
      'building the vector index': await build(space, 'resident'),
      'searching the word index': await speedOf(texts, (text) =>
        words.index.search(termsOf(wordsOf(text)), NEAREST),
      ),
      'searching the vector index': await speedOf(await embedding.embedder.embed(texts), (vector) =>
        space.nearestKeys([{ vector }], NEAREST, 0),
      ),
      'a whole search': await speedOf(texts, (text) =>
        searchGroups(database, searchable, cascade, { text, take: NEAREST }),
      ),
    };
  } finally {
    await server.close();
    rmSync(dataDir, { recursive: true });
  }
}
