import { z } from 'zod';
import { decodeCursor, encodeCursor } from '../../lib/cursor.js';
import { LIMITS } from '../../lib/limits.js';
import type { Feed } from './feed.js';
import { feedCursor, type Position } from './position.js';

/** A window of the feed whose groups were being told when the cursor was made. */
export interface Interruption {
  projectId: number;
  /** The number of the first commit after the window. It starts at the project's position. */
  end: number;
  /** How many of its groups are done with. */
  done: number;
}

/** How far a live list has got, in each of its projects. */
export interface ListPlace {
  positions: Map<number, Position>;
  interruption?: Interruption;
}

/** The `feedCursor` of a list. Call it before the list is read. */
export async function listCursor(feed: Feed, projectIds: number[]): Promise<string> {
  return writeListCursor({ positions: await feed.endsOf(projectIds) });
}

/** Three numbers for the interruption, and three for each project. One project's alone is a plain feed cursor. */
export function writeListCursor({ positions, interruption }: ListPlace): string {
  const [only] = positions;
  if (only && positions.size === 1 && !interruption) return feedCursor(...only);
  const { projectId = 0, end = 0, done = 0 } = interruption ?? {};
  const places = [...positions].flatMap(([id, { commit, index }]) => [id, commit, index]);
  return encodeCursor('feed', [projectId, end, done, ...places]);
}

const triples = z
  .array(z.int().nonnegative())
  .min(3)
  .max(3 * (LIMITS.listedProjects + 1))
  .refine(({ length }) => length % 3 === 0);

export function readListCursor(cursor: string): ListPlace {
  const numbers = decodeCursor('feed', cursor, triples);
  const [projectId = 0, end = 0, done = 0] = numbers.length > 3 ? numbers.splice(0, 3) : [];
  const positions = new Map<number, Position>();
  while (numbers.length > 0) {
    const [id = 0, commit = 0, index = 0] = numbers.splice(0, 3);
    positions.set(id, { commit, index });
  }
  return { positions, interruption: done > 0 ? { projectId, end, done } : undefined };
}
