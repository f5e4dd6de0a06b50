// Reporting ten million errors takes over an hour, so a day's 250,000 are reported and then copied in SQL.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { rowsOf } from '../formats/databases.js';
import { runOn } from '../support/postgresql-cluster.js';
import { withSheafAt } from './harness.js';
import { DAY_MS, OLDER_RELEASES, RELEASES_A_DAY, reportDays } from './days-of-errors.js';

const DAY = { occurrences: 250_000, groups: 10_000, days: 1 };
/** The ids of a copy start at a multiple of this. */
const STRIDE = 2 ** 18;
const SLICES = STRIDE / 2 ** 15;

const SAME_COLUMNS = `"projectId", "keyId", "traceId", "receivedAt", level, app, environment,
  "groupedUrl", captures, words, details, deflated`;

const later = (column, days, isPostgresql) =>
  isPostgresql ? `${column} + interval '${days} days'` : `${column} + ${days * DAY_MS}`;

function releaseOf(column, copy) {
  const cases = Array.from(
    { length: OLDER_RELEASES + RELEASES_A_DAY },
    (_, at) => `WHEN '2.${at}.0' THEN '2.${at + copy * RELEASES_A_DAY}.0'`,
  );
  return `CASE ${column} ${cases.join(' ')} END`;
}

/** Each copy is a day later, with its own releases, ids, users and requests. */
const copyOf = (copy, isPostgresql) => `
  INSERT INTO "Occurrence" (id, "senderId", "userId", tags, timestamp, release, ${SAME_COLUMNS})
  SELECT id + ${copy * STRIDE}, "senderId" || '${copy}', '${copy}/' || "userId",
    replace(tags, '"request-', '"${copy}/request-'), ${later('timestamp', copy, isPostgresql)},
    ${releaseOf('release', copy)}, ${SAME_COLUMNS}
  FROM "Occurrence" WHERE id < ${STRIDE} ORDER BY id;
  INSERT INTO "Term" ("projectId", slice, name, value, "keyId", time, "occurrenceId", bundle)
  SELECT "projectId", slice + ${copy * SLICES}, name,
    CASE WHEN name IN ('userId', 'tags.request') THEN '${copy}/' || value
      WHEN name = 'release' THEN ${releaseOf('value', copy)} ELSE value END,
    "keyId", time + ${copy * DAY_MS}, "occurrenceId" + ${copy * STRIDE}, bundle
  FROM first_terms;
  INSERT INTO "Slice" ("projectId", slice, earliest, latest)
  SELECT "projectId", slice + ${copy * SLICES}, earliest + ${copy * DAY_MS}, latest + ${copy * DAY_MS}
  FROM "Slice" WHERE slice < ${SLICES};
  INSERT INTO "KeyHour" ("keyId", hour, release, environment, app, level, "projectId", count)
  SELECT "keyId", hour + ${copy * 24}, ${releaseOf('release', copy)}, environment, app, level, "projectId", count
  FROM first_hours WHERE TRUE ON CONFLICT ("keyId", hour, release, environment, app, level)
  DO UPDATE SET count = "KeyHour".count + excluded.count;
  INSERT INTO "Release" ("projectId", name, "firstSeen", "lastSeen", "createdAt")
  SELECT "projectId", ${releaseOf('name', copy)}, ${later('"firstSeen"', copy, isPostgresql)},
    ${later('"lastSeen"', copy, isPostgresql)}, "createdAt"
  FROM first_releases WHERE TRUE ON CONFLICT ("projectId", name) DO UPDATE SET "lastSeen" = excluded."lastSeen"`;

const FIRST_DAY = `
  CREATE TABLE first_terms AS SELECT * FROM "Term" ORDER BY slice, name, value, "keyId", time;
  CREATE TABLE first_hours AS SELECT * FROM "KeyHour";
  CREATE TABLE first_releases AS SELECT * FROM "Release"`;

const eachCopy = (copies) =>
  `WITH RECURSIVE copies(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copies WHERE n < ${copies - 1})`;

const talliesOf = (copies, isPostgresql) => `
  DROP TABLE first_terms; DROP TABLE first_hours; DROP TABLE first_releases;
  ${eachCopy(copies)} INSERT INTO "SenderId" ("projectId", "senderId", "occurrenceId")
  SELECT "projectId", "senderId" || n, "occurrenceId" + n * ${STRIDE} FROM "SenderId", copies ORDER BY 2;
  ${eachCopy(copies)} INSERT INTO "KeyUser" ("keyId", "userId", "projectId", count)
  SELECT "keyId", n || '/' || "userId", "projectId", count FROM "KeyUser", copies ORDER BY 1, 2;
  INSERT INTO "KeyFacet" ("keyId", name, value, "projectId", count)
  SELECT id, 'tags.request', '\uFFFF', "projectId", count * ${copies - 1} FROM "Key" WHERE TRUE
  ON CONFLICT ("keyId", name, value) DO UPDATE SET count = "KeyFacet".count + excluded.count;
  DELETE FROM "KeyFacet" WHERE name = 'release';
  UPDATE "KeyFacet" SET count = count * ${copies} WHERE name <> 'tags.request';
  INSERT INTO "KeyFacet" ("keyId", name, value, "projectId", count)
  SELECT "keyId", 'release', release, "projectId", sum(count) FROM "KeyHour" GROUP BY 1, 3, 4;
  DELETE FROM "KeyDay";
  INSERT INTO "KeyDay" ("keyId", day, release, environment, app, level, "projectId", count)
  SELECT "keyId", hour / 24, release, environment, app, level, "projectId", sum(count)
  FROM "KeyHour" GROUP BY 2, 1, 3, 4, 5, 6, 7 ORDER BY 2, 1;
  UPDATE "Key" SET count = count * ${copies}, "lastSeen" = ${later('"lastSeen"', copies - 1, isPostgresql)};
  UPDATE "Group" SET count = count * ${copies}, "userCount" = "userCount" * ${copies},
    "lastSeen" = ${later('"lastSeen"', copies - 1, isPostgresql)}`;

async function multiply({ dataDir, databaseUrl }, copies) {
  const scripts = [
    FIRST_DAY,
    ...Array.from({ length: copies - 1 }, (_, at) => copyOf(at + 1, !!databaseUrl)),
    talliesOf(copies, !!databaseUrl),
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

/** Gives an installation a day of errors, some number of times over. One that has errors is left alone. */
export async function fill(location, copies) {
  const wasEmpty = await withSheafAt(location, async (sheaf) => {
    const count = async () =>
      (await sheaf.graphql('{ groups(project: "default") { totalCount } }')).groups.totalCount;
    if ((await count()) > 0) return false;
    await reportDays(sheaf, { ...DAY, daysAgo: copies });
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
