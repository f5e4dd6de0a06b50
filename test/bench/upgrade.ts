import { setTimeout } from 'node:timers/promises';
import { rowsOf } from '../formats/databases.js';
import { hasPostgresql } from '../support/postgresql-cluster.js';
import { inParallel, millisecondsFor, percentile, withPostgresql, withSheaf } from './harness.js';

const ERRORS = 2_000_000;
const BUGS = 200;
const BATCH = 1000;

const wordFor = (number) => String(number).replace(/\d/g, (digit) => 'bcdfghjklm'[digit]);

/** No two have the same message, which is the worst case for the search by wording. */
function errorAt(index) {
  const name = `load${wordFor(index % BUGS)}`;
  const message = `Order ${index} has no ${name}`;
  return {
    type: 'Error',
    message,
    stack: `Error: ${message}\n    at ${name} (/srv/${name}.js:3:7)\n    at route (/srv/app.js:9:2)`,
    release: `1.${Math.floor(index / 200_000)}`,
  };
}

async function measure(sheaf, databaseUrl) {
  await inParallel(4, ERRORS / BATCH, (batch) =>
    sheaf.report(Array.from({ length: BATCH }, (_, index) => errorAt(batch * BATCH + index))),
  );
  // The server then finds that older plugins made the project's keys.
  await rowsOf(
    { dataDir: sheaf.folder, databaseUrl },
    `UPDATE "Project" SET "pluginVersions" = '{"stack-trace":1,"message":1}',
      "cascadeRevision" = "cascadeRevision" + 1`,
  );
  const report = () => millisecondsFor(() => sheaf.report([errorAt(7)]));
  const first = await report();
  const waits = [];
  const job = await millisecondsFor(async () => {
    const jobs = async () => (await sheaf.graphql('{ jobs(project: "default") { state } }')).jobs;
    while ((await jobs()).some(({ state }) => ['QUEUED', 'RUNNING'].includes(state))) {
      waits.push(await report());
      await setTimeout(100);
    }
  });
  return `first error ${(first / 1000).toFixed(1)} s, job ${Math.round(job / 1000)} s, a report meanwhile ${percentile(waits, 0.5)} ms (median), ${percentile(waits, 1)} ms (longest)`;
}

export async function run() {
  return {
    SQLite: await withSheaf((sheaf) => measure(sheaf)),
    ...(hasPostgresql() && {
      PostgreSQL: await withPostgresql((url) => withSheaf((sheaf) => measure(sheaf, url), url)),
    }),
  };
}
