// From when a project is deleted, nothing may add a row to it, or its purge could miss that row.
import { Refusal } from '../../lib/refusal.js';
import type { Session } from './session.js';
import { sql } from './sql.js';

/** Of a row of "Project". */
export const IS_LIVE = sql`"deletedAt" IS NULL`;

/** For work that was under way when its project was deleted. Background work ends on it quietly. */
export class ProjectGone extends Refusal {
  constructor() {
    super('NOT_FOUND', 'The project no longer exists.');
  }
}

function selectLive(session: Session, ids: number[]) {
  return sql`SELECT id FROM "Project" WHERE id IN ${session.list([...new Set(ids)])} AND ${IS_LIVE}`;
}

export async function findLiveProjects(session: Session, ids: number[]): Promise<Set<number>> {
  return new Set(ids.length > 0 ? await session.ids(selectLive(session, ids)) : []);
}

/**
 * As `findLiveProjects`, for a transaction that adds rows without their locks. A deletion waits for its
 * commit, and intake does not.
 */
export async function keepProjects(session: Session, ids: number[]): Promise<Set<number>> {
  return new Set(
    await session.ids(sql`${selectLive(session, ids)} ${session.dialect.forKeyShare}`),
  );
}

export async function keepProject(session: Session, id: number): Promise<void> {
  if (!(await keepProjects(session, [id])).has(id)) throw new ProjectGone();
}
