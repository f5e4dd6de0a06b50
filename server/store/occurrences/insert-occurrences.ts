import type { ProjectTransaction } from '../db/database.js';
import { present } from '../db/session.js';
import { addToGroupTotals } from '../tallies/tally.js';
import { markUntallied } from '../tallies/untallied.js';
import type { EncodedError } from './occurrence-codec.js';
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
  await transaction.insert(
    'SenderId',
    numbered.flatMap(([occurrenceId, { encoded }]) => {
      const { senderId } = encoded.columns;
      return senderId === null ? [] : { projectId: transaction.project.id, senderId, occurrenceId };
    }),
  );
  await addToGroupTotals(
    transaction,
    items.map(({ groupId, encoded }) => ({ groupId, ...encoded.columns })),
  );
  await markUntallied(transaction, present(numbered[0])[0]);
  for (const [id] of numbered) transaction.changes.push(['occurrenceAdded', id]);
  return numbered;
}
