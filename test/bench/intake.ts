import { randomUUID } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { hasPostgresql } from '../support/postgresql-cluster.js';
import { percentile, REPORT, withPostgresql, withServer, withSheaf } from './harness.js';
import { requestOf, sendAll } from './load.js';
import { envelopeOf, errorOf } from './workload.js';

const BUGS = 100;
const BATCH = 500;
const ERRORS_A_ROUND = 30_000;
/** The first only warms up. */
const ROUNDS = 6;

const bugOf = (serial) => (Math.imul(serial, 2_654_435_761) >>> 8) % BUGS;

const ENVELOPES = {
  connections: 64,
  path: '/api/1/envelope/',
  bodiesOf: (serials) => serials.map((serial) => envelopeOf(bugOf(serial), serial)),
};

function batchesOf(inputOf) {
  return {
    connections: 4,
    path: '/graphql',
    bodiesOf: (serials) =>
      Array.from({ length: serials.length / BATCH }, (_, batch) => {
        const errors = serials.slice(batch * BATCH, (batch + 1) * BATCH).map(inputOf);
        return JSON.stringify({ query: REPORT, variables: { errors } });
      }),
  };
}

const LOADS = {
  envelopes: ENVELOPES,
  'reportErrors, with id, user, release and a tag': batchesOf((serial) => ({
    id: randomUUID(),
    userId: `user-${serial % 5003}`,
    release: `shop@2.${serial % 3}.0`,
    environment: 'production',
    tags: { region: ['eu', 'us', 'ap'][serial % 3] },
    ...errorOf(bugOf(serial), serial),
  })),
  'reportErrors, type, message and stack only': batchesOf((serial) =>
    errorOf(bugOf(serial), serial),
  ),
};

async function send(url, key, { connections, path, bodiesOf }, round) {
  const serials = Array.from({ length: ERRORS_A_ROUND }, (_, at) => round * ERRORS_A_ROUND + at);
  const bodies = bodiesOf(serials);
  const requests = bodies.map((body) => requestOf(path, key, body));
  return {
    rate: ERRORS_A_ROUND / (await sendAll(url, connections, requests)),
    bytes: bodies.reduce((sum, body) => sum + Buffer.byteLength(body), 0),
  };
}

/** PostgreSQL's files are not in the data folder, and are not measured. */
async function describeDisk({ folder }, counted, sent) {
  const file = join(folder, 'sheaf.db');
  if (!existsSync(file)) return [];
  // An idle server empties its log into the file.
  await setTimeout(35_000);
  const stored = statSync(file).size + statSync(`${file}-wal`).size;
  return [
    `${Math.round(stored / counted)} bytes on disk for ${Math.round(sent / counted)} of JSON`,
  ];
}

/** Each round goes to the baseline and then to Sheaf, so that both meet the same machine. */
async function compare(load, baseline, sheaf) {
  const { project } = await sheaf.graphql('{ project(slug: "default") { ingestKey } }');
  const rounds = [];
  for (let round = 0; round < ROUNDS; round += 1) {
    const { rate: baseRate } = await send(baseline.url, 'none', ENVELOPES, round);
    rounds.push({ baseRate, ...(await send(sheaf.url, project.ingestKey, load, round)) });
  }
  const { groups } = await sheaf.graphql(
    '{ groups(project: "default", first: 1000) { nodes { count } } }',
  );
  const counted = groups.nodes.reduce((sum, { count }) => sum + count, 0);
  if (groups.nodes.length !== BUGS || counted !== ROUNDS * ERRORS_A_ROUND)
    throw new Error(`Sheaf counted ${counted} errors in ${groups.nodes.length} groups.`);
  const sent = rounds.reduce((sum, { bytes }) => sum + bytes, 0);
  const median = (figureOf) => percentile(rounds.slice(1).map(figureOf), 0.5);
  return [
    `${Math.round(median(({ rate }) => rate))} a second`,
    `baseline ${Math.round(median(({ baseRate }) => baseRate))}`,
    `${Math.round(median(({ rate, baseRate }) => (100 * rate) / baseRate))}% of it`,
    ...(await describeDisk(sheaf, counted, sent)),
  ].join(', ');
}

const measure = (load, databaseUrl) =>
  withServer(['--import', 'tsx', 'test/bench/baseline-server.ts'], (baseline) =>
    withSheaf((sheaf) => compare(load, baseline, sheaf), databaseUrl),
  );

export async function run() {
  const isWanted = (name) => name.includes(process.env.SHEAF_BENCH_LOAD ?? '');
  const figures = {};
  for (const [name, load] of Object.entries(LOADS)) {
    const [onSqlite, onPostgresql] = [`SQLite, ${name}`, `PostgreSQL, ${name}`];
    if (isWanted(onSqlite)) figures[onSqlite] = await measure(load);
    if (isWanted(onPostgresql) && hasPostgresql())
      figures[onPostgresql] = await withPostgresql((url) => measure(load, url));
  }
  return figures;
}
