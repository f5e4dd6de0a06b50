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

/** As `scanProject`, with only what tallies count. */
export async function scanCircumstances(
  session: Session,
  projectId: number,
  afterId: number,
  take: number,
) {
  const rows = await session.all(
    sql`SELECT o.id, o."keyId", ${GROUP_ID} AS "groupId", o.timestamp, o.level, o.app, o.release,
        o.environment, o."userId", o."groupedUrl", o.captures, o.tags, o.details, o.deflated
      ${fromArrivals(session, projectId, afterId, take)}`,
    circumstanceColumns,
  );
  return rows.map((row) => {
    const { id, keyId, groupId } = row;
    return { id, keyId, groupId, error: decodeCircumstances(row) };
  });
}
