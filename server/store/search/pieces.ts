// A piece is what a person typed between two spaces, with no name before it.
import {
  foldForSearch,
  namedWord,
  pathsIn,
  withoutDashes,
  wordsIn,
  type WordName,
} from '../../engine/event/search-words.js';
import type { Session } from '../db/session.js';
import { allOf, anyOf, sql, type Sql } from '../db/sql.js';
import { KEY_HEADING } from '../groups/search-text.js';

const PATH = /^(?:https?:\/)?\//i;

function namesFor(piece: string): WordName[] {
  if (PATH.test(piece)) return ['transaction', 'url'];
  return [piece.includes('@') ? 'user.email' : 'trace', 'user.username'];
}

/** All that a piece may stand for. */
export function readingsOf(piece: string) {
  // A path is looked for whole. Its parts are too common to say anything.
  const paths = PATH.test(piece) ? pathsIn(piece) : [];
  const words = [...new Set(paths.length > 0 ? paths : wordsIn(piece))];
  return {
    /** An error must have each of these, unless it has one of the others. */
    words: words.length > 0 ? words : [foldForSearch(piece).replace(/["\\]/g, '')],
    named: namesFor(piece).map((name) => namedWord(name, piece)),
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

export const GIVEN_TITLE = sql`coalesce(g."pinnedTitle", g.title)`;

/** Whether a merge or a split has given the group `g` a title of its own, with this word. */
export function givenTitleHas({ dialect }: Session, word: string): Sql {
  // SQLite's `lower` knows ASCII alone.
  const spellings = [
    word,
    word.toUpperCase(),
    word.replace(/^./u, (first) => first.toUpperCase()),
  ].map((spelling) => spelling.replace(/[A-Z]/g, (letter) => letter.toLowerCase()));
  return sql`((g."pinnedTitle" IS NOT NULL OR g."branchOfSplitId" IS NOT NULL)
    AND ${anyOf([...new Set(spellings)].map((one) => dialect.contains(sql`lower(${GIVEN_TITLE})`, one)))})`;
}

function titlesHave(session: Session, word: string): Sql {
  return sql`(SELECT ${session.dialect.contains(KEY_HEADING, word)} OR ${givenTitleHas(session, word)}
    FROM "Key" k CROSS JOIN "Group" g WHERE k.id = o."keyId" AND g.id = k."groupId")`;
}

export function occurrenceHasPiece(session: Session, piece: string): Sql {
  const { words, named, senderIds } = readingsOf(piece);
  const has = (word: string) =>
    anyOf([occurrenceHasWord(session, word), titlesHave(session, word)]);
  return anyOf([
    allOf(words.map(has)),
    ...named.map((word) => occurrenceHasWord(session, word)),
    sql`o."userId" = ${piece}`,
    ...senderIds.map((id) => sql`o."senderId" = ${id}`),
  ]);
}
