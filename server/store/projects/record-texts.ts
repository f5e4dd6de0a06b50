// The text in a project's records that may have come from its errors.
import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import { mapPaced } from '../../lib/pace.js';
import type { Session } from '../db/session.js';
import { integer, quoted, sql } from '../db/sql.js';

const ROWS_PER_READ = 500;

/** Each selects the `id` and `text` of a project's rows. */
const TEXTS = {
  activityReasons: (projectId: number) =>
    sql`SELECT id, reason AS text FROM "Activity" WHERE "projectId" = ${projectId}`,
  deliveryBodies: (projectId: number) => sql`SELECT id, body AS text FROM "Delivery"
    WHERE "webhookId" + 0 IN (SELECT id FROM "Webhook" WHERE "projectId" = ${projectId})`,
  droppedDumpFields: (projectId: number) => sql`SELECT id, fields AS text FROM "Dump"
    WHERE state = 'DROPPED' AND "projectId" + 0 = ${projectId}`,
  keyFeatures: (projectId: number) =>
    sql`SELECT id, features AS text FROM "Key" WHERE "projectId" = ${projectId}`,
  groupWatches: (projectId: number) =>
    sql`SELECT id, coalesce(watch, '') AS text FROM "Group" WHERE "projectId" + 0 = ${projectId}`,
};

/** The ids of the rows whose text is wanted, some at a time. */
export async function* searchRecords(
  session: Session,
  projectId: number,
  texts: keyof typeof TEXTS,
  isWanted: (text: string) => boolean,
) {
  for (let afterId = 0; ; await setImmediate()) {
    const page = await session.all(
      sql`${TEXTS[texts](projectId)} AND id > ${afterId} ORDER BY id LIMIT ${ROWS_PER_READ}`,
      z.object({ id: integer, text: z.string() }),
    );
    const last = page.at(-1);
    if (!last) return;
    const ids = page.filter(({ text }) => isWanted(text)).map(({ id }) => id);
    if (ids.length > 0) yield ids;
    afterId = last.id;
  }
}

/** The columns that may quote an error, besides those of occurrences and keys. */
const QUOTING = [
  ['Group', 'title'],
  ['Group', 'culprit'],
  ['Activity', 'reason'],
  ['Delivery', 'body'],
  ['Dump', 'fields'],
] as const;

/** Gives, some rows at a time, the writes that give those columns what `rewrite` makes of them. */
export async function* rewritesOfQuotes(
  session: Session,
  projectId: number,
  rewrite: (text: string, table: (typeof QUOTING)[number][0]) => string,
) {
  for (const [table, column] of QUOTING) {
    for (let afterId = 0; ; await setImmediate()) {
      const page = await session.all(
        sql`SELECT id, ${quoted(column)} AS text FROM ${quoted(table)}
          WHERE "projectId" + 0 = ${projectId} AND ${quoted(column)} IS NOT NULL AND id > ${afterId}
          ORDER BY id LIMIT ${ROWS_PER_READ}`,
        z.object({ id: integer, text: z.string() }),
      );
      const last = page.at(-1);
      if (!last) break;
      const all = await mapPaced(page, (row) => ({ ...row, next: rewrite(row.text, table) }));
      const changed = all.filter(({ text, next }) => text !== next);
      if (changed.length > 0) {
        // A row that has changed since it was read has newer text.
        yield (transaction: Session) =>
          transaction.send(sql`UPDATE ${quoted(table)} AS t SET ${quoted(column)} = given.next
            FROM ${transaction.table(changed)} AS given
            WHERE t.id = given.id AND t.${quoted(column)} = given.text`);
      }
      afterId = last.id;
    }
  }
}
