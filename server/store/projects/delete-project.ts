import { Refusal } from '../../lib/refusal.js';
import type { ProjectTransaction } from '../db/database.js';
import { IS_LIVE } from '../db/live-projects.js';
import type { Session } from '../db/session.js';
import { quoted, sql, type Sql } from '../db/sql.js';
import type { Prisma } from '../generated/sqlite/client.js';
import { IS_UNFINISHED } from '../queues/jobs.js';
import { takeTurnAtStart } from './projects.js';

export type Holdings = Awaited<ReturnType<typeof countHoldings>>;

/** What a person would miss of a project. */
export async function countHoldings(session: Session, id: number) {
  const count = (table: Prisma.ModelName, condition: Sql = sql`TRUE`) =>
    session.count(sql`FROM ${quoted(table)} WHERE "projectId" = ${id} AND ${condition}`);
  const [errorCount = 0] = await session.ids(
    sql`SELECT CAST(coalesce(sum(count), 0) AS BIGINT) AS id FROM "Group" WHERE "projectId" = ${id}`,
  );
  return {
    errorCount,
    groupCount: await count('Group', sql`count > 0`),
    ruleCount: await count('Rule'),
    pluginCount: await count('RegisteredPlugin'),
    artifactCount: await count('Artifact', sql`hash IS NOT NULL`),
    dumpCount: await count('Dump'),
    // Nobody made the one that mails assignees.
    webhookCount: await count('Webhook', sql`format <> 'ASSIGNEE'`),
    tokenCount: await count('Token', sql`"revokedAt" IS NULL`),
    roleCount: await count('PersonRole'),
  };
}

/** Hides the project, and stops all that leads to it or works on it. Its rows are left to the purge. */
export async function deleteProject(transaction: ProjectTransaction): Promise<void> {
  const { id } = transaction.project;
  // Or two requests could each delete one of the last two.
  await takeTurnAtStart(transaction);
  if ((await transaction.count(sql`FROM "Project" WHERE ${IS_LIVE}`)) === 1)
    throw new Refusal('CONFLICT', 'This is the only project. Make another before you delete it.');
  // No slug or ingest key can be this. The new revision turns away intake's appends, which read nothing else.
  const unusable = `deleted:${id}`;
  await transaction.run(sql`UPDATE "Project" SET "deletedAt" = ${new Date()},
      slug = ${unusable}, "ingestKey" = ${unusable}, "cascadeRevision" = "cascadeRevision" + 1,
      "untalliedFrom" = NULL, "wordlessTo" = NULL, "sweepDueAt" = NULL
    WHERE id = ${id}`);
  const isOwn = sql`"projectId" = ${id}`;
  for (const statement of [
    sql`DELETE FROM "Token" WHERE ${isOwn}`,
    sql`DELETE FROM "PersonRole" WHERE ${isOwn}`,
    sql`DELETE FROM "Shadow" WHERE ${isOwn}`,
    sql`DELETE FROM "Job" WHERE ${isOwn} AND ${IS_UNFINISHED}`,
    sql`DELETE FROM "Dump" WHERE ${isOwn} AND state = 'QUEUED'`,
    sql`UPDATE "Webhook" SET enabled = FALSE WHERE ${isOwn}`,
  ])
    await transaction.run(statement);
  transaction.queued.add('deletedProjects');
}
