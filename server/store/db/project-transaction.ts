import { z } from 'zod';
import { Refusal } from '../../lib/refusal.js';
import type { KnownRows } from '../occurrences/known-rows.js';
import { encodeChanges, type Change } from '../projects/changes.js';
import { ALERT_KINDS } from '../queues/deliveries.js';
import type { Untallied } from '../tallies/late-tallies.js';
import type { Guess } from './guesses.js';
import { idRow, present, Session } from './session.js';
import { integer, sql } from './sql.js';

const lockedProject = z.object({
  id: integer,
  cascadeRevision: integer,
  revision: integer,
  feedHead: integer,
  untalliedFrom: integer.nullable(),
});

export type LockedProject = z.output<typeof lockedProject>;

/** A transaction that holds one project's lock. */
export class ProjectTransaction extends Session {
  readonly project: LockedProject;
  /** What is added here goes into the feed, in this same transaction. */
  readonly changes: Change[] = [];
  /** Stored errors that their keys have yet to count. Only intake ever finds any. */
  untallied: Untallied | undefined;
  hasNewKeys = false;
  /** Set where it only adds errors. */
  known: KnownRows | undefined;

  /** If so, a read may be guessed too, so long as nothing outside the database has changed yet. */
  isGuessing = false;
  /** Set once it is known. */
  nextOccurrenceId: number | undefined;

  constructor(session: Session, project: LockedProject) {
    super(session.connection, session.dialect, session.queued);
    this.project = project;
  }

  /** The row as the commit will leave it, unless the work has changed one of its revisions. */
  get projectAfter(): LockedProject {
    return {
      ...this.project,
      feedHead: this.project.feedHead + (this.changes.length > 0 ? 1 : 0),
      untalliedFrom: this.untallied?.from ?? null,
    };
  }

  /** As `withNewIds`, for at least one occurrence. */
  async withOccurrenceIds<Item>(items: Item[]): Promise<[number, Item][]> {
    const first = this.isGuessing ? this.nextOccurrenceId : undefined;
    const numbered =
      first === undefined
        ? await this.withNewIds('Occurrence', items)
        : items.map((item, index): [number, Item] => [first + index, item]);
    this.nextOccurrenceId = present(numbered.at(-1))[0] + 1;
    return numbered;
  }
}

/** `revisions` is what to add to its revision. */
export async function lockProject(
  session: Session,
  projectId: number,
  revisions: 0 | 1,
  guess?: Guess,
): Promise<ProjectTransaction> {
  const [project] = await session.all(
    sql`UPDATE "Project" SET revision = coalesce(revision, 0) + ${revisions} WHERE id = ${projectId}
      RETURNING id, "cascadeRevision", revision, "feedHead", "untalliedFrom"`,
    lockedProject,
    guess && [guess.project],
  );
  if (!project) throw new Refusal('NOT_FOUND', 'The project no longer exists.');
  const transaction = new ProjectTransaction(session, project);
  if (guess) {
    const id = guess.nextOccurrenceId;
    await session.all(session.dialect.selectNextIds('Occurrence', 1), idRow, [{ id }]);
    transaction.isGuessing = true;
    transaction.nextOccurrenceId = id;
  }
  return transaction;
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
