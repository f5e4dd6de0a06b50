import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { builtInPlugins } from '../../plugins/index.js';
import { configSchema } from '../../server/config.js';
import { startServer } from '../../server/start-server.js';
import { ADMIN_TOKEN, clientOf } from './client.js';
import { scratchDatabase } from './scratch.js';

/** Starts a server in this process, for one test. Pass an earlier one's `location` to share its data. */
export async function startSheaf({ location, plugins = builtInPlugins(), ...options } = {}) {
  const place = location ?? (await scratchDatabase());
  // Embedding costs a process, so the tests that want it turn it on.
  const defaults = { port: 0, adminToken: ADMIN_TOKEN, embeddingModel: 'off' };
  const config = configSchema.parse({ ...defaults, ...place, ...options });
  const server = await startServer(
    config,
    plugins,
    pino({ level: process.env.SHEAF_LOG_LEVEL ?? 'silent' }),
  );
  let closing;
  const close = () => (closing ??= server.close());
  onTestFinished(close);
  const client = clientOf(server.url, ADMIN_TOKEN, watchStarts(server.services.feed));
  return { ...client, location: place, services: server.services, close };
}

/** Gives a function that counts the subscriptions whose starting point is fixed. */
function watchStarts(feed) {
  const startFor = feed.startFor.bind(feed);
  let started = 0;
  feed.startFor = async (...args) => {
    const start = await startFor(...args);
    started += 1;
    return start;
  };
  return () => started;
}
