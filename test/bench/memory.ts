// SHEAF_BENCH_MINUTES shortens the ten minutes of load, and SHEAF_BENCH_GROUPS bounds its new bugs.
import { setTimeout as sleep } from 'node:timers/promises';
import { FLOODS } from './floods.js';
import { percentile, withServer, withSheaf } from './harness.js';
import { embedded, residentDuring, residentOf } from './resident.js';
import { envelopeOf, errorOf } from './workload.js';

const MINUTES = Number(process.env.SHEAF_BENCH_MINUTES ?? 10);
const MOST_NEW_BUGS = Number(process.env.SHEAF_BENCH_GROUPS ?? Infinity);
const BUGS = 100;
const BATCH = 500;
const ENVELOPE_CONNECTIONS = 64;
const BATCH_CONNECTIONS = 2;
const NEW_BUGS_A_SECOND = 5;
const REST_MS = 40_000;

const BARE_SERVER = `const server = require('node:http').createServer((_, response) => response.end());
  server.listen(0, '127.0.0.1', () => console.log('http://127.0.0.1:' + server.address().port));`;
const LIST = `{ groups(project: "default", first: 25) { totalCount nodes { id title count userCount } } }`;
const DETAIL = `query ($id: ID!) {
  group(id: $id) { title latestOccurrence { id } similar { score } }
  searchGroups(project: "default", text: "could not save the order") { score }
}`;

export async function run() {
  const bare = await withServer(['-e', BARE_SERVER], ({ pid }) => residentOf(pid));
  return withSheaf(async (sheaf) => {
    const idle = () => sleep(REST_MS).then(() => residentOf(sheaf.pid));
    const figures = {
      'a bare Node server, idle, MB': bare,
      'on starting, MB': await residentOf(sheaf.pid),
      'idle and empty, MB': await idle(),
    };
    await sheaf.report([0, 1, 2].map((bug) => errorOf(bug, bug)));
    await embedded(sheaf);
    figures['idle after a few errors were embedded, MB'] = await idle();

    const load = await loadOn(sheaf);
    const minutes = [];
    while (minutes.length < MINUTES)
      minutes.push(await residentDuring(sheaf.pid, load.runFor(60_000)));
    await embedded(sheaf);
    return {
      ...figures,
      'errors stored': load.stored(),
      'under load, peak, MB': Math.max(...minutes.flat()),
      'under load, median of each minute, MB': minutes.map((one) => percentile(one, 0.5)).join(' '),
      'idle after the load, MB': await idle(),
    };
  });
}

/** Senders that never pause, with a new id and user for every error, and someone who reads. */
async function loadOn({ post, graphql, report }) {
  const { project } = await graphql('{ project(slug: "default") { ingestKey } }');
  let serial = 0;
  let newBugs = 0;

  function sendEnvelope() {
    serial += 1;
    const envelope = envelopeOf(serial % BUGS, serial).replace(/"user-\d+"/, `"user-${serial}"`);
    return post(`/api/1/envelope/?sentry_key=${project.ingestKey}`, envelope);
  }

  function nextError() {
    serial += 1;
    return { ...errorOf(serial % BUGS, serial), id: `error-${serial}`, userId: `user-${serial}` };
  }

  async function addBugsAndRead() {
    const floods = Object.values(FLOODS);
    const errors = Array.from({ length: NEW_BUGS_A_SECOND }, () => {
      const bug = ++newBugs % MOST_NEW_BUGS;
      return floods[bug % floods.length](bug);
    });
    const [{ groupId }] = await report(errors);
    await Promise.all([graphql(LIST), graphql(DETAIL, { id: groupId })]);
  }

  const senders = [
    ...Array(ENVELOPE_CONNECTIONS).fill(sendEnvelope),
    ...Array(BATCH_CONNECTIONS).fill(() => report(Array.from({ length: BATCH }, nextError))),
    () => Promise.all([addBugsAndRead(), sleep(1000)]),
  ];
  return {
    stored: () => serial + newBugs,
    runFor(milliseconds) {
      const end = performance.now() + milliseconds;
      return Promise.all(
        senders.map(async (send) => {
          while (performance.now() < end) await send();
        }),
      );
    },
  };
}
