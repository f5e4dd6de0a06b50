import { z } from 'zod';
import { Refusal } from '../refusal.js';
import { encodeChanges, type Change } from './changes.js';
import type { KnownRows } from './known-rows.js';
import type { Untallied } from './late-tallies.js';
import { Session } from './session.js';
import { integer, sql } from './sql.js';

const lockedProject = z.object({
  id: integer,
  cascadeRevision: integer,
  revision: integer,
  feedHead: integer,
  untalliedFrom: integer.nullable(),
});

/** A transaction that holds one project's lock. */
export class ProjectTransaction extends Session {
  readonly project: z.output<typeof lockedProject>;
  /** What is added here goes into the feed, in this same transaction. */
  readonly changes: Change[] = [];
  /** Stored errors that their keys have yet to count. Only intake ever finds any. */
  untallied: Untallied | undefined;
  hasNewKeys = false;
  /** Set where it only adds errors. */
  known: KnownRows | undefined;

  constructor(session: Session, project: z.output<typeof lockedProject>) {
    super(session.prisma, session.dialect, session.statements);
    this.project = project;
  }
}

/** `revisions` is what to add to its revision. */
export async function lockProject(session: Session, projectId: number, revisions: 0 | 1) {
  const [project] = await session.all(
    sql`UPDATE "Project" SET revision = coalesce(revision, 0) + ${revisions} WHERE id = ${projectId}
      RETURNING id, "cascadeRevision", revision, "feedHead", "untalliedFrom"`,
    lockedProject,
  );
  if (!project) throw new Refusal('NOT_FOUND', 'The project no longer exists.');
  return new ProjectTransaction(session, project);
}

export async function appendToFeed(transaction: ProjectTransaction): Promise<void> {
  const { project, changes } = transaction;
  if (changes.length === 0) return;
  const number = project.feedHead + 1;
  await transaction.insert('Commit', [
    { projectId: project.id, number, changes: encodeChanges(changes), createdAt: new Date() },
  ]);
  await transaction.send(sql`UPDATE "Project" SET "feedHead" = ${number} WHERE id = ${project.id}`);
}
