// Prunes a partition by copying out what must stay, and dropping the rest whole. The copy is made
// while intake goes on, and takes the partition's place only if nothing that it rests on has changed.
import { setTimeout } from 'node:timers/promises';
import { z } from 'zod';
import { addTerms } from '../../../occurrences/terms.js';
import { isRearranging } from '../../../queues/jobs.js';
import { addPrunedShares } from '../../../tallies/pruned-shares.js';
import { codesOf } from '../../outage.js';
import { lockProject } from '../../project-transaction.js';
import type { Session } from '../../session.js';
import { integer, quoted, raw, sql, time, type Sql } from '../../sql.js';
import { LOCK_TIMED_OUT } from '../lock-waits.js';
import {
  attachTables,
  createTables,
  dropPartition,
  literal,
  tablesOf,
  type IdRange,
} from './layout.js';

const COPY = { occurrences: 'Occurrence_kept', terms: 'Term_kept' };
/** Intake queues behind a wait for a lock, so each is short. A long query or a backup outlasts all. */
const SWAP = { lockWait: '100ms', attempts: 30, pauseMs: 1000 };

/** Whether the policy of its project has the occurrence `o` pruned, unless it is a sample. */
export function isExpired(keepDays: number): Sql {
  return sql`coalesce(greatest(o.timestamp, o."receivedAt") < (
    SELECT now() AT TIME ZONE 'UTC' - nullif(coalesce(p."keepDays", ${keepDays}), 0) * interval '1 day'
    FROM "Project" p WHERE p.id = o."projectId"), FALSE)`;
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

function isIn({ start, end }: IdRange): Sql {
  return sql`o.id >= ${literal(start)} AND o.id < ${literal(end)}`;
}

/** An error with a dump stays too, for the job that deletes both. New errors make no old one a sample. */
async function copyKept(session: Session, range: IdRange, keepDays: number): Promise<void> {
  const sample = (order: Sql) => sql`(SELECT s.id FROM "Occurrence" s WHERE s."keyId" = k."keyId"
    ORDER BY s.timestamp ${order}, s.id ${order} LIMIT 1)`;
  await createTables(session, range, COPY);
  await session.run(sql`WITH spared AS MATERIALIZED (
      SELECT unnest(ARRAY[${sample(sql`ASC`)}, ${sample(sql`DESC`)}]) AS id
      FROM (SELECT DISTINCT o."keyId" FROM "Occurrence" o WHERE ${isIn(range)}) AS k
      UNION SELECT s."occurrenceId" FROM "Dump" d
      JOIN "SenderId" s ON s."projectId" = d."projectId" AND s."senderId" = d.uuid)
    INSERT INTO ${quoted(COPY.occurrences)}
    SELECT o.* FROM "Occurrence" o LEFT JOIN spared ON spared.id = o.id
    WHERE ${isIn(range)} AND (spared.id IS NOT NULL OR NOT ${isExpired(keepDays)})`);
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
      return await work();
    } catch (error) {
      if (!codesOf(error).includes(LOCK_TIMED_OUT)) throw error;
      await session.run(sql`ROLLBACK TO unlocked`);
      await setTimeout(SWAP.pauseMs, undefined, { signal });
    }
  }
  return false;
}
