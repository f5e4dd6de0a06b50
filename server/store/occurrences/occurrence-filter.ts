import { rankOf } from '../../engine/event/level.js';
import type { Session } from '../db/session.js';
import { allOf, anyOf, quoted, sql, type Sql } from '../db/sql.js';
import type { CommonFilter } from '../groups/group-filter.js';
import { occurrenceHasPiece, occurrenceHasWord, spellingsOfId } from '../search/pieces.js';
import { COLUMN_FACETS } from '../tallies/facets.js';
import { occurrenceHasCaller } from './stored-marks.js';
import type { Term } from './terms.js';

export interface OccurrenceFilter extends CommonFilter {
  caller?: string | null;
  groupId?: number;
}

export function isEmpty(filter: OccurrenceFilter): boolean {
  return Object.values(filter).every((value: unknown) =>
    Array.isArray(value) ? value.length === 0 : (value ?? null) === null,
  );
}

/** Whether the key `k` is in the group that this id stands for now. */
export function isKeyOfGroup(groupId: number): Sql {
  return sql`k."groupId" = (SELECT coalesce("rootId", id) FROM "Group" WHERE id = ${groupId})`;
}

/** The condition on the occurrence `o` and its key `k`. */
export function occurrenceCondition(session: Session, filter: OccurrenceFilter): Sql {
  const { groupId, level, caller, tags, since, until, senderId, words, pieces } = filter;
  return allOf([
    groupId !== undefined && isKeyOfGroup(groupId),
    !!level?.length && sql`o.level IN ${session.list(level.map(rankOf))}`,
    ...[...COLUMN_FACETS, 'userId' as const].map((column) => {
      const value = filter[column];
      return typeof value === 'string' && sql`o.${quoted(column)} = ${value}`;
    }),
    typeof caller === 'string' && occurrenceHasCaller(caller),
    ...(tags ?? []).map((tag) => occurrenceHasTag(session, tag)),
    since && sql`o.timestamp >= ${since}`,
    until && sql`o.timestamp < ${until}`,
    typeof senderId === 'string' &&
      anyOf(spellingsOfId(senderId).map((id) => sql`o."senderId" = ${id}`)),
    ...(words ?? []).map((word) => occurrenceHasWord(session, word)),
    ...(pieces ?? []).map((piece) => occurrenceHasPiece(session, piece)),
  ]);
}

/** Whether the occurrence `o` has the tag. Quotes inside names and values are stored escaped. */
function occurrenceHasTag({ dialect }: Session, { name, value }: Term): Sql {
  const member = `${JSON.stringify(name)}:${JSON.stringify(value)}`;
  const tags = sql`o.tags`;
  return sql`(${dialect.contains(tags, `{${member}`)} OR ${dialect.contains(tags, `,${member}`)})`;
}
