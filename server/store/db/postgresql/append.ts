import { z } from 'zod';
import { hourOf } from '../../tallies/hours.js';
import {
  ERROR_COLUMNS,
  selectUsualKey,
  type Append,
  type AppendedPlace,
  type AppendOutcome,
} from '../append.js';
import { hexOf, type NamedQuery } from './statements.js';

const AWAIT_LOCK = 'SELECT FROM "Project" WHERE id = $1 FOR NO KEY UPDATE';

/**
 * Locks the projects that are free, and notes them for the next statement. That one must be apart,
 * to see what their last holders wrote. Its plan is made once, perhaps while the tables are empty,
 * so the planner is left no choice but to look each row up.
 */
const LOCK = `SELECT set_config('sheaf.locked', ARRAY(
    SELECT id FROM "Project" WHERE id = ANY ($1::int[]) FOR NO KEY UPDATE SKIP LOCKED)::text, true) AS locked,
  set_config('enable_seqscan', 'off', true), set_config('enable_bitmapscan', 'off', true),
  set_config('enable_hashjoin', 'off', true), set_config('enable_mergejoin', 'off', true),
  set_config('enable_sort', 'off', true),
  set_config('plan_cache_mode', 'force_generic_plan', true)`;

/** A range and an order leave one index to choose. Equalities would suit two. */
const SELECT_KEY = selectUsualKey(
  'k."projectId" = given."projectId" AND k.hash BETWEEN given."keyHash" AND given."keyHash"',
);
const COLUMNS = `"${ERROR_COLUMNS.join('", "')}"`;
const NOW = `statement_timestamp() AT TIME ZONE 'UTC'`;

const IS_LOCKED = `given."projectId" = ANY (current_setting('sheaf.locked')::int[])`;
const NEEDS = 'json_to_recordset(given.needs) AS need(kind text, name text, "isMet" boolean)';

const ADD_TRACES = `WITH given AS MATERIALIZED (
    SELECT * FROM json_to_recordset($1) AS given("projectId" int, hash text, content text, needs json)
    WHERE ${IS_LOCKED} AND NOT EXISTS (SELECT FROM ${NEEDS} WHERE NOT need."isMet" AND EXISTS (
      SELECT FROM "ArtifactName" n
      WHERE n."projectId" = given."projectId" AND n.kind = need.kind AND n.name = need.name OFFSET 0))
  ), added AS (
    INSERT INTO "Trace" ("projectId", hash, content) SELECT "projectId", hash, content FROM given
    ON CONFLICT DO NOTHING RETURNING id, "projectId", hash
  )
  INSERT INTO "ArtifactNeed" ("traceId", kind, name, "projectId")
  SELECT id, kind, name, "projectId" FROM added JOIN given USING ("projectId", hash), ${NEEDS}
  ON CONFLICT DO NOTHING`;

const APPEND = `WITH found AS MATERIALIZED (
    SELECT given.*, usual.id AS "keyId", usual."groupId",
      (SELECT id FROM "Trace" t WHERE t."projectId" = given."projectId" AND t.hash = given."traceHash") AS "traceId",
      coalesce(${IS_LOCKED} AND (usual.id IS NOT NULL OR "dropReason" IS NOT NULL)
        AND given."cascadeRevision" = (SELECT "cascadeRevision" FROM "Project" WHERE id = given."projectId")
        AND (SELECT "occurrenceId" FROM "SenderId" s
          WHERE s."projectId" = given."projectId" AND s."senderId" = given."senderId") IS NULL,
        FALSE) AS "isUsual"
    FROM json_to_recordset($1) AS given(place int, append int, "projectId" int, "cascadeRevision" int,
      "receivedAt" timestamp(3), "keyHash" text, "traceHash" text, "ruleIds" int[],
      "dropHour" int, "dropReason" text, "dropRuleId" int,
      "senderId" text, timestamp timestamp(3), level int, app text, release text, environment text,
      "userId" text, "groupedUrl" text, captures text, tags text, words text, details text, deflated bytea)
    LEFT JOIN LATERAL (${SELECT_KEY} ORDER BY k.hash LIMIT 1) AS usual ON TRUE
  ), refused AS MATERIALIZED (
    SELECT append, bool_and("isUsual") AS "lacksOnlyTraces" FROM found
    WHERE NOT "isUsual" OR ("dropReason" IS NULL AND "traceHash" IS NOT NULL AND "traceId" IS NULL)
    GROUP BY append
  ), taken AS MATERIALIZED (
    SELECT *, CASE WHEN "dropReason" IS NULL THEN nextval('"Occurrence_id_seq"') END AS id FROM found
    WHERE append <> ALL (ARRAY(SELECT append FROM refused)) ORDER BY place
  ), occurrences AS (
    INSERT INTO "Occurrence" (id, "projectId", "keyId", "traceId", "receivedAt", ${COLUMNS})
    SELECT id, "projectId", "keyId", "traceId", "receivedAt", ${COLUMNS} FROM taken WHERE id IS NOT NULL
  ), senders AS (
    INSERT INTO "SenderId" ("projectId", "senderId", "occurrenceId")
    SELECT "projectId", "senderId", id FROM taken WHERE id IS NOT NULL AND "senderId" IS NOT NULL
  ), groups AS (
    UPDATE "Group" AS g SET count = g.count + added.count, level = greatest(g.level, added.level),
      "firstSeen" = least(g."firstSeen", earliest), "lastSeen" = greatest(g."lastSeen", latest)
    FROM (SELECT "groupId", count(*), max(level) AS level, min(timestamp) AS earliest, max(timestamp) AS latest
      FROM taken WHERE id IS NOT NULL GROUP BY 1) AS added
    WHERE g.id = ANY (ARRAY[added."groupId"])
  ), projects AS (
    UPDATE "Project" AS p SET "feedHead" = "feedHead" + 1, "untalliedFrom" = coalesce("untalliedFrom", first)
    FROM (SELECT "projectId", min(id) AS first, format('[["occurrenceAdded",[%s]],["groupUpdated",[%s]]]',
        string_agg(id::text, ',' ORDER BY id), string_agg(DISTINCT "groupId"::text, ',')) AS changes
      FROM taken WHERE id IS NOT NULL GROUP BY 1) AS added
    WHERE p.id = ANY (ARRAY[added."projectId"]) RETURNING p.id, p."feedHead", added.changes
  ), feed AS (
    INSERT INTO "Commit" ("projectId", number, changes, "createdAt") SELECT *, ${NOW} FROM projects
  ), rules AS (
    UPDATE "Rule" AS r SET "hitCount" = "hitCount" + hits.count, "lastHitAt" = ${NOW}
    FROM (SELECT "projectId", "ruleId", count(*) FROM taken, unnest("ruleIds") AS "ruleId" GROUP BY 1, 2) AS hits
    WHERE r.id = ANY (ARRAY[hits."ruleId"]) AND r."projectId" = hits."projectId"
  ), drops AS (
    INSERT INTO "DropHour" AS d ("projectId", hour, reason, "ruleId", count)
    SELECT "projectId", "dropHour", "dropReason", coalesce("dropRuleId", 0), count(*)
    FROM taken WHERE id IS NULL GROUP BY 1, 2, 3, 4
    ON CONFLICT ("projectId", hour, reason, "ruleId") DO UPDATE SET count = d.count + excluded.count
  )
  SELECT
    (SELECT json_agg(json_build_array(append, id, "groupId") ORDER BY place) FROM taken) AS places,
    ARRAY(SELECT append FROM refused WHERE "lacksOnlyTraces") AS "lackTraces"`;

const lockRow = z.object({ locked: z.string() });
const optionalId = z.number().nullable();
const resultRow = z.object({
  places: z.array(z.tuple([z.number(), optionalId, optionalId])).nullable(),
  lackTraces: z.array(z.number()),
});

/** The statements of the transaction. They need no answers, so all can be sent at once. */
export function queriesToAppend(appends: Append[], awaitedId?: number): NamedQuery[] {
  const projectIds = [...new Set(appends.map(({ projectId }) => projectId))];
  const traces = appends.flatMap(({ projectId, traces = [] }) =>
    traces.map((trace) => ({ projectId, ...trace })),
  );
  return [
    !!awaitedId && { name: 'await project', text: AWAIT_LOCK, values: [awaitedId] },
    { name: 'lock projects', text: LOCK, values: [projectIds] },
    traces.length > 0 && { name: 'add traces', text: ADD_TRACES, values: [JSON.stringify(traces)] },
    { name: 'append', text: APPEND, values: [JSON.stringify(rowsOf(appends))] },
  ].filter((query) => query !== false);
}

export function outcomesOf(
  appends: Append[],
  results: unknown[][],
  awaitedId?: number,
): AppendOutcome[] {
  const { locked } = lockRow.parse(results[awaitedId ? 1 : 0]?.[0]);
  const lockedIds = new Set(locked.match(/\d+/g)?.map(Number));
  const { places, lackTraces } = resultRow.parse(results.at(-1)?.[0]);
  const placed = appends.map((): AppendedPlace[] => []);
  for (const [append, occurrenceId, groupId] of places ?? [])
    placed[append]?.push(occurrenceId && groupId ? { occurrenceId, groupId } : {});
  return appends.map(({ projectId }, at) => {
    if (placed[at]?.length) return placed[at];
    if (!lockedIds.has(projectId)) return 'locked';
    return lackTraces.includes(at) ? 'new trace' : 'unusual';
  });
}

function rowsOf(appends: Append[]): object[] {
  let place = 0;
  return appends.flatMap(({ projectId, cascadeRevision, receivedAt, errors }, append) => {
    const received = receivedAt.toISOString();
    return errors.map(({ keyHash, traceHash, ruleIds, drop, columns }) => {
      const row: Record<string, unknown> = {
        place: (place += 1),
        append,
        projectId,
        cascadeRevision,
        receivedAt: received,
        keyHash,
        traceHash,
        ruleIds,
        dropHour: drop && hourOf(receivedAt),
        dropReason: drop?.reason,
        dropRuleId: drop?.ruleId,
      };
      for (const name of ERROR_COLUMNS) {
        const value = columns[name] ?? undefined;
        row[name] = value instanceof Uint8Array ? hexOf(value) : value;
      }
      return row;
    });
  });
}
