import { z } from 'zod';
import { IS_LIVE } from '../db/live-projects.js';
import type { Session } from '../db/session.js';
import { integer, join, sql, time } from '../db/sql.js';
import { CHANGE_KINDS, CHANGE_MARKS, endsOf, type Change, type ChangeKind } from './change-text.js';

export interface Commit {
  number: number;
  changes: Change[];
}

const span = z.union([z.number(), z.tuple([z.number(), z.number()])]);
/** Changes in a row that differ only in their ids. Format 1 wrote each with a bare id. */
const run = z.tuple([
  z.enum(CHANGE_KINDS),
  z.union([z.number(), z.array(span)]),
  z.enum(CHANGE_MARKS).optional(),
]);
const runList = z.array(run);

export function decodeChanges(text: string): Change[] {
  const changes: Change[] = [];
  for (const [kind, spans, mark] of runList.parse(JSON.parse(text))) {
    for (const [first, last] of (typeof spans === 'number' ? [spans] : spans).map(endsOf)) {
      for (let id = first; id <= last; id += 1) changes.push(mark ? [kind, id, mark] : [kind, id]);
    }
  }
  return changes;
}

const commitRow = z.object({ number: integer, text: z.string(), createdAt: time });

/** A commit whose changes are not decoded yet. The text has the name of each kind that it holds. */
export type CommitRow = z.output<typeof commitRow>;

export function readCommitRows(
  session: Session,
  projectId: number,
  from: number,
  take: number,
  /** Leaves out the commits that have no change of these kinds. */
  kinds?: ChangeKind[],
): Promise<CommitRow[]> {
  const wanted = kinds?.map((kind) => session.dialect.contains(sql`changes`, kind));
  return session.all(
    sql`SELECT number, changes AS text, "createdAt" FROM "Commit"
      WHERE "projectId" = ${projectId} AND number >= ${from}
        AND (${wanted ? join(wanted, ' OR ') : sql`TRUE`})
      ORDER BY number LIMIT ${take}`,
    commitRow,
  );
}

export async function readCommits(...range: Parameters<typeof readCommitRows>): Promise<Commit[]> {
  const rows = await readCommitRows(...range);
  return rows.map(({ number, text }) => ({ number, changes: decodeChanges(text) }));
}

const headRow = z.object({ id: integer, feedHead: integer });

/** The number of each project's latest commit. A deleted project has none. */
export async function readFeedHeads(
  session: Session,
  projectIds: number[],
): Promise<Map<number, number>> {
  const rows = await session.all(
    sql`SELECT id, "feedHead" FROM "Project" WHERE id IN ${session.list(projectIds)} AND ${IS_LIVE}`,
    headRow,
  );
  return new Map(rows.map(({ id, feedHead }) => [id, feedHead]));
}
