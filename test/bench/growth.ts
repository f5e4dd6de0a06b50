import { join } from 'node:path';
import { hasPostgresql, runOn, startCluster } from '../support/postgresql-cluster.js';
import { peakMegabytes, percentile, withSheafAt } from './harness.js';
import { waitsBesideReads } from './heavy-reads.js';
import { requestOf, sendAll } from './load.js';
import { fill, withHistoryFolder } from './long-history.js';
import { errorsOfEstimates, questionsOf } from './questions.js';
import { compare, idsByCount, pagesOf } from './reads.js';
import { envelopeOf } from './workload.js';

const ROUNDS = 6;
const ERRORS_PER_ROUND = 20_000;
const BUGS = 100;
/** The defaults are for a database a hundredth this size. */
const POSTGRESQL_SETTINGS = ['shared_buffers=2GB', 'max_wal_size=4GB'];

const LIST = `query ($filter: GroupFilter) {
  groups(project: "default", filter: $filter, first: 50) { totalCount nodes { id title count } } }`;
const ERRORS = `query ($id: ID!, $filter: OccurrenceFilter) {
  group(id: $id) { occurrences(filter: $filter, first: 20) { totalCount nodes { id message } } } }`;

/** Each sample asks for another value, from the most common to the rare. */
const FILTERS = {
  release: (sample) => ({ release: `2.${(sample * 7) % 60}.0` }),
  user: (sample) => ({ userId: `user-${(sample * sample) % 5000}` }),
  'tag of 5 values': (sample) => ({
    tags: [{ name: 'browser', value: ['Chrome', 'Opera'][sample % 2] }],
  }),
  'tag of 500 values': (sample) => ({
    tags: [{ name: 'customer', value: `customer-${(sample * 37) % 500}` }],
  }),
  'unique tag': (sample) => ({ tags: [{ name: 'request', value: `request-${sample * 991}` }] }),
};

async function readsOf(sheaf) {
  const [largest] = await idsByCount(sheaf);
  const reads = Object.entries(await pagesOf(sheaf)).filter(
    ([name]) => !name.startsWith('list of one'),
  );
  for (const [name, filterOf] of Object.entries(FILTERS)) {
    const ask = (query) => (sample) =>
      sheaf.graphql(query, { id: largest, filter: filterOf(sample) });
    reads.push([`list by ${name}`, ask(LIST)], [`largest group's errors by ${name}`, ask(ERRORS)]);
  }
  return Object.fromEntries(reads);
}

const askedOf = async (sheaf) => questionsOf(sheaf, (await idsByCount(sheaf))[0]);

/** Reading the figures is part of a round. The first makes the groups. */
async function compareIntake(servers) {
  const rounds = [];
  for (let round = 0; round < ROUNDS; round += 1) {
    const first = Date.now() * 100;
    const rates = [];
    for (const sheaf of servers) {
      const { ingestKey } = (await sheaf.graphql('{ project(slug: "default") { ingestKey } }'))
        .project;
      const requests = Array.from({ length: ERRORS_PER_ROUND }, (_, at) =>
        requestOf('/api/envelope/', ingestKey, envelopeOf(at % BUGS, first + at)),
      );
      const started = performance.now();
      await sendAll(sheaf.url, 64, requests);
      await sheaf.graphql('{ groups(project: "default", first: 1) { nodes { id } } }');
      rates.push((1000 * ERRORS_PER_ROUND) / (performance.now() - started));
    }
    rounds.push(rates);
  }
  const median = (figureOf) => Math.round(percentile(rounds.slice(1).map(figureOf), 0.5));
  const kept = median(([short, long]) => (100 * long) / short);
  return `${median(([, long]) => long)} a second; ${median(([short]) => short)} at a fortieth of the size; ${kept}% of it`;
}

async function measure(name, shortLocation, longLocation) {
  const isWanted = (part) => new RegExp(process.env.SHEAF_BENCH_CASE ?? '').test(`${name} ${part}`);
  if (!['reads', 'questions', 'intake', 'waits'].some(isWanted)) return {};
  await fill(shortLocation, 1);
  await fill(longLocation, 40);
  const figures = await withSheafAt(shortLocation, (short) =>
    withSheafAt(longLocation, async (long) => ({
      ...(isWanted('reads') &&
        (await compare(await readsOf(short), await readsOf(long), 'a fortieth'))),
      ...(isWanted('questions') &&
        (await compare(await askedOf(short), await askedOf(long), 'a fortieth'))),
      ...(isWanted('questions') && {
        'error of estimated users': await errorsOfEstimates(long, longLocation),
      }),
      ...(isWanted('intake') && { intake: await compareIntake([short, long]) }),
      ...(isWanted('waits') && (await waitsBesideReads(long))),
      'peak memory': `${peakMegabytes(long.pid)} MB`,
    })),
  );
  return Object.fromEntries(
    Object.entries(figures).map(([what, value]) => [`${name}, ${what}`, value]),
  );
}

const onSqlite = () =>
  withHistoryFolder((folder) =>
    measure('SQLite', { dataDir: join(folder, 'short') }, { dataDir: join(folder, 'long') }),
  );

async function onPostgresql() {
  const given = process.env.SHEAF_BENCH_DATABASE_URL;
  const cluster = given ? undefined : await startCluster(POSTGRESQL_SETTINGS);
  try {
    const url = given ?? `${cluster.url}/postgres`;
    const existing = (await runOn(url, 'SELECT datname FROM pg_database')).map(
      (row) => row.datname,
    );
    const names = ['sheaf_short', 'sheaf_long'];
    for (const name of names)
      if (!existing.includes(name)) await runOn(url, `CREATE DATABASE ${name}`);
    const [short, long] = names.map((name) => ({ databaseUrl: new URL(name, url).href }));
    return await measure('PostgreSQL', short, long);
  } finally {
    cluster?.stop();
  }
}

export async function run() {
  return { ...(await onSqlite()), ...(hasPostgresql() && (await onPostgresql())) };
}
