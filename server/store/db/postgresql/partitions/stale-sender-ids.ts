import { z } from 'zod';
import type { Session } from '../../session.js';
import { integer, sql } from '../../sql.js';

const ROWS_PER_STEP = 5000;

const placeRow = z.object({ projectId: integer, senderId: z.string() });

/**
 * Deletes the senders' ids whose occurrences went with a partition. They are harmless meanwhile, and
 * the next call gets those that this one misses. It waits for no lock, so it cannot deadlock.
 */
export async function deleteStaleSenderIds(session: Session, beforeId: number): Promise<void> {
  let after: z.output<typeof placeRow> | undefined = { projectId: 0, senderId: '' };
  while (after) {
    const rows: (typeof after)[] = await session.all(
      sql`WITH page AS MATERIALIZED (
          SELECT ctid AS place, * FROM "SenderId" WHERE ("projectId", "senderId") > (${after.projectId}, ${after.senderId})
          ORDER BY "projectId", "senderId" LIMIT ${ROWS_PER_STEP}
        ), stale AS (
          SELECT ctid AS place FROM "SenderId" s
          WHERE ctid = ANY (ARRAY(SELECT place FROM page WHERE "occurrenceId" < ${beforeId}))
            AND (SELECT id FROM "Occurrence" WHERE id = s."occurrenceId") IS NULL
          FOR UPDATE SKIP LOCKED
        ), deleted AS (DELETE FROM "SenderId" WHERE ctid = ANY (ARRAY(SELECT place FROM stale)))
        SELECT "projectId", "senderId" FROM page ORDER BY 1 DESC, 2 DESC LIMIT 1`,
      placeRow,
    );
    after = rows.at(0);
  }
}
