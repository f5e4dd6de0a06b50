import { loadEncoder } from '../../plugins/embedding/encoder/index.js';
import { BUILT_IN_MODEL } from '../../plugins/embedding/locations.js';
import { VectorIndex } from '../../server/features/semantic/vector-index.js';
import { distinctMessages } from './distinct-messages.js';
import { percentile } from './harness.js';

const [GROUPS, QUERIES, NEAREST] = [100_000, 100, 10];

/** Processor time, which a busy machine disturbs less than the clock. */
export async function timed(work) {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  return { result, ms: (user + system) / 1000 };
}

export async function run() {
  const encoder = await loadEncoder(BUILT_IN_MODEL);
  const texts = distinctMessages(GROUPS + QUERIES);
  const embedding = await timed(() => encoder.embed(texts));
  await encoder.close();
  const vectors = embedding.result;
  const queries = vectors.splice(GROUPS);

  async function measure(index) {
    const build = await timed(() => vectors.forEach((vector, id) => index.add(id, vector)));
    const searches = [];
    for (const query of queries) searches.push(await timed(() => index.search(query, NEAREST)));
    const times = searches.map(({ ms }) => ms);
    const speed = `median ${percentile(times, 0.5)} ms, p99 ${percentile(times, 0.99)} ms`;
    const ids = searches.map(({ result }) => result.map(({ id }) => id));
    return { ids, speed, buildSeconds: (build.ms / 1000).toFixed(1) };
  }
  const exact = await measure(new VectorIndex(Infinity));
  const graph = await measure(new VectorIndex());
  const found = graph.ids.flatMap((ids, query) =>
    ids.filter((id) => exact.ids[query].includes(id)),
  );
  return {
    vectors: `${GROUPS} of ${queries[0].length} dimensions`,
    'texts embedded a second': Math.round((texts.length / embedding.ms) * 1000),
    'exact search': exact.speed,
    'index search': graph.speed,
    [`recall@${NEAREST}`]: (found.length / (QUERIES * NEAREST)).toFixed(3),
    'seconds to build the index': graph.buildSeconds,
  };
}
