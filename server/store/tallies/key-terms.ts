// What the tallies of the key `k` say of a term, without a look at its errors.
import { sql, type Sql } from '../db/sql.js';
import { USER_TERM, type Term } from '../occurrences/terms.js';
import { limitsOf, OVERFLOW } from './facets.js';

/** How many of its errors were counted with the term, or null. It serves for any facet. */
export function talliedCount({ name, value }: Term): Sql {
  return name === USER_TERM
    ? sql`(SELECT u.count FROM "KeyUser" u WHERE u."keyId" = k.id AND u."userId" = ${value})`
    : sql`(SELECT f.count FROM "KeyFacet" f
        WHERE f."keyId" = k.id AND f.name = ${name} AND f.value = ${value})`;
}

/** Whether errors with the term may have been counted with an overflow instead. */
export function mayBeUntallied({ name }: Term): Sql {
  const limits = limitsOf(name);
  if (!limits) return sql`FALSE`;
  const overflowed = (facet: string) =>
    sql`${talliedCount({ name: facet, value: OVERFLOW })} IS NOT NULL`;
  return sql`(${overflowed(name)} OR ${overflowed(limits.overflowName)})`;
}
