// SHEAF_BENCH_GROUPS sets another size than 100,000, and SHEAF_BENCH_FLOOD picks one flood.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FLOODS } from './floods.js';
import { inParallel, millisecondsFor, withServer } from './harness.js';
import { embedded, residentDuring } from './resident.js';

const GROUPS = Number(process.env.SHEAF_BENCH_GROUPS ?? 100_000);
const BATCH = 500;
const CONNECTIONS = 2;
/** Random words now and then make two messages that a matcher rightly joins. */
const LEAST_NEW_SHARE = 0.99;

export async function run() {
  const figures = {};
  for (const name of process.env.SHEAF_BENCH_FLOOD?.split(',') ?? Object.keys(FLOODS)) {
    const folder = mkdtempSync(join(tmpdir(), 'sheaf-bench-'));
    const serve = (work) =>
      withServer(['dist/server/cli/main.js', 'serve', '--data-dir', folder], (sheaf) =>
        work(sheaf, FLOODS[name]),
      );
    try {
      const measured = { ...(await serve(flood)), ...(await serve(firstErrors)) };
      for (const [measure, figure] of Object.entries(measured))
        figures[`${name}, ${measure}`] = figure;
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
  return figures;
}

async function flood(sheaf, errorOf) {
  const tenth = GROUPS / 10;
  const samples = [];

  /** Gives the errors a second. */
  async function send(from, to) {
    const sending = millisecondsFor(() =>
      inParallel(CONNECTIONS, (to - from) / BATCH, (batch) =>
        sheaf.report(Array.from({ length: BATCH }, (_, at) => errorOf(from + batch * BATCH + at))),
      ),
    );
    samples.push(...(await residentDuring(sheaf.pid, sending)));
    return Math.round(((to - from) * 1000) / (await sending));
  }

  await send(0, tenth);
  const early = await send(tenth, 2 * tenth);
  await send(2 * tenth, GROUPS - tenth);
  const late = await send(GROUPS - tenth, GROUPS);
  const embedding = millisecondsFor(() => embedded(sheaf));
  samples.push(...(await residentDuring(sheaf.pid, embedding)));
  const { groups } = await sheaf.graphql('{ groups(project: "default") { totalCount } }');
  if (groups.totalCount < LEAST_NEW_SHARE * GROUPS)
    throw new Error(`${GROUPS} errors made only ${groups.totalCount} groups.`);
  return {
    'groups made': `${groups.totalCount} of ${GROUPS}`,
    [`errors a second from ${tenth} groups`]: early,
    [`errors a second up to ${GROUPS} groups`]: late,
    'share of the rate that is left': (late / early).toFixed(2),
    'seconds more until all are embedded': Math.round((await embedding) / 1000),
    'peak memory, MB': Math.max(...samples),
  };
}

async function firstErrors({ report }, errorOf) {
  const waitFor = async (number) =>
    Math.round(await millisecondsFor(() => report([errorOf(number)])));
  return {
    'after a restart, ms for a known error': await waitFor(0),
    'then ms for a new error': await waitFor(GROUPS),
  };
}
