// A project's watermark, `untalliedFrom`, is the first occurrence that its keys' tallies lack. They
// lack all later ones too, because a project's ids rise in the order of its commits. The exception
// is a step that is half written: up to `tallyingTo`, the groups up to `talliedGroupId` are counted.
import { z } from 'zod';
import type { ProjectTransaction } from '../db/project-transaction.js';
import type { Session } from '../db/session.js';
import { empty, integer, sql, type Sql } from '../db/sql.js';
import { fromArrivals, selectLatest } from '../occurrences/history.js';

const backlogRow = z.object({
  id: integer,
  from: integer,
  tallyingTo: integer.nullable(),
  talliedGroupId: integer.nullable(),
  lastId: integer.nullable(),
});

export type Backlog = z.output<typeof backlogRow>;

/** Those of these projects, or of all, whose tallies are behind. */
export function findBacklogs(session: Session, projectIds?: number[]): Promise<Backlog[]> {
  return session.all(
    sql`SELECT id, "untalliedFrom" AS "from", "tallyingTo", "talliedGroupId",
        (${selectLatest(session, sql`p.id`)} LIMIT 1) AS "lastId" FROM "Project" p
      WHERE "untalliedFrom" IS NOT NULL ${projectIds ? sql`AND id IN ${session.list(projectIds)}` : empty}`,
    backlogRow,
  );
}

/** Call it in the transaction that stores occurrences, with the id of the first. */
export function markUntallied(transaction: ProjectTransaction, firstId: number): Promise<void> {
  return transaction.send(sql`UPDATE "Project" SET "untalliedFrom" = ${firstId}
    WHERE id = ${transaction.project.id} AND "untalliedFrom" IS NULL`);
}

/** Selects a row if the watermark is still there. Whoever changes keys or tallies first moves it. */
export function selectIfUnmoved({ id, from, tallyingTo, talliedGroupId }: Backlog): Sql {
  return sql`SELECT id FROM "Project" WHERE id = ${id} AND "untalliedFrom" = ${from}
    AND coalesce("tallyingTo", 0) = ${tallyingTo ?? 0} AND coalesce("talliedGroupId", 0) = ${talliedGroupId ?? 0}`;
}

export function noteHalfWritten(session: Session, { id, tallyingTo, talliedGroupId }: Backlog) {
  return session.update('Project', [id], { tallyingTo, talliedGroupId });
}

export function moveWatermarkPast(session: Session, projectId: number, lastId: number) {
  return session.send(sql`UPDATE "Project" SET "tallyingTo" = NULL, "talliedGroupId" = NULL,
      "untalliedFrom" = (SELECT o.id ${fromArrivals(session, projectId, lastId, 1)})
    WHERE id = ${projectId}`);
}
