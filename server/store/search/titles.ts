import { z } from 'zod';
import { foldForSearch } from '../../engine/event/search-words.js';
import type { Session } from '../db/session.js';
import { anyOf, ownJson, sql, type Sql } from '../db/sql.js';
import { KEY_HEADING } from '../groups/search-text.js';
import { STORED_COUNT } from '../occurrences/stored-counts.js';
import { inHalvesOfKeys } from './in-halves.js';
import { GIVEN_TITLE, givenTitleHas, readingsOf } from './pieces.js';
import { isKeyOfProject } from './possible-keys.js';

type Row = [keyId: number, storedCount: number, text: string];

/** The keys of a project whose titles have any word of a search. All their errors have that word. */
export class Titles {
  readonly #session: Session;
  readonly #keys = new Map<number, { errors: number; text: string }>();

  private constructor(session: Session, rows: Row[]) {
    this.#session = session;
    for (const [id, errors, text] of rows)
      this.#keys.set(id, {
        errors,
        text: `${text}\n${this.#keys.get(id)?.text ?? ''}`,
      });
  }

  static async of(session: Session, projectId: number, pieces: string[] = []): Promise<Titles> {
    const words = [...new Set(pieces.flatMap((piece) => readingsOf(piece).words))];
    if (words.length === 0) return new Titles(session, []);
    const { dialect } = session;
    const hasAny = (text: Sql) => anyOf(words.map((word) => dialect.contains(text, word)));
    const list = (text: Sql) => dialect.listOf(sql`k.id`, STORED_COUNT, text);
    const read = (keys: Sql) => session.all(keys, z.object({ keys: ownJson<Row[]>().nullable() }));
    const lists = await Promise.all([
      inHalvesOfKeys((isInHalf) =>
        read(sql`SELECT ${list(KEY_HEADING)} AS keys FROM "Key" k
        WHERE ${isKeyOfProject(projectId)} AND ${isInHalf} AND ${hasAny(sql`k."searchText"`)}`),
      ),
      read(sql`SELECT ${list(GIVEN_TITLE)} AS keys FROM "Group" g CROSS JOIN "Key" k
        WHERE g."projectId" = ${projectId} AND ${anyOf(words.map((word) => givenTitleHas(session, word)))}
          AND ${dialect.isLookedUp(sql`k."groupId"`, sql`g.id`)}`),
    ]);
    const [headings = [], given = []] = lists.map((rows) => rows.flatMap(({ keys }) => keys ?? []));
    // A heading is stored folded.
    const folded = given.map(([id, errors, text]): Row => [id, errors, foldForSearch(text)]);
    return new Titles(session, [...headings, ...folded]);
  }

  /** The keys that have all these words, as a condition on the key `k`, and their stored errors. */
  with(words: string[]): { keys: Sql; errors: number } | undefined {
    const found = [...this.#keys].filter(([, { text }]) =>
      words.every((word) => text.includes(word)),
    );
    if (found.length === 0) return undefined;
    return {
      keys: sql`k.id IN ${this.#session.list(found.map(([id]) => id))}`,
      errors: found.reduce((sum, [, { errors }]) => sum + errors, 0),
    };
  }
}
