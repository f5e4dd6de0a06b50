import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, sql, time } from '../db/sql.js';
import { fromArrivals, GROUP_ID } from './history.js';
import { decodeCircumstances } from './occurrence-codec.js';

const optionalText = z.string().nullable();

/** The columns of an occurrence that say where, when and to whom it happened. */
export const circumstanceColumns = z.object({
  id: integer,
  keyId: integer,
  groupId: integer,
  timestamp: time,
  level: integer,
  app: optionalText,
  release: optionalText,
  environment: optionalText,
  userId: optionalText,
  groupedUrl: optionalText,
  captures: optionalText,
  tags: z.string(),
  details: z.string(),
  deflated: z.instanceof(Uint8Array).nullable(),
});

const labelsRow = circumstanceColumns
  .pick({
    id: true,
    keyId: true,
    groupId: true,
    timestamp: true,
    release: true,
    userId: true,
    tags: true,
  })
  .extend({ words: optionalText });

export type Labels = z.output<typeof labelsRow>;

/** As `scanProject`, with only what an occurrence is looked up by. */
export function scanLabels(session: Session, projectId: number, afterId: number, take: number) {
  return session.all(
    sql`SELECT o.id, o."keyId", ${GROUP_ID} AS "groupId", o.timestamp, o.release, o."userId", o.tags, o.words
      ${fromArrivals(session, projectId, afterId, take)}`,
    labelsRow,
  );
}

/** What tallies count of these occurrences, in no order. */
export async function findCircumstances(session: Session, ids: number[]) {
  const rows = await session.all(
    sql`SELECT o.id, o."keyId", ${GROUP_ID} AS "groupId", o.timestamp, o.level, o.app, o.release,
        o.environment, o."userId", o."groupedUrl", o.captures, o.tags, o.details, o.deflated
      FROM "Occurrence" o WHERE o.id ${session.dialect.among(session.list(ids))} AND ${GROUP_ID} IS NOT NULL`,
    circumstanceColumns,
  );
  return rows.map((row) => {
    const { id, keyId, groupId } = row;
    return { id, keyId, groupId, error: decodeCircumstances(row) };
  });
}
