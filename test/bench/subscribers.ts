// SHEAF_BENCH_GROUPS sets another number than 100, and SHEAF_BENCH_CASE picks some of the cases.
import { setTimeout } from 'node:timers/promises';
import { hasPostgresql, startCluster } from '../support/postgresql-cluster.js';
import { inParallel, percentile, TOKEN, withServer, withSheaf } from './harness.js';
import { listenBare, listenOnSocket, listenToEvents } from './listeners.js';
import { errorOf } from './workload.js';

const SUBSCRIBERS = 1000;
const WARM_UP = 10;
const GROUPS = Number(process.env.SHEAF_BENCH_GROUPS ?? 100);
/** Not a multiple of the interval at which servers poll, so that reports fall on every phase of it. */
const PAUSE_MS = 203;
/** With no delivery for this long, the rest are not coming. */
const PATIENCE_MS = 30_000;

/** A name in place of NAME gives a subscriber a document of its own. */
const CREATED = `subscription NAME {
  groupCreated(project: "default") { cursor id title culprit level status count lastSeen }
}`;
export const alike = () => CREATED;
export const distinct = (index) => CREATED.replace('NAME', `Subscriber${index}`);

export const newGroup = (number) => ({ ...errorOf(number, number), groupKey: `bug ${number}` });

/** Keeps the subscribers connected for the length of `work`. */
export async function withSubscribers({ url, listen, queryOf = alike, onItem }, work) {
  const leavers = [];
  try {
    await inParallel(20, SUBSCRIBERS, async (index) => {
      const subscription = { token: TOKEN, query: queryOf(index) };
      leavers.push(await listen(url, subscription, (item) => onItem(index, item)));
    });
    // The protocol does not acknowledge a subscription.
    await setTimeout(2000);
    return await work();
  } finally {
    for (const leave of leavers) leave();
  }
}

/** Times each delivery from the sending of its report, which is before the commit. */
export async function trickle(send, clients) {
  const sentAt = [];
  const heard = Array.from({ length: SUBSCRIBERS }, () => 0);
  const delays = [];
  let sample;
  let heardAt = 0;
  function onItem(index, item) {
    const number = heard[index]++;
    heardAt = performance.now();
    if (number >= WARM_UP) delays.push(heardAt - sentAt[number]);
    sample = item;
  }
  await withSubscribers({ ...clients, onItem }, async () => {
    for (let number = 0; number < WARM_UP + GROUPS; number += 1) {
      sentAt.push(performance.now());
      await Promise.all([send(number), setTimeout(PAUSE_MS)]);
    }
    while (delays.length < GROUPS * SUBSCRIBERS && performance.now() < heardAt + PATIENCE_MS)
      await setTimeout(100);
  });
  if (heard.some((count) => count !== WARM_UP + GROUPS) || !String(sample).includes('"title"'))
    throw new Error(`Not every subscriber heard of every group once. The last heard: ${sample}`);
  return {
    sample: String(sample),
    figure: `p50 ${percentile(delays, 0.5)} ms, p95 ${percentile(delays, 0.95)} ms`,
  };
}

const fromSheaf = (sheaf, clients) =>
  trickle((number) => sheaf.report([newGroup(number)]), { url: sheaf.url, ...clients });

async function acrossServers() {
  const cluster = await startCluster();
  const args = ['dist/server/cli/main.js', 'serve', '--database-url', `${cluster.url}/postgres`];
  try {
    return await withServer(args, (first) =>
      withServer(args, ({ url }) => fromSheaf(first, { url, listen: listenOnSocket })),
    );
  } finally {
    cluster.stop();
  }
}

const onOneServer = (clients) => withSheaf((sheaf) => fromSheaf(sheaf, clients));

const CASES = {
  async sockets() {
    const { sample, figure } = await onOneServer({ listen: listenOnSocket });
    const baseline = await withServer(['test/bench/broadcast-server.js'], ({ url, post }) =>
      trickle(() => post('/', sample), { url, listen: listenBare }),
    );
    return { 'baseline: a bare WebSocket broadcast': baseline.figure, 'graphql-ws': figure };
  },
  events: async () => ({
    'server-sent events': (await onOneServer({ listen: listenToEvents })).figure,
  }),
  async documents() {
    const { figure } = await onOneServer({ listen: listenOnSocket, queryOf: distinct });
    return { 'graphql-ws, each with a document of its own': figure };
  },
  postgresql: async () =>
    hasPostgresql() && {
      'graphql-ws, on another server of one PostgreSQL': (await acrossServers()).figure,
    },
};

export async function run() {
  const known = Object.keys(CASES);
  const names = process.env.SHEAF_BENCH_CASE?.split(',') ?? known;
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no case ${unknown}. Choose from ${known.join(', ')}.`);
  const figures = {};
  for (const name of names) Object.assign(figures, await CASES[name]());
  return figures;
}
