import { z } from 'zod';
import type { ProjectSession } from '../db/project-transaction.js';
import type { Session } from '../db/session.js';
import { integer, sql } from '../db/sql.js';

const repeatRow = z.object({
  senderId: z.string(),
  occurrenceId: integer,
  groupId: integer.nullable(),
});

/** Finds the stored occurrences that have these senders' ids. The other ids are then free to use. */
export async function findRepeats(session: ProjectSession, senderIds: string[]) {
  const rows =
    senderIds.length === 0
      ? []
      : await session.all(
          sql`SELECT s."senderId", s."occurrenceId", (SELECT k."groupId" FROM "Occurrence" o CROSS JOIN "Key" k
              WHERE o.id = s."occurrenceId" AND k.id = o."keyId") AS "groupId"
            FROM "SenderId" s
            WHERE s."projectId" = ${session.project.id} AND s."senderId" IN ${session.list(senderIds)}`,
          repeatRow,
        );
  // The error of a deleted group, or of a dropped partition, holds its id until that is cleared away.
  await freeSenderIds(
    session,
    rows.filter(({ groupId }) => groupId === null),
  );
  return new Map(
    rows.flatMap(({ senderId, occurrenceId, groupId }) =>
      groupId === null ? [] : [[senderId, { occurrenceId, groupId }] as const],
    ),
  );
}

export function findSentIds(
  session: Session,
  projectId: number,
  senderIds: string[],
): Promise<number[]> {
  return session.ids(sql`SELECT "occurrenceId" AS id FROM "SenderId"
    WHERE "projectId" = ${projectId} AND "senderId" IN ${session.list(senderIds)}`);
}

/** An id that has since passed to another occurrence stays with that one. */
export async function freeSenderIds(
  session: ProjectSession,
  holders: { senderId: string | null; occurrenceId: number }[],
): Promise<void> {
  const senderIds = holders.flatMap(({ senderId }) => senderId ?? []);
  if (senderIds.length === 0) return;
  await session.send(sql`DELETE FROM "SenderId"
    WHERE "projectId" = ${session.project.id} AND "senderId" IN ${session.list(senderIds)}
      AND "occurrenceId" IN ${session.list(holders.map(({ occurrenceId }) => occurrenceId))}`);
}
