import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { hasPostgresql, runOn } from '../support/postgresql-cluster.js';
import { fullEnvelopeOf } from './full-envelope.js';
import {
  millisecondsFor,
  peakMegabytes,
  percentile,
  REPORT,
  withPostgresql,
  withServer,
  withSheaf,
} from './harness.js';
import { requestOf, sendAll } from './load.js';
import { envelopeOf, errorOf } from './workload.js';

const BATCH = 500;
/** The first makes the groups and warms up. */
const ROUNDS = Number(process.env.SHEAF_BENCH_ROUNDS ?? 6);

const SMALL = { bugs: 100, projects: 1, errors: 20_000, envelopeOf };

const LOADS = {
  '17 KB envelopes, 2,000 bugs': {
    bugs: 2000,
    projects: 1,
    errors: 10_000,
    envelopeOf: fullEnvelopeOf,
  },
  '2 KB envelopes, 100 bugs': SMALL,
  '2 KB envelopes, 20 bugs in each of 97 projects': { ...SMALL, bugs: 20, projects: 97 },
  'reportErrors, with id, user, release and a tag': {
    ...SMALL,
    inputOf: (bug, serial) => ({
      id: randomUUID(),
      userId: `user-${serial % 5003}`,
      release: `shop@2.${serial % 3}.0`,
      environment: 'production',
      tags: { region: ['eu', 'us', 'ap'][serial % 3] },
      ...errorOf(bug, serial),
    }),
  },
  'reportErrors, type, message and stack only': { ...SMALL, inputOf: errorOf },
};

/** The first errors are one of each bug in each project, and the rest come in no order. */
function bugOf({ bugs, projects }, serial) {
  if (serial < bugs * projects) return Math.floor(serial / projects);
  return (Math.imul(serial, 2_654_435_761) >>> 8) % bugs;
}

function envelopesOf(load, serials, keys) {
  return serials.map((serial) =>
    requestOf(
      '/api/envelope/',
      keys[serial % keys.length],
      load.envelopeOf(bugOf(load, serial), serial),
    ),
  );
}

function batchesOf(load, serials, [key]) {
  return Array.from({ length: serials.length / BATCH }, (_, batch) => {
    const errors = serials
      .slice(batch * BATCH, (batch + 1) * BATCH)
      .map((serial) => load.inputOf(bugOf(load, serial), serial));
    return requestOf('/graphql', key, JSON.stringify({ query: REPORT, variables: { errors } }));
  });
}

async function createProjects(sheaf, count) {
  for (let number = 1; number < count; number += 1)
    await sheaf.graphql(`mutation { createProject(input: { slug: "p${number}" }) { id } }`);
  return (await sheaf.graphql('{ projects { slug ingestKey } }')).projects;
}

/** The processor time of a process and of its main thread, in Linux's ticks. */
function ticksOf(pid) {
  const [all, main] = [`/proc/${pid}/stat`, `/proc/${pid}/task/${pid}/stat`].map((file) => {
    const fields = readFileSync(file, 'utf8').split(') ')[1].split(' ');
    return Number(fields[11]) + Number(fields[12]);
  });
  return { all, main };
}

/** Reading the figures is part of the round, so that no work is left for later. */
async function timeSheaf(sheaf, connections, requests) {
  const before = ticksOf(sheaf.pid);
  const seconds = await sendAll(sheaf.url, connections, requests);
  const readMs = await millisecondsFor(() =>
    sheaf.graphql('{ projects { frequency(bucket: DAY) { count } } }'),
  );
  const after = ticksOf(sheaf.pid);
  const serial = (after.main - before.main) / (after.all - before.all);
  return { seconds: seconds + readMs / 1000, serial };
}

async function checkCounts(sheaf, projects, load) {
  let [groups, errors] = [0, 0];
  for (const { slug } of projects) {
    const read = await sheaf.graphql(`{ groups(project: "${slug}") { totalCount }
      project(slug: "${slug}") { frequency(bucket: DAY) { count } } }`);
    groups += read.groups.totalCount;
    for (const { count } of read.project.frequency) errors += count;
  }
  if (groups !== load.bugs * load.projects || errors !== ROUNDS * load.errors)
    throw new Error(`Sheaf counted ${errors} errors in ${groups} groups.`);
}

/** PostgreSQL's files are not in the data folder, and are not measured. */
function describeDisk({ folder }, errors) {
  const file = join(folder, 'sheaf.db');
  if (!existsSync(file)) return [];
  const database = new Sqlite(file, { readonly: true });
  const [pages, bytes] = ['page_count', 'page_size'].map((name) =>
    database.pragma(name, { simple: true }),
  );
  database.close();
  return [`${Math.round((pages * bytes) / errors)} bytes on disk`];
}

/** Each round goes to the baseline and then to Sheaf, so that both meet the same machine. */
async function compare(load, baseline, sheaf) {
  const projects = await createProjects(sheaf, load.projects);
  const keys = projects.map(({ ingestKey }) => ingestKey);
  const rounds = [];
  for (let round = 0; round < ROUNDS; round += 1) {
    const serials = Array.from({ length: load.errors }, (_, at) => round * load.errors + at);
    const envelopes = envelopesOf(load, serials, keys);
    const baseSeconds = await sendAll(baseline.url, 64, envelopes);
    const timed = await (load.inputOf
      ? timeSheaf(sheaf, 4, batchesOf(load, serials, keys))
      : timeSheaf(sheaf, 64, envelopes));
    rounds.push({ baseSeconds, ...timed });
  }
  await checkCounts(sheaf, projects, load);
  const median = (figureOf) => Math.round(percentile(rounds.slice(1).map(figureOf), 0.5));
  return [
    `${median(({ seconds }) => load.errors / seconds)} a second`,
    `baseline ${median(({ baseSeconds }) => load.errors / baseSeconds)}`,
    `${median(({ seconds, baseSeconds }) => (100 * baseSeconds) / seconds)}% of it`,
    `${median(({ serial }) => 100 * serial)}% of the processor time on the main thread`,
    `${peakMegabytes(sheaf.pid)} MB at most`,
    ...describeDisk(sheaf, ROUNDS * load.errors),
  ].join(', ');
}

const measure = (load, databaseUrl, ...baselineArgs) =>
  withServer(['--import', 'tsx', 'test/bench/baseline-server.ts', ...baselineArgs], (baseline) =>
    withSheaf((sheaf) => compare(load, baseline, sheaf), databaseUrl),
  );

const measureOnPostgresql = (load) =>
  withPostgresql(async (url) => {
    await runOn(url, 'CREATE DATABASE baseline');
    return measure(load, url, new URL('baseline', url).href);
  });

export async function run() {
  const wanted = new RegExp(process.env.SHEAF_BENCH_LOAD ?? '');
  const figures = {};
  for (const [name, load] of Object.entries(LOADS)) {
    const [onSqlite, onPostgresql] = [`SQLite, ${name}`, `PostgreSQL, ${name}`];
    if (wanted.test(onSqlite)) figures[onSqlite] = await measure(load);
    if (wanted.test(onPostgresql) && hasPostgresql())
      figures[onPostgresql] = await measureOnPostgresql(load);
  }
  return figures;
}
