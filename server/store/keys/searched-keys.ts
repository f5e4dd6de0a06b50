// What a search of groups by words and meaning reads.
import { z } from 'zod';
import type { Features } from '../../engine/grouping/matcher.js';
import type { Session } from '../db/session.js';
import { allOf, anyOf, integer, ownJson, sql } from '../db/sql.js';
import { GIVEN_TITLE, givenTitleHas } from '../search/pieces.js';

/** From the end, where the innermost is. */
const CAUSES_READ = 300;

const textRow = z.object({
  id: integer,
  environment: z.string().nullable(),
  title: z.string(),
  culprit: z.string().nullable(),
  searchText: z.string(),
  /** The types and templates of its causes. */
  causes: ownJson<Features>().transform(({ causes }) =>
    causes
      .map(({ type, template }) => `${type} ${template}`)
      .join('\n')
      .slice(-CAUSES_READ),
  ),
});
const searchedRow = textRow.extend({
  groupId: integer,
  /** The title that a merge or a split gave its group. */
  givenTitle: z.string().nullable(),
});

export type KeyText = z.output<typeof textRow>;
export type SearchedKey = z.output<typeof searchedRow>;

/** The id that a project's latest `count` keys come after. */
export async function findIdBeforeLatest(session: Session, projectId: number, count: number) {
  const [id = 0] = await session.ids(sql`SELECT id FROM "Key" WHERE "projectId" = ${projectId}
    ORDER BY id DESC LIMIT 1 OFFSET ${count}`);
  return id;
}

export function listSearchTexts(
  session: Session,
  projectId: number,
  { afterId, lastId, take }: { afterId: number; lastId?: number; take: number },
): Promise<KeyText[]> {
  const isInRange = allOf([sql`id > ${afterId}`, lastId !== undefined && sql`id <= ${lastId}`]);
  return session.all(
    sql`SELECT id, environment, title, culprit, "searchText", features AS causes FROM "Key"
      WHERE "projectId" = ${projectId} AND ${isInRange} ORDER BY id LIMIT ${take}`,
    textRow,
  );
}

/** Those of these keys that have errors. */
export function findSearchedKeys(session: Session, keyIds: number[]): Promise<SearchedKey[]> {
  return session.all(
    sql`SELECT k.id, k."groupId", k.environment, k.title, k.culprit, k."searchText", k.features AS causes,
        CASE WHEN g."branchOfSplitId" IS NULL THEN g."pinnedTitle" ELSE ${GIVEN_TITLE} END AS "givenTitle"
      FROM "Key" k CROSS JOIN "Group" g
      WHERE k.id IN ${session.list(keyIds)} AND k.count > 0 AND g.id = k."groupId" ORDER BY k.id`,
    searchedRow,
  );
}

/** One key of each group whose given title has any of these words. Those with the most come first. */
export async function findKeysByGivenTitle(
  session: Session,
  projectId: number,
  words: string[],
  take: number,
): Promise<number[]> {
  if (words.length === 0) return [];
  const conditions = words.map((word) => givenTitleHas(session, word));
  const matches = conditions.reduce(
    (sum, has) => sql`${sum} + CASE WHEN ${has} THEN 1 ELSE 0 END`,
    sql`0`,
  );
  return session.ids(sql`SELECT coalesce((SELECT min(k.id) FROM "Key" k
      WHERE k."groupId" = titled.id AND k.count > 0), 0) AS id
    FROM (SELECT g.id FROM "Group" g WHERE g."projectId" = ${projectId} AND g.count <> 0
        AND (g."pinnedTitle" IS NOT NULL OR g."branchOfSplitId" IS NOT NULL) AND ${anyOf(conditions)}
      ORDER BY ${matches} DESC, g.id DESC LIMIT ${take}) AS titled`);
}
