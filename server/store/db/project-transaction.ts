import { z } from 'zod';
import { encodeChanges, type Change } from '../projects/change-text.js';
import { ALERT_KINDS } from '../queues/deliveries.js';
import { IS_LIVE, ProjectGone } from './live-projects.js';
import { Session } from './session.js';
import { integer, sql } from './sql.js';
import type { TrueActor } from './true-actor.js';

const lockedProject = z.object({
  id: integer,
  cascadeRevision: integer,
  feedHead: integer,
  untalliedFrom: integer.nullable(),
});

/** Whatever it writes is of this one project. */
export type ProjectSession = Session & { readonly project: { id: number } };

export type ProjectWork<Result> = (transaction: ProjectTransaction) => Promise<Result>;

/** A transaction that holds one project's lock. */
export class ProjectTransaction extends Session {
  /** As it was when it was locked. */
  readonly project: z.output<typeof lockedProject>;
  /** What is added here goes into the feed, in this same transaction. */
  readonly changes: Change[] = [];
  /** Whose request it serves. The activity that it logs and the jobs that it starts record that. */
  trueActor: TrueActor | undefined;

  constructor(session: Session, project: z.output<typeof lockedProject>) {
    super(session.connection, session.dialect, session.queued);
    this.project = project;
  }
}

export async function lockProject(session: Session, id: number): Promise<ProjectTransaction> {
  const lockTallies = session.dialect.lockTallies?.(id);
  if (lockTallies) await session.send(lockTallies);
  const [project] = await session.all(
    sql`SELECT id, "cascadeRevision", "feedHead", "untalliedFrom" FROM "Project"
      WHERE id = ${id} AND ${IS_LIVE} ${session.dialect.forUpdate}`,
    lockedProject,
  );
  if (!project) throw new ProjectGone();
  return new ProjectTransaction(session, project);
}

export async function appendToFeed(transaction: ProjectTransaction): Promise<void> {
  const { project, changes } = transaction;
  if (changes.length === 0) return;
  if (changes.some(([kind]) => ALERT_KINDS.includes(kind))) transaction.queued.add('alerts');
  const number = project.feedHead + 1;
  await transaction.insert('Commit', [
    { projectId: project.id, number, changes: encodeChanges(changes), createdAt: new Date() },
  ]);
  await transaction.send(sql`UPDATE "Project" SET "feedHead" = ${number} WHERE id = ${project.id}`);
}
