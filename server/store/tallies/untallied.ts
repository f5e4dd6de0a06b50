// A project's watermark, `untalliedFrom`, is the first occurrence that its keys' tallies lack. They
// lack all later ones too, because a project's ids rise in the order of its commits.
import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import type { ProjectTransaction } from '../db/project-transaction.js';
import type { Session } from '../db/session.js';
import { empty, integer, sql } from '../db/sql.js';
import { scanCircumstances } from '../occurrences/circumstances.js';
import { fromArrivals, selectLatest } from '../occurrences/history.js';
import type { KnownFacets } from './facet-bounds.js';
import { KeySums } from './key-sums.js';
import { addToKeyTallies } from './tally.js';

/** Decoding more at once would hold the event loop for too long. */
const ERRORS_PER_READ = 250;
/** Larger steps share more rows among their errors, and hold the lock for longer. */
const ROWS_PER_STEP = 10_000;
const ERRORS_PER_STEP = 10_000;

/** What the occurrences from a watermark on come to, as far as one transaction should take them. */
export interface Step {
  from: number;
  lastId: number;
  sums: KeySums;
}

const backlogRow = z.object({ id: integer, from: integer, lastId: integer.nullable() });

/** Those of these projects, or of all, whose tallies are behind. */
export function findBacklogs(session: Session, projectIds?: number[]) {
  return session.all(
    sql`SELECT id, "untalliedFrom" AS "from", (${selectLatest(session, sql`p.id`)} LIMIT 1) AS "lastId" FROM "Project" p
      WHERE "untalliedFrom" IS NOT NULL ${projectIds ? sql`AND id IN ${session.list(projectIds)}` : empty}`,
    backlogRow,
  );
}

/** Call it in the transaction that stores occurrences, with the id of the first. */
export function markUntallied(transaction: ProjectTransaction, firstId: number): Promise<void> {
  return transaction.send(sql`UPDATE "Project" SET "untalliedFrom" = ${firstId}
    WHERE id = ${transaction.project.id} AND "untalliedFrom" IS NULL`);
}

export async function readStep(
  session: Session,
  projectId: number,
  from: number,
  known: KnownFacets,
): Promise<Step> {
  const sums = new KeySums([], known);
  let lastId = from - 1;
  for (;;) {
    const page = await scanCircumstances(session, projectId, lastId, ERRORS_PER_READ);
    sums.add(page);
    lastId = page.at(-1)?.id ?? lastId;
    const isFull = sums.rows >= ROWS_PER_STEP || sums.errors >= ERRORS_PER_STEP;
    if (isFull || page.length < ERRORS_PER_READ) return { from, lastId, sums };
    // SQLite reads without yielding.
    await setImmediate();
  }
}

/** The watermark must still be the step's. Gives the new one. */
export async function writeStep(
  transaction: ProjectTransaction,
  { lastId, sums }: Step,
  known: KnownFacets,
): Promise<number | null> {
  const projectId = transaction.project.id;
  const [next = null] = await transaction.ids(
    sql`SELECT o.id ${fromArrivals(transaction, projectId, lastId, 1)}`,
  );
  await addToKeyTallies(transaction, sums, known);
  await transaction.send(
    sql`UPDATE "Project" SET "untalliedFrom" = ${next} WHERE id = ${projectId}`,
  );
  return next;
}
