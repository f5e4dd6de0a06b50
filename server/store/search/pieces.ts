// A piece is what a person typed between two spaces, with no name before it.
import {
  foldForSearch,
  namedWord,
  withoutDashes,
  wordsIn,
} from '../../engine/event/search-words.js';
import type { Session } from '../db/session.js';
import { allOf, anyOf, sql, type Sql } from '../db/sql.js';
import { KEY_HEADING } from '../groups/search-text.js';

const GUESSED_NAMES = ['trace', 'user.email', 'user.username', 'transaction', 'url'] as const;

/** All that a piece may stand for. */
export function readingsOf(piece: string) {
  const words = [...new Set(wordsIn(piece))];
  return {
    /** An error must have each of these, unless it has one of the others. */
    words: words.length > 0 ? words : [foldForSearch(piece)],
    named: GUESSED_NAMES.map((name) => namedWord(name, piece)),
    senderIds: spellingsOfId(piece),
  };
}

/** Sentry's SDKs print an event's id in several ways, and it is stored in one. */
export function spellingsOfId(id: string): string[] {
  const plain = withoutDashes(id.toLowerCase());
  return plain !== id && /^[\da-f]{32}$/.test(plain) ? [id, plain] : [id];
}

export function occurrenceHasWord({ dialect }: Session, word: string): Sql {
  return dialect.contains(sql`o.words`, `"${word}"`);
}

/** Whether all errors of the key `k` have these words: in its heading, or in a title given to its group. */
export function headingHas({ dialect }: Session, words: string[]): Sql {
  const given = sql`(SELECT lower(coalesce(g."pinnedTitle", g.title)) FROM "Group" g
    WHERE g.id = k."groupId" AND (g."pinnedTitle" IS NOT NULL OR g."branchOfSplitId" IS NOT NULL))`;
  const has = (word: string) =>
    anyOf([
      dialect.contains(KEY_HEADING, word),
      dialect.contains(sql`coalesce(${given}, '')`, word),
    ]);
  return allOf(words.map(has));
}

export function occurrenceHasPiece(session: Session, piece: string): Sql {
  const { words, named, senderIds } = readingsOf(piece);
  const has = (word: string) =>
    anyOf([
      occurrenceHasWord(session, word),
      sql`(SELECT ${headingHas(session, [word])} FROM "Key" k WHERE k.id = o."keyId")`,
    ]);
  return anyOf([
    allOf(words.map(has)),
    ...named.map((word) => occurrenceHasWord(session, word)),
    sql`o."userId" = ${piece}`,
    ...senderIds.map((id) => sql`o."senderId" = ${id}`),
  ]);
}
