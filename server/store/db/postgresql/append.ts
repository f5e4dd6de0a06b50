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
  set_config('plan_cache_mode', 'force_generic_plan', true), set_config('jit', 'off', true)`;

/** A range and an order leave one index to choose, as `+ 0` does below. Equalities would suit two. */
const SELECT_KEY = selectUsualKey(
  'k."projectId" = given."projectId" AND k.hash BETWEEN given."keyHash" AND given."keyHash"',
);
const COLUMNS = `"${ERROR_COLUMNS.join('", "')}"`;
const NOW = `statement_timestamp() AT TIME ZONE 'UTC'`;

const APPEND = `WITH found AS MATERIALIZED (
    SELECT given.*, usual.id AS "keyId", usual."groupId",
      (SELECT id FROM "Trace" t WHERE t."projectId" = given."projectId" AND t.hash = given."traceHash") AS "traceId",
      given."projectId" = ANY (current_setting('sheaf.locked')::int[])
        AND given."cascadeRevision" = (SELECT "cascadeRevision" FROM "Project" WHERE id = given."projectId")
        AND (SELECT id FROM "Occurrence" o
          WHERE o."senderId" = given."senderId" AND o."projectId" + 0 = given."projectId") IS NULL AS "isNews"
    FROM json_to_recordset($1) AS given(place int, append int, "projectId" int, "cascadeRevision" int,
      "receivedAt" timestamp(3), "keyHash" text, "traceHash" text, "ruleIds" int[],
      "dropHour" int, "dropReason" text, "dropRuleId" int,
      "senderId" text, timestamp timestamp(3), level int, app text, release text, environment text,
      "userId" text, "groupedUrl" text, captures text, tags text, details text, deflated bytea)
    LEFT JOIN LATERAL (${SELECT_KEY} ORDER BY k.hash LIMIT 1) AS usual ON TRUE
  ), taken AS MATERIALIZED (
    SELECT *, CASE WHEN "dropReason" IS NULL THEN nextval('"Occurrence_id_seq"') END AS id FROM found
    WHERE append <> ALL (ARRAY(SELECT append FROM found WHERE "isNews" IS NOT TRUE OR ("dropReason" IS NULL
      AND ("keyId" IS NULL OR ("traceHash" IS NOT NULL AND "traceId" IS NULL)))))
    ORDER BY place
  ), occurrences AS (
    INSERT INTO "Occurrence" (id, "projectId", "keyId", "traceId", "receivedAt", ${COLUMNS})
    SELECT id, "projectId", "keyId", "traceId", "receivedAt", ${COLUMNS} FROM taken WHERE id IS NOT NULL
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
  SELECT append, id, "groupId" FROM taken ORDER BY place`;

const lockRow = z.object({ locked: z.string() });
const takenRow = z.object({
  append: z.number(),
  id: z.number().nullable(),
  groupId: z.number().nullable(),
});

/** The statements of the transaction. They need no answers, so all can be sent at once. */
export function queriesToAppend(appends: Append[], awaitedId?: number): NamedQuery[] {
  const projectIds = [...new Set(appends.map(({ projectId }) => projectId))];
  return [
    ...(awaitedId ? [{ name: 'await project', text: AWAIT_LOCK, values: [awaitedId] }] : []),
    { name: 'lock projects', text: LOCK, values: [projectIds] },
    { name: 'append', text: APPEND, values: [JSON.stringify(rowsOf(appends))] },
  ];
}

export function outcomesOf(appends: Append[], results: unknown[][]): AppendOutcome[] {
  const [locks, taken] = results.slice(-2);
  const lockedIds = new Set(lockRow.parse(locks?.[0]).locked.match(/\d+/g)?.map(Number));
  const places = appends.map((): AppendedPlace[] => []);
  for (const { append, id, groupId } of z.array(takenRow).parse(taken))
    places[append]?.push(id && groupId ? { occurrenceId: id, groupId } : {});
  return appends.map(({ projectId }, at) => {
    if (places[at]?.length) return places[at];
    return lockedIds.has(projectId) ? 'unusual' : 'locked';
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
