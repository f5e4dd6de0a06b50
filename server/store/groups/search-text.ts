import type { ErrorEvent } from '../../engine/event/error-event.js';
import { foldForSearch } from '../../engine/event/search-words.js';
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, sql } from '../db/sql.js';

/** The title and culprit of the key `k`, folded. They hold for all its errors. Folding spells out an ellipsis. */
export const KEY_HEADING = sql`substr(k."searchText", 1, 1 + length(replace(k.title || coalesce(k.culprit, ''), '…', '...')))`;

export async function findHeadings(
  session: Session,
  keyIds: number[],
): Promise<[number, string][]> {
  if (keyIds.length === 0) return [];
  const rows = await session.all(
    sql`SELECT id, ${KEY_HEADING} AS heading FROM "Key" k WHERE id IN ${session.list(keyIds)}`,
    z.object({ id: integer, heading: z.string() }),
  );
  return rows.map(({ id, heading }) => [id, heading]);
}

const SEARCHED_MESSAGE_LENGTH = 500;

export function searchTextOf(
  { title, culprit }: { title: string; culprit?: string | null },
  { type, message }: Pick<ErrorEvent, 'type' | 'message'> = {},
): string {
  return foldForSearch(
    [title, culprit, type, message?.slice(0, SEARCHED_MESSAGE_LENGTH)].join('\n'),
  );
}

/** The type and message of the error that a key was made from: all after its title and culprit. */
export function quoteIn({ searchText }: { searchText: string }): string {
  return searchText.split('\n').slice(2).join('\n');
}
