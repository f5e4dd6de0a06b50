import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { register } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { z } from 'zod';
import { configSchema } from '../server/config.js';
import { embeddingOptions } from '../server/engine/grouping/embedder.js';
import type { Plugin } from '../server/engine/grouping/plugin.js';
import type { Ask } from './search-recall.js';

// The server's threads and processes run compiled code.
register('../test/bench/resolve-built.js', import.meta.url);
const built = (file: string): Promise<unknown> =>
  import(new URL(`../dist/${file}`, import.meta.url).href);
const { builtInPlugins } = (await built(
  'plugins/index.js',
)) as typeof import('../plugins/index.js');
const { startServer } = (await built(
  'server/start-server.js',
)) as typeof import('../server/start-server.js');

const answer = z.object({ data: z.unknown(), errors: z.array(z.unknown()).optional() });

/** It gives no key a vector, so a search has only words to go by. */
const NO_MEANING: Plugin = {
  name: 'no-meaning',
  version: 1,
  options: embeddingOptions,
  embedder: async () => ({
    model: 'zeros',
    embed: async (texts) => texts.map(() => new Float32Array(1)),
  }),
};

/** Runs an empty server for the length of `work`, with the model in a folder, or with none. */
export async function withScratchServer<Result>(
  modelFolder: string | undefined,
  work: (ask: Ask) => Promise<Result>,
): Promise<Result> {
  const [dataDir, adminToken] = [mkdtempSync(join(tmpdir(), 'sheaf-search-')), randomUUID()];
  const config = configSchema.parse({ port: 0, dataDir, adminToken, embeddingModel: modelFolder });
  const plugins = builtInPlugins().map((one) => (one.embedder && !modelFolder ? NO_MEANING : one));
  const server = await startServer(config, plugins, pino({ level: 'warn' }));
  try {
    return await work(async (query, variables) => {
      const response = await fetch(`${server.url}/graphql`, {
        method: 'POST',
        headers: { authorization: `Bearer ${adminToken}`, 'content-type': 'application/json' },
        body: JSON.stringify({ query, variables: { project: 'default', ...variables } }),
      });
      const { data, errors } = answer.parse(await response.json());
      if (errors) throw new Error(JSON.stringify(errors));
      return data;
    });
  } finally {
    await server.close();
    rmSync(dataDir, { recursive: true });
  }
}
