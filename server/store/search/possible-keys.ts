import { allOf, anyOf, sql, type Sql } from '../db/sql.js';
import { isKeyOfGroup } from '../occurrences/occurrence-filter.js';
import { COLUMN_FACETS, LEVEL_FACET } from '../tallies/facets.js';
import { talliedCount } from '../tallies/key-terms.js';
import type { Scope } from './leads.js';

/** With `id > 0`, SQLite reads the keys in the order that they are stored in, and not by their hashes. */
export function isKeyOfProject(projectId: number): Sql {
  return sql`k."projectId" = ${projectId} AND k.id > 0`;
}

/** Whether the key `k` is in the scope's project and groups, and had errors within its times. `some` names keys or groups. */
export function isKeyInScope({ projectId, filter }: Scope, some?: Sql): Sql {
  const { groupId, since, until } = filter;
  return allOf([
    groupId !== undefined && isKeyOfGroup(groupId),
    some,
    // Those are the narrower ways to the keys, and `+ 0` leaves no other.
    some || groupId !== undefined
      ? sql`k."projectId" + 0 = ${projectId}`
      : isKeyOfProject(projectId),
    sql`k.count > 0`,
    since && sql`k."lastSeen" >= ${since}`,
    until && sql`k."firstSeen" < ${until}`,
  ]);
}

/** Whether the key `k` has had each of the filter's values that its tallies keep whole. */
export function mayKeyMatch({ filter }: Scope): Sql {
  const has = (name: string, value: string) => sql`${talliedCount({ name, value })} IS NOT NULL`;
  return allOf([
    ...COLUMN_FACETS.map((name) => typeof filter[name] === 'string' && has(name, filter[name])),
    !!filter.level?.length && anyOf(filter.level.map((level) => has(LEVEL_FACET, level))),
  ]);
}
