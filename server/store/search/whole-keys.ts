import type { Session } from '../db/session.js';
import { allOf, anyOf, sql, type Sql } from '../db/sql.js';
import { WORD_TERM, type Term } from '../occurrences/terms.js';
import { hasOnlyRoute, isRouteWord, mayHaveRoute } from '../tallies/routes.js';
import type { Scope } from './leads.js';
import { readingsOf } from './pieces.js';
import { Titles } from './titles.js';

/** What a key's title and routes say of the words of all its errors. */
export class WholeKeys {
  readonly titles: Titles;
  /** Whether all errors of the key `k` have the filter's words and pieces. Unset if no key's are known to. */
  readonly hasText: Sql | undefined;
  readonly #session: Session;
  readonly #areRoutesNoted: boolean;

  private constructor(
    session: Session,
    { filter }: Scope,
    titles: Titles,
    areRoutesNoted: boolean,
  ) {
    this.titles = titles;
    this.#session = session;
    this.#areRoutesNoted = areRoutesNoted;
    const byRoute = (words: string[]) =>
      areRoutesNoted ? words.filter(isRouteWord).map(hasOnlyRoute) : [];
    const pieces = (filter.pieces ?? []).map(readingsOf);
    const byTitle = (words: string[]) => titles.with(words)?.keys ?? [];
    const plain = pieces.filter(({ named }) => byRoute(named).length === 0);
    const ways = [
      ...(filter.words ?? []).map((word) => byRoute([word])),
      ...pieces
        .filter((piece) => !plain.includes(piece))
        .map(({ words, named }) => [byTitle(words), byRoute(named)].flat()),
      // As one list: SQLite would look up each pair of ids from two.
      ...(plain.length > 0 ? [[byTitle(plain.flatMap(({ words }) => words))].flat()] : []),
    ];
    this.hasText = ways.every((some) => some.length > 0) ? allOf(ways.map(anyOf)) : undefined;
  }

  static async of(session: Session, scope: Scope): Promise<WholeKeys> {
    const { projectId, filter } = scope;
    const named = (filter.pieces ?? []).flatMap((piece) => readingsOf(piece).named);
    const areRoutesNoted =
      [...named, ...(filter.words ?? [])].some(isRouteWord) &&
      (await session.count(sql`FROM "Project" WHERE id = ${projectId} AND "wordlessTo" IS NULL`)) >
        0;
    const titles = await Titles.of(session, projectId, filter.pieces);
    return new WholeKeys(session, scope, titles, areRoutesNoted);
  }

  /** False where no error of the key `k` has the term. Unset if keys do not say. */
  mayHave({ name, value }: Term): Sql | undefined {
    return this.#areRoutesNoted && name === WORD_TERM && isRouteWord(value)
      ? mayHaveRoute(this.#session, value)
      : undefined;
  }
}
