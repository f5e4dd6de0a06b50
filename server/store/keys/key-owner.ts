import type { Session } from '../db/session.js';
import { quoted, sql } from '../db/sql.js';

/** Groups or projects. The figures of each are those of its keys. */
export interface KeyOwners {
  column: 'groupId' | 'projectId';
  ids: number[];
}

/** For a query in which `k` is a key: the id of its owner, and whether that is one of these. */
export function ownership(session: Session, { column, ids }: KeyOwners) {
  const owner = sql`k.${quoted(column)}`;
  return { owner, isOwned: sql`${owner} IN ${session.list([...new Set(ids)])}` };
}
