import { z } from 'zod';
import type { ProjectTransaction } from '../db/database.js';
import { present } from '../db/session.js';
import { integer, sql } from '../db/sql.js';
import { addToGroupTotals } from '../tallies/tally.js';
import { markUntallied } from '../tallies/untallied.js';
import type { EncodedError } from './occurrence-codec.js';
import { deleteOccurrencesByIds } from './purge.js';
import { storeTraces } from './traces.js';

interface NewOccurrence {
  keyId: number;
  groupId: number;
  encoded: EncodedError;
  receivedAt: Date;
}

/** Stores some errors and counts them in their groups. Gives each with the id of its occurrence. */
export async function insertOccurrences<Item extends NewOccurrence>(
  transaction: ProjectTransaction,
  items: Item[],
): Promise<[number, Item][]> {
  const numbered = await transaction.withNewIds('Occurrence', items);
  const traceIds = await storeTraces(
    transaction,
    items.map(({ encoded }) => encoded.trace),
  );
  await transaction.insert(
    'Occurrence',
    numbered.map(([id, { keyId, receivedAt, encoded }]) => ({
      id,
      projectId: transaction.project.id,
      keyId,
      traceId: traceIds.get(encoded.trace?.hash),
      receivedAt,
      ...encoded.columns,
    })),
  );
  await addToGroupTotals(
    transaction,
    items.map(({ groupId, encoded }) => ({ groupId, ...encoded.columns })),
  );
  await markUntallied(transaction, present(numbered[0])[0]);
  for (const [id] of numbered) transaction.changes.push(['occurrenceAdded', id]);
  return numbered;
}

const repeatRow = z.object({
  senderId: z.string(),
  occurrenceId: integer,
  groupId: integer.nullable(),
});

/** Finds the stored occurrences that have these senders' ids. `+ 0` keeps the planner to their index. */
export async function findRepeats(transaction: ProjectTransaction, senderIds: string[]) {
  const rows =
    senderIds.length === 0
      ? []
      : await transaction.all(
          sql`SELECT o."senderId", o.id AS "occurrenceId", k."groupId"
      FROM "Occurrence" o LEFT JOIN "Key" k ON k.id = o."keyId"
      WHERE o."projectId" + 0 = ${transaction.project.id} AND o."senderId" IN ${transaction.list(senderIds)}`,
          repeatRow,
        );
  // One of a deleted group is no repeat, but holds its sender's id until it is purged.
  const unpurged = rows
    .filter(({ groupId }) => groupId === null)
    .map(({ occurrenceId }) => occurrenceId);
  if (unpurged.length > 0) await deleteOccurrencesByIds(transaction, unpurged);
  return new Map(
    rows.flatMap(({ senderId, occurrenceId, groupId }) =>
      groupId === null ? [] : [[senderId, { occurrenceId, groupId }] as const],
    ),
  );
}
