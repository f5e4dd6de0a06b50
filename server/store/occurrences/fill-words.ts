// Errors that an older format stored get their words here, and their keys their routes, the latest first.
import { z } from 'zod';
import { routeOf, searchWordsOf } from '../../engine/event/search-words.js';
import { parseError } from '../../engine/stacks/parse-error.js';
import { mapPaced } from '../../lib/pace.js';
import type { Database } from '../db/database.js';
import { integer, sql } from '../db/sql.js';
import { NO_ROUTE, noteRoutes, noteUnknownRoutes } from '../tallies/routes.js';
import { isOfProject, LAST_TO_FIRST, reviseHistory } from './history.js';
import { findOccurrences } from './occurrences.js';
import { addWordTerms } from './terms.js';

const ERRORS_PER_STEP = 250;

/** Does a step for each project. Gives whether there was any to do. */
export async function fillSomeWords(database: Database): Promise<boolean> {
  const projects = await database.all(
    sql`SELECT id, "wordlessTo" FROM "Project" WHERE "wordlessTo" IS NOT NULL`,
    z.object({ id: integer, wordlessTo: integer }),
  );
  for (const { id, wordlessTo } of projects) await fillFrom(database, id, wordlessTo);
  return projects.length > 0;
}

async function fillFrom(database: Database, projectId: number, lastId: number): Promise<void> {
  const ids = await database.ids(sql`SELECT o.id FROM "Occurrence" o
    WHERE ${isOfProject(database, projectId, { beforeId: lastId + 1 })} ${LAST_TO_FIRST} LIMIT ${ERRORS_PER_STEP}`);
  const found = [...(await findOccurrences(database, ids)).values()];
  const rows = await mapPaced(found, ({ id, error }) => ({
    id,
    words: JSON.stringify(searchWordsOf(parseError(error))),
  }));
  const routes = new Map<number, string[]>(found.map(({ keyId }) => [keyId, []]));
  for (const { keyId, error } of found) routes.get(keyId)?.push(routeOf(error) ?? NO_ROUTE);
  const next = ids.length < ERRORS_PER_STEP ? null : Math.min(...ids) - 1;
  await database.writeProject(projectId, async (transaction) => {
    // One that was rewritten since it was read has its words, and so has one that another server did.
    const filledIds =
      rows.length === 0
        ? []
        : await transaction.ids(sql`UPDATE "Occurrence" AS o SET words = given.words
            FROM (SELECT id AS "givenId", words FROM ${transaction.table(rows)} AS listed) AS given
            WHERE ${transaction.dialect.isLookedUp(sql`o.id`, sql`given."givenId"`)} AND o.words IS NULL RETURNING id`);
    if (filledIds.length > 0) await addWordTerms(transaction, filledIds);
    // One that has been moved since it was read had its route noted by the move.
    await noteRoutes(transaction, routes);
    if (next === null) {
      const pruned = sql`SELECT id FROM "Key" WHERE "projectId" = ${projectId} AND "prunedCount" > 0`;
      await noteUnknownRoutes(transaction, await transaction.ids(pruned));
    }
    await reviseHistory(transaction);
    await transaction.run(sql`UPDATE "Project" SET "wordlessTo" = ${next}
      WHERE id = ${projectId} AND "wordlessTo" = ${lastId}`);
  });
}
