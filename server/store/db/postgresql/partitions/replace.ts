// Prunes a partition by copying out what must stay, and dropping the rest whole. The copy is made
// while intake goes on, and takes the partition's place only if nothing that it rests on has changed.
import { setTimeout } from 'node:timers/promises';
import { z } from 'zod';
import { selectSample } from '../../../occurrences/history.js';
import { addTerms } from '../../../occurrences/terms.js';
import { isRearranging } from '../../../queues/jobs.js';
import { addPrunedShares } from '../../../tallies/pruned-shares.js';
import { keepProjects } from '../../live-projects.js';
import { codesOf } from '../../outage.js';
import { lockProject } from '../../project-transaction.js';
import type { Session } from '../../session.js';
import { integer, literal, quoted, raw, sql, time, type Sql } from '../../sql.js';
import { LOCK_TIMED_OUT } from '../lock-waits.js';
import { attachTables, createTables, dropPartition, tablesOf, type IdRange } from './layout.js';

const COPY = { occurrences: 'Occurrence_kept', terms: 'Term_kept' };
/** Intake queues behind a wait for a lock, so each is short. A long query or a backup outlasts all. */
const SWAP = { lockWait: '100ms', attempts: 30, pauseMs: 1000 };

/**
 * Selects those of some occurrences that must stay: the samples, those that have not expired, and those
 * with a dump, which are left to the job that deletes both. New errors make no old one a sample.
 */
export function selectKept(rows: Sql, keepDays: number): Sql {
  const sample = (order: Sql) => selectSample(sql`k."keyId"`, order);
  const cutoff = sql`(SELECT now() AT TIME ZONE 'UTC'
      - nullif(coalesce(p."keepDays", ${keepDays}), 0) * interval '1 day'
    FROM "Project" p WHERE p.id = o."projectId")`;
  return sql`WITH spared AS MATERIALIZED (
      SELECT unnest(ARRAY[${sample(sql`ASC`)}, ${sample(sql`DESC`)}]) AS id
      FROM (SELECT DISTINCT "keyId" FROM (${rows}) AS o) AS k
      UNION SELECT s."occurrenceId" FROM "Dump" d
      JOIN "SenderId" s ON s."projectId" = d."projectId" AND s."senderId" = d.uuid)
    SELECT o.* FROM (${rows}) AS o LEFT JOIN spared ON spared.id = o.id
    WHERE spared.id IS NOT NULL OR (greatest(o.timestamp, o."receivedAt") < ${cutoff}) IS NOT TRUE`;
}

/**
 * Puts one partition in the place of these neighbours. Call it in a transaction. Gives the number of
 * errors pruned, or undefined if the transaction must be rolled back.
 */
export async function replacePartitions(
  session: Session,
  old: [IdRange, ...IdRange[]],
  keepDays: number,
  stopping: AbortSignal,
): Promise<number | undefined> {
  const range = { start: old[0].start, end: Math.max(...old.map(({ end }) => end)) };
  const before = await readPremises(session, range);
  await copyKept(session, range, keepDays);
  const shares = await sharesOfRest(session, range);
  const keepers = await session.ids(
    sql`SELECT DISTINCT "projectId" AS id FROM ${quoted(COPY.occurrences)}`,
  );
  const projectIds = [...new Set([...keepers, ...shares.map(({ projectId }) => projectId)])];

  async function swap(): Promise<boolean> {
    // The copy would bring back what the purge of a deleted project has removed.
    if ((await keepProjects(session, projectIds)).size < projectIds.length) return false;
    for (const id of projectIds.toSorted((a, b) => a - b))
      if (await isRearranging(await lockProject(session, id))) return false;
    const now = await readPremises(session, range);
    if (projectIds.some((id) => !now.has(id) || now.get(id) !== before.get(id))) return false;
    await addPrunedShares(session, shares);
    await session.run(sql`LOCK TABLE ONLY "Occurrence", ONLY "Term"`);
    for (const one of old) await dropPartition(session, one);
    for (const table of ['occurrences', 'terms'] as const) {
      const name = quoted(tablesOf(range)[table]);
      await session.run(sql`ALTER TABLE ${quoted(COPY[table])} RENAME TO ${name}`);
    }
    await attachTables(session, range);
    return true;
  }

  const isSwapped = await betweenOthers(session, swap, stopping);
  return isSwapped ? shares.reduce((sum, { count }) => sum + count, 0) : undefined;
}

/** By project, what a copy rests on. One whose errors in the range are not all counted is left out. */
async function readPremises(session: Session, { end }: IdRange): Promise<Map<number, string>> {
  const rows = await session.all(
    sql`SELECT id, concat("historyRevision", ' ', "keepDays") AS premise FROM "Project"
      WHERE "untalliedFrom" IS NULL OR "untalliedFrom" >= ${end}`,
    z.object({ id: integer, premise: z.string() }),
  );
  return new Map(rows.map(({ id, premise }) => [id, premise]));
}

/** The planner leaves out partitions best by constants. */
function isIn({ start, end }: IdRange): Sql {
  return sql`o.id >= ${literal(start)} AND o.id < ${literal(end)}`;
}

async function copyKept(session: Session, range: IdRange, keepDays: number): Promise<void> {
  const all = sql`SELECT * FROM "Occurrence" o WHERE ${isIn(range)}`;
  await createTables(session, range, COPY);
  await session.run(sql`INSERT INTO ${quoted(COPY.occurrences)} ${selectKept(all, keepDays)}`);
  await addTerms(session, sql`TRUE`, COPY);
  await session.run(sql`ANALYZE ${quoted(COPY.occurrences)}, ${quoted(COPY.terms)}`);
}

function sharesOfRest(session: Session, range: IdRange) {
  return session.all(
    sql`SELECT o."projectId", o."keyId" AS id, count(*) AS count,
        min(o.timestamp) AS earliest, max(o.timestamp) AS latest
      FROM "Occurrence" o WHERE ${isIn(range)}
        AND NOT EXISTS (SELECT FROM ${quoted(COPY.occurrences)} kept WHERE kept.id = o.id)
      GROUP BY 1, 2`,
    z.object({ projectId: integer, id: integer, count: integer, earliest: time, latest: time }),
  );
}

/** Tries the work until it gets all its locks at once. Between tries it holds none of them. */
async function betweenOthers(
  session: Session,
  work: () => Promise<boolean>,
  signal: AbortSignal,
): Promise<boolean> {
  await session.run(raw(`SET LOCAL lock_timeout = '${SWAP.lockWait}'`));
  await session.run(sql`SAVEPOINT unlocked`);
  for (let attempt = 0; attempt < SWAP.attempts; attempt += 1) {
    try {
      if (!(await isLongReadUnderWay(session))) return await work();
    } catch (error) {
      if (!codesOf(error).includes(LOCK_TIMED_OUT)) throw error;
    }
    await session.run(sql`ROLLBACK TO unlocked`);
    await setTimeout(SWAP.pauseMs, undefined, { signal });
  }
  return false;
}

/** A try would then only hold up intake, and fail. Asking takes no lock. */
async function isLongReadUnderWay(session: Session): Promise<boolean> {
  await session.run(sql`SELECT pg_stat_clear_snapshot()`);
  // The start of another role's transaction, such as that of pg_dump, may be hidden.
  const holders = await session.count(sql`FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE datname = current_database() AND pid <> pg_backend_pid()
      AND relation IN ('"Occurrence"'::regclass, '"Term"'::regclass)
      AND (clock_timestamp() - xact_start < ${SWAP.lockWait}::interval) IS NOT TRUE`);
  return holders > 0;
}
