import { z } from 'zod';
import type { ReportedError } from '../event/error-event.js';
import type { ProjectTransaction } from './database.js';
import type { KeyIndex } from './key-index.js';
import { encodeError } from './occurrence-codec.js';
import { placeKeys, type KeyedEvent } from './place-keys.js';
import { present } from './session.js';
import { integer, sql } from './sql.js';
import { addToTallies } from './tally.js';
import { storeTraces } from './traces.js';

export interface KeyedError extends KeyedEvent {
  error: ReportedError;
  receivedAt: Date;
}

/** Where an error was stored. A repeated one gets the place of the first. */
export interface Report {
  occurrenceId: number;
  groupId: number;
  isNewGroup: boolean;
  isRepeat: boolean;
}

const repeatRow = z.object({ senderId: z.string(), occurrenceId: integer, groupId: integer });

/** Stores a batch of errors, and gives a report for each, in order. */
export async function recordErrors(
  transaction: ProjectTransaction,
  index: KeyIndex,
  errors: KeyedError[],
): Promise<Report[]> {
  const bySenderId = await findRepeats(transaction, errors);
  const seen = new Set(bySenderId.keys());
  const fresh = errors.filter(
    ({ error: { id } }) => id === undefined || (!seen.has(id) && seen.add(id)),
  );
  const reports = await storeOccurrences(transaction, index, fresh);
  return errors.map((keyed) => {
    const { id } = keyed.error;
    const report = reports.get(keyed);
    if (report && id !== undefined) bySenderId.set(id, report);
    return report ?? { ...present(bySenderId.get(present(id))), isNewGroup: false, isRepeat: true };
  });
}

async function findRepeats(
  transaction: ProjectTransaction,
  errors: KeyedError[],
): Promise<Map<string, Pick<Report, 'occurrenceId' | 'groupId'>>> {
  const senderIds = errors.flatMap(({ error }) => error.id ?? []);
  if (senderIds.length === 0) return new Map();
  const rows = await transaction.all(
    sql`SELECT o."senderId", o.id AS "occurrenceId", k."groupId"
      FROM "Occurrence" o JOIN "Key" k ON k.id = o."keyId"
      WHERE o."projectId" = ${transaction.project.id} AND o."senderId" IN ${transaction.list(senderIds)}`,
    repeatRow,
  );
  return new Map(rows.map(({ senderId, ...place }) => [senderId, place]));
}

async function storeOccurrences(
  transaction: ProjectTransaction,
  index: KeyIndex,
  errors: KeyedError[],
): Promise<Map<KeyedError, Report>> {
  const reports = new Map<KeyedError, Report>();
  if (errors.length === 0) return reports;
  const { byHash, newGroupIds } = await placeKeys(transaction, index, errors);
  const numbered = await transaction.withNewIds('Occurrence', errors);
  const placed = numbered.map(([id, keyed]) => ({
    id,
    keyed,
    error: keyed.error,
    ...encodeError(keyed.error),
    ...present(byHash.get(keyed.key.hash)),
  }));
  const traceIds = await storeTraces(
    transaction,
    placed.map(({ trace }) => trace),
  );
  await transaction.insert(
    'Occurrence',
    placed.map(({ id, keyId, keyed, trace, columns }) => ({
      id,
      projectId: transaction.project.id,
      keyId,
      traceId: traceIds.get(trace),
      receivedAt: keyed.receivedAt,
      ...columns,
    })),
  );
  await addToTallies(transaction, placed);

  const updatedGroupIds = new Set<number>();
  for (const { id, keyed, groupId } of placed) {
    const isNewGroup = newGroupIds.delete(groupId);
    if (!isNewGroup) updatedGroupIds.add(groupId);
    transaction.changes.push(['occurrenceAdded', id]);
    reports.set(keyed, { occurrenceId: id, groupId, isNewGroup, isRepeat: false });
  }
  for (const groupId of updatedGroupIds) transaction.changes.push(['groupUpdated', groupId]);
  return reports;
}
