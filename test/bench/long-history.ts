// Reporting ten million errors takes over an hour, so 250,000 are reported and then copied in SQL.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { rowsOf } from '../formats/databases.js';
import { runOn } from '../support/postgresql-cluster.js';
import { withSheafAt } from './harness.js';
import { reportMonth } from './month-of-errors.js';

const MONTH = { occurrences: 250_000, groups: 10_000 };
/** The ids of a copy start at a multiple of this. */
const STRIDE = 2 ** 18;
const SLICES = STRIDE / 2 ** 15;

const SAME_COLUMNS = `"projectId", "keyId", "traceId", timestamp, "receivedAt", level, app, release,
  environment, "groupedUrl", captures, details, deflated`;

/** Each copy has its own ids, users and requests. */
const copyOf = (copy) => `
  INSERT INTO "Occurrence" (id, "senderId", "userId", tags, ${SAME_COLUMNS})
  SELECT id + ${copy * STRIDE}, "senderId" || '${copy}', '${copy}/' || "userId",
    replace(tags, '"request-', '"${copy}/request-'), ${SAME_COLUMNS}
  FROM "Occurrence" WHERE id < ${STRIDE} ORDER BY id;
  INSERT INTO "Term" ("projectId", slice, name, value, "keyId", time, "occurrenceId", bundle)
  SELECT "projectId", slice + ${copy * SLICES}, name,
    CASE WHEN name IN ('userId', 'tags.request') THEN '${copy}/' || value ELSE value END,
    "keyId", time, "occurrenceId" + ${copy * STRIDE}, bundle
  FROM "Term" WHERE "projectId" = 1 AND slice < ${SLICES} ORDER BY 1, 2, 3, 4, 5, 6, 7`;

const eachCopy = (copies) =>
  `WITH RECURSIVE copies(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copies WHERE n < ${copies - 1})`;

const talliesOf = (copies) => `
  ${eachCopy(copies)} INSERT INTO "SenderId" ("projectId", "senderId", "occurrenceId")
  SELECT "projectId", "senderId" || n, "occurrenceId" + n * ${STRIDE} FROM "SenderId", copies ORDER BY 2;
  ${eachCopy(copies)} INSERT INTO "KeyUser" ("keyId", "userId", "projectId", count)
  SELECT "keyId", n || '/' || "userId", "projectId", count FROM "KeyUser", copies ORDER BY 1, 2;
  INSERT INTO "KeyFacet" ("keyId", name, value, "projectId", count)
  SELECT id, 'tags.request', '\uFFFF', "projectId", count * ${copies - 1} FROM "Key" WHERE TRUE
  ON CONFLICT ("keyId", name, value) DO UPDATE SET count = "KeyFacet".count + excluded.count;
  UPDATE "KeyFacet" SET count = count * ${copies} WHERE name <> 'tags.request';
  UPDATE "KeyHour" SET count = count * ${copies};
  UPDATE "Key" SET count = count * ${copies};
  UPDATE "Group" SET count = count * ${copies}, "userCount" = "userCount" * ${copies}`;

async function multiply({ dataDir, databaseUrl }, copies) {
  const scripts = [
    ...Array.from({ length: copies - 1 }, (_, at) => copyOf(at + 1)),
    talliesOf(copies),
  ];
  if (databaseUrl) {
    const counter = `SELECT setval('"Occurrence_id_seq"', ${copies * STRIDE})`;
    for (const script of [...scripts, counter, 'VACUUM ANALYZE']) await runOn(databaseUrl, script);
    return;
  }
  const connection = new Sqlite(join(dataDir, 'sheaf.db'));
  for (const pragma of ['synchronous = OFF', 'cache_size = -1000000']) connection.pragma(pragma);
  for (const script of scripts) connection.exec(script);
  connection.close();
}

/** Gives an installation a month of errors, some number of times over. One that has errors is left alone. */
export async function fill(location, copies) {
  const wasEmpty = await withSheafAt(location, async (sheaf) => {
    const count = async () =>
      (await sheaf.graphql('{ groups(project: "default") { totalCount } }')).groups.totalCount;
    if ((await count()) > 0) return false;
    await reportMonth(sheaf, MONTH);
    return true;
  });
  if (wasEmpty && copies > 1) await multiply(location, copies);
  else if (wasEmpty && location.databaseUrl) await rowsOf(location, 'VACUUM ANALYZE');
}

/** Gives `work` a folder, which is kept for the next run if `SHEAF_BENCH_DATA_DIR` names it. */
export async function withHistoryFolder(work) {
  const kept = process.env.SHEAF_BENCH_DATA_DIR;
  const folder = kept ?? mkdtempSync(join(tmpdir(), 'sheaf-bench-'));
  try {
    return await work(folder);
  } finally {
    if (!kept) rmSync(folder, { recursive: true });
  }
}
