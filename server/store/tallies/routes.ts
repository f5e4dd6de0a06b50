// A key notes which routes its errors have had, so that a search by route need not read them all.
// The notes only grow. They are hashes, as a route may name a user.
import { hash } from 'node:crypto';
import { namedWord } from '../../engine/event/search-words.js';
import type { Session } from '../db/session.js';
import { sql, type Sql } from '../db/sql.js';

const MOST_ROUTES = 32;
/** In place of the list, once that is too long. */
const MANY = '*';

/** The route of an error that has none, or of which it is not known. */
export const NO_ROUTE = '';

/** By key, its errors' routes. */
export type RoutesOfKeys = Map<number, Iterable<string>>;

/** Stored rows depend on this. */
const markOf = (word: string) => hash('sha256', word, 'base64url').slice(0, 10);
const markOfRoute = (route: string) => markOf(route && namedWord('transaction', route));

/** Gives the keys whose notes must change. It only reads. */
export async function withRoutesNoted(session: Session, seen: RoutesOfKeys) {
  const stored = await session.tuples<[id: number, routes: string | null]>(
    [sql`id`, sql`routes`],
    sql`FROM "Key" WHERE id IN ${session.list([...seen.keys()])}`,
  );
  return stored.flatMap(([id, noted]) => {
    if (noted === MANY) return [];
    const marks = new Set([
      ...(noted?.split(' ') ?? []),
      ...[...(seen.get(id) ?? [])].map(markOfRoute),
    ]);
    const routes = marks.size > MOST_ROUTES ? MANY : [...marks].join(' ');
    return routes === noted ? [] : { id, routes };
  });
}

export async function noteRoutes(session: Session, seen: RoutesOfKeys): Promise<void> {
  await session.updateEach('Key', await withRoutesNoted(session, seen));
}

/** For keys that count errors which are no longer there to be read. */
export function noteUnknownRoutes(session: Session, keyIds: number[]): Promise<void> {
  return noteRoutes(session, new Map(keyIds.map((id) => [id, [NO_ROUTE]])));
}

export const isRouteWord = (word: string) => word.startsWith(namedWord('transaction', ''));

/** Whether all errors of the key `k` have the route that this named word stands for. */
export const hasOnlyRoute = (word: string): Sql => sql`coalesce(k.routes, '') = ${markOf(word)}`;

export function mayHaveRoute({ dialect }: Session, word: string): Sql {
  return sql`(k.routes = ${MANY} OR ${dialect.contains(sql`k.routes`, markOf(word))})`;
}
