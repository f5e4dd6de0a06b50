import type { Key } from '../grouping/key.js';
import { addCounts, takeCounts } from './counts.js';
import type { ProjectTransaction } from './database.js';
import { identityOf, type FacetCount } from './facets.js';
import { encodeMarks } from './occurrence-codec.js';
import { findOccurrences, type Occurrence } from './occurrences.js';
import { sql } from './sql.js';
import { summed } from './tally.js';

/** Gives stored occurrences the grouped URL and captures of their new keys, and keeps the tallies. */
export async function remarkOccurrences(
  transaction: ProjectTransaction,
  rekeyed: { occurrence: Occurrence; key: Key }[],
): Promise<void> {
  const changed = rekeyed.flatMap(({ occurrence: { id, error }, key }) => {
    const [old, now] = [encodeMarks(error), encodeMarks(key.marks ?? {})];
    if (old.groupedUrl === now.groupedUrl && old.captures === now.captures) return [];
    // A column of nothing but nulls has no type to send.
    return { id, groupedUrl: now.groupedUrl ?? '', captures: now.captures ?? '' };
  });
  if (changed.length === 0) return;
  // They were read outside the lock, and may have been moved or deleted since.
  const current = await findOccurrences(
    transaction,
    changed.map(({ id }) => id),
  );
  await transaction.run(sql`UPDATE "Occurrence" AS t
    SET "groupedUrl" = nullif(given."groupedUrl", ''), captures = nullif(given.captures, '')
    FROM ${transaction.table(changed)} AS given WHERE t.id = given.id`);
  const lost: FacetCount[] = [];
  const gained: FacetCount[] = [];
  for (const { id, groupedUrl } of changed) {
    const occurrence = current.get(id);
    if (!occurrence) continue;
    const facet = { keyId: occurrence.keyId, name: 'groupedUrl', count: 1 };
    if (occurrence.error.groupedUrl) lost.push({ ...facet, value: occurrence.error.groupedUrl });
    if (groupedUrl) gained.push({ ...facet, value: groupedUrl });
  }
  await takeCounts(transaction, 'KeyFacet', summed(lost, identityOf));
  await addCounts(transaction, 'KeyFacet', summed(gained, identityOf));
}
