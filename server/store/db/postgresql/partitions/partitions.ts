import pg from 'pg';
import { z } from 'zod';
import type { Partitions } from '../../dialect.js';
import { present, Session, withoutPrisma } from '../../session.js';
import { flag, integer, quoted, sql } from '../../sql.js';
import { dialect } from '../dialect.js';
import { liftTimeouts } from '../pool.js';
import { statementsOn } from '../statements.js';
import {
  addPartition,
  endOf,
  listPartitions,
  PARTITION_IDS,
  tablesOf,
  type IdRange,
} from './layout.js';
import { replacePartitions, selectKept } from './replace.js';
import { deleteStaleSenderIds } from './stale-sender-ids.js';

const DAY_MS = 86_400_000;
/** How many partitions the longest policy is spread over. */
const PER_POLICY = 8;
/** A look-up by key reads the index of each. Past this many, the last one just grows. */
const MOST_PARTITIONS = 24;
/** Fewer errors, or fewer bytes, are quickly deleted one by one. */
const SMALLEST = { errors: 1000, bytes: 2 ** 18 };
/** A partition is closed by one hourly sweep and dropped by another. This allows for a third. */
const SWEEP_DAYS = 3 / 24;
const SAMPLED_BYTES = 2 ** 23;

export function partitionsOf(pool: pg.Pool): Partitions {
  return {
    longestWait: (keepDays) => keepDays / PER_POLICY + SWEEP_DAYS,
    async tend(keepDays, stopping) {
      const client = await pool.connect();
      // Ending the connection frees its lock, and rolls back what is unfinished.
      const end = () => void (client instanceof pg.Client && client.end());
      stopping.addEventListener('abort', end);
      try {
        await liftTimeouts(client);
        const session = new Session(withoutPrisma(statementsOn(client)), dialect);
        return (await takeTurn(session)) ? await tend(session, keepDays, stopping) : 0;
      } finally {
        stopping.removeEventListener('abort', end);
        client.release(true);
      }
    },
  };
}

async function takeTurn(session: Session): Promise<boolean> {
  const [row] = await session.all(
    sql`SELECT pg_try_advisory_lock(hashtext('sheaf partitions')) AS "isTaken"`,
    z.object({ isTaken: flag }),
  );
  return present(row).isTaken;
}

async function tend(session: Session, keepDays: number, stopping: AbortSignal): Promise<number> {
  const policies = await session.ids(sql`SELECT DISTINCT coalesce("keepDays", ${keepDays}) AS id
    FROM "Project" WHERE coalesce("keepDays", ${keepDays}) > 0 ORDER BY 1`);
  await openNextIfDue(session, policies.at(-1));
  const [shortest] = policies;
  if (shortest === undefined) return 0;

  let pruned = 0;
  let droppedTo: number | undefined;
  let previous: IdRange | undefined;
  for (const range of (await listPartitions(session)).slice(0, -1)) {
    const last = await endOf(session, range, 'DESC');
    if (last && ageInDays(last.receivedAt) < shortest) break;
    const old = await chooseToReplace(session, range, previous, keepDays);
    previous = range;
    if (!old) continue;
    await awaitCommitsUnderWay(session);
    await session.run(sql`BEGIN`);
    const count = await replacePartitions(session, old, keepDays, stopping);
    await session.run(count === undefined ? sql`ROLLBACK` : sql`COMMIT`);
    if (count === undefined) continue;
    pruned += count;
    droppedTo = range.end;
    previous = { start: old[0].start, end: range.end };
  }
  if (droppedTo !== undefined) await deleteStaleSenderIds(session, droppedTo);
  return pruned;
}

/** One may have taken its ids before their partition was closed. It holds its project's lock to its end. */
async function awaitCommitsUnderWay(session: Session): Promise<void> {
  for (const id of await session.ids(sql`SELECT id FROM "Project"`))
    await session.run(sql`SELECT FROM "Project" WHERE id = ${id} ${dialect.forUpdate}`);
}

function ageInDays(time: Date): number {
  return (Date.now() - time.getTime()) / DAY_MS;
}

/** Without a policy there is nothing to drop, and one partition lasts until its ids run low. */
async function openNextIfDue(session: Session, longestKeepDays = Infinity): Promise<void> {
  const ranges = await listPartitions(session);
  let current = present(ranges.at(-1));
  const [first, last] = [
    await endOf(session, current, 'ASC'),
    await endOf(session, current, 'DESC'),
  ];
  if (first && last) {
    const isRipe =
      ranges.length < MOST_PARTITIONS &&
      last.id - first.id >= SMALLEST.errors &&
      ageInDays(first.receivedAt) >= longestKeepDays / PER_POLICY;
    if (!isRipe && current.end - last.id > PARTITION_IDS / 4) return;
    current = { start: current.end, end: current.end + PARTITION_IDS };
    await session.run(sql`BEGIN`);
    await addPartition(session, current);
    await session.run(sql`COMMIT`);
  }
  // A rollback would not undo this, so it comes after. If the server dies between, the next does it.
  await session.run(sql`SELECT setval('"Occurrence_id_seq"', ${current.start}) FROM "Occurrence_id_seq"
    WHERE last_value < ${current.start}`);
}

/** A partition is replaced if that frees half of it. The one before joins in if it is small beside it. */
async function chooseToReplace(
  session: Session,
  range: IdRange,
  previous: IdRange | undefined,
  keepDays: number,
): Promise<[IdRange, ...IdRange[]] | undefined> {
  const bytes = await bytesOf(session, range);
  const share = Math.min(SAMPLED_BYTES / (bytes + 1), 1);
  const rows = sql`SELECT * FROM ${quoted(tablesOf(range).occurrences)}
    TABLESAMPLE SYSTEM (${100 * share}) REPEATABLE (0)`;
  const [sampled = 0] = await session.ids(sql`SELECT coalesce(sum(pg_column_size(kept.*)), 0) AS id
    FROM (${selectKept(rows, keepDays)}) AS kept`);
  const freed = bytes - sampled / share;
  if (freed < bytes / 2) return undefined;
  if (previous && (await bytesOf(session, previous)) <= Math.max(freed, SMALLEST.bytes))
    return [previous, range];
  return freed >= SMALLEST.bytes ? [range] : undefined;
}

async function bytesOf(session: Session, range: IdRange): Promise<number> {
  const [row] = await session.all(
    sql`SELECT pg_table_size(quote_ident(${tablesOf(range).occurrences})) AS bytes`,
    z.object({ bytes: integer }),
  );
  return present(row).bytes;
}
