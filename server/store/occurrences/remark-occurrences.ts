import type { Key } from '../../engine/grouping/key.js';
import type { ProjectTransaction } from '../db/database.js';
import { sql } from '../db/sql.js';
import { CALLER_FACET, identityOf, type FacetCount } from '../tallies/facets.js';
import { summed } from '../tallies/counts.js';
import { addFacetCounts, takeFacetCounts } from '../tallies/tally.js';
import { reviseHistory } from './history.js';
import { findOccurrences, type Occurrence } from './occurrences.js';
import { encodeMarks } from './stored-marks.js';

const TALLIED_MARKS = [
  ['groupedUrl', 'groupedUrl'],
  ['caller', CALLER_FACET],
] as const;

/**
 * Gives stored occurrences the marks of their new keys, and keeps the tallies. It returns those whose
 * caller has changed, as they were.
 */
export async function remarkOccurrences(
  transaction: ProjectTransaction,
  rekeyed: { occurrence: Occurrence; key: Key }[],
): Promise<Occurrence[]> {
  const changed = rekeyed.flatMap(({ occurrence: { id, error }, key: { marks = {} } }) => {
    const [old, now] = [encodeMarks(error), encodeMarks(marks)];
    if (old.groupedUrl === now.groupedUrl && old.captures === now.captures) return [];
    // A column of nothing but nulls has no type to send.
    return { marks, row: { id, groupedUrl: now.groupedUrl ?? '', captures: now.captures ?? '' } };
  });
  if (changed.length === 0) return [];
  const rows = changed.map(({ row }) => row);
  // They were read outside the lock, and may have been moved or deleted since.
  const current = await findOccurrences(
    transaction,
    rows.map(({ id }) => id),
  );
  await reviseHistory(transaction);
  await transaction.run(sql`UPDATE "Occurrence" AS t
    SET "groupedUrl" = nullif(given."groupedUrl", ''), captures = nullif(given.captures, '')
    FROM ${transaction.table(rows)} AS given WHERE t.id = given.id`);
  const lost: FacetCount[] = [];
  const gained: FacetCount[] = [];
  const withNewCaller: Occurrence[] = [];
  for (const { marks, row } of changed) {
    const occurrence = current.get(row.id);
    if (!occurrence) continue;
    for (const [mark, name] of TALLIED_MARKS) {
      const [old, now] = [occurrence.error[mark], marks[mark]];
      if (old === now) continue;
      const facet = { keyId: occurrence.keyId, name, count: 1 };
      if (old) lost.push({ ...facet, value: old });
      if (now) gained.push({ ...facet, value: now });
    }
    if (occurrence.error.caller !== marks.caller) withNewCaller.push(occurrence);
  }
  await takeFacetCounts(transaction, summed(lost, identityOf));
  await addFacetCounts(transaction, summed(gained, identityOf));
  return withNewCaller;
}
