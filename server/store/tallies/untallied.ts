// A project's watermark, `untalliedFrom`, is the first occurrence that its keys' tallies lack. They
// lack all later ones too, because a project's ids rise in the order of its commits.
import { z } from 'zod';
import type { ProjectTransaction } from '../db/project-transaction.js';
import type { Session } from '../db/session.js';
import { empty, integer, sql } from '../db/sql.js';
import { fromArrivals, selectLatest } from '../occurrences/history.js';
import type { Step } from './step.js';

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

/** The watermark must still be the step's. Gives the new one. */
export async function writeStep(
  transaction: ProjectTransaction,
  { lastId, writes }: Step,
): Promise<number | null> {
  const projectId = transaction.project.id;
  const [next = null] = await transaction.ids(
    sql`SELECT o.id ${fromArrivals(transaction, projectId, lastId, 1)}`,
  );
  for (const write of writes) await transaction.statements.send(...write);
  await transaction.send(
    sql`UPDATE "Project" SET "untalliedFrom" = ${next} WHERE id = ${projectId}`,
  );
  return next;
}
