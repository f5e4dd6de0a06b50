import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { RUNTIMES } from '../../plugins/embedding/encoder/runtime.js';
import { BUILT_IN_MODEL } from '../../plugins/embedding/locations.js';
import { findRecommendedModel } from '../support/published-model.js';
import { distinctMessages } from './distinct-messages.js';
import { millisecondsFor, peakMegabytes, percentile, withServer } from './harness.js';
import { embedded, residentOf } from './resident.js';

const [KEYS, SEARCHES, ERRORS_PER_REPORT] = [2000, 50, 500];
const MS_PER_TICK = 10;
/** Keeps native modules from loading in the model's process, which alone has `process.send`. */
const IN_CHILD = '--import=data:text/javascript,if(process.send)process.dlopen=null';
const WITHOUT_NATIVE = ['--import', `data:text/javascript,process.env.NODE_OPTIONS="${IN_CHILD}"`];
const SEARCH = 'query ($text: String!) { searchGroups(project: "default", text: $text) { score } }';

const messages = distinctMessages(KEYS + SEARCHES);
const errors = messages.slice(SEARCHES).map((message) => ({ message, fingerprint: [message] }));

function processorMs(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) * MS_PER_TICK;
}

function megabytesIn(folder) {
  const files = readdirSync(folder, { recursive: true }).map((name) =>
    statSync(join(folder, name)),
  );
  return Math.round(files.reduce((sum, { size }) => sum + size, 0) / 1e6);
}

async function measure(server, runtime) {
  const { embedding } = await server.graphql(
    '{ embedding(project: "default") { runtime reason } }',
  );
  if (embedding.runtime !== runtime) throw new Error(embedding.reason ?? `${runtime} is not used.`);
  const child = Number(readFileSync(`/proc/${server.pid}/task/${server.pid}/children`, 'utf8'));
  const search = (text) => millisecondsFor(() => server.graphql(SEARCH, { text }));
  const startMs = processorMs(child);

  for (let start = 0; start < KEYS; start += ERRORS_PER_REPORT)
    await server.report(errors.slice(start, start + ERRORS_PER_REPORT));
  const behindBacklogMs = await search(messages[0]);
  await embedded(server);
  const keysMs = processorMs(child) - startMs;

  // This one completes the index.
  await search(messages[0]);
  const times = [];
  const before = processorMs(child) + processorMs(server.pid);
  for (const text of messages.slice(0, SEARCHES)) times.push(await search(text));
  const searchMs = (processorMs(child) + processorMs(server.pid) - before) / SEARCHES;
  return [
    `starts in ${startMs} ms of CPU`,
    `${Math.round((KEYS / keysMs) * 1000)} keys a second of CPU`,
    `a search takes ${searchMs.toFixed(0)} ms of CPU and ${percentile(times, 0.5)} ms by the clock`,
    `${(behindBacklogMs / 1000).toFixed(1)} s behind a backlog`,
    `${await residentOf(child)} MB resident, ${Math.round(peakMegabytes(child) * 1.024)} at most`,
  ].join('; ');
}

export async function run() {
  const models = {
    'built-in': BUILT_IN_MODEL,
    recommended: await findRecommendedModel(),
    multilingual: process.env.SHEAF_TEST_MULTILINGUAL_MODEL,
  };
  const length = messages.join('').length / messages.length;
  const figures = { keys: `${KEYS}, of ${Math.round(length)} characters on average` };
  for (const [name, folder] of Object.entries(models).filter(([, folder]) => folder)) {
    figures[name] = `${megabytesIn(folder)} MB of files`;
    for (const runtime of RUNTIMES) {
      const node = runtime === 'onnxruntime-web' ? WITHOUT_NATIVE : [];
      const args = [...node, 'dist/server/cli/main.js', 'serve', '--embedding-model', folder];
      figures[`${name} on ${runtime}`] = await withServer(args, (server) =>
        measure(server, runtime),
      );
    }
  }
  return figures;
}
